"""The model must hold the user's data exactly, or say why it cannot."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from scipy import sparse
from scipy.optimize import LinearConstraint

from permopt_models import AssignmentModel, InputError, Model
from permopt_models.models.rows import Constraint
from support.models import random_model, seeds


def exact_objective(model, x):
    Q = model.Q.toarray() if sparse.issparse(model.Q) else model.Q
    exact = np.vectorize(Fraction, otypes=[object])
    x, Q, c = (exact(array.astype(object)) for array in (x, Q, model.c))
    return x @ Q @ x + c @ x + Fraction(model.constant)


@settings(max_examples=200)
@given(seeds)
def test_the_objective_is_that_of_the_original_data(seed):
    """It is computed on a centered form that the solver shares, so it gets its own oracle."""
    rng, small = np.random.default_rng(seed), random_model(seed)
    Q = small.Q + rng.choice([0, 0, 1000])
    values = small.values + rng.choice([0, 10**9, 10**15]) * small.integral
    model = Model(values, sparse.csr_array(Q) if seed % 2 else Q, small.c, small.constant)
    x = rng.permutation(model.values)
    error = abs(model.precise_objective(x) - exact_objective(model, x))
    assert error <= model.tolerance / 4 + (not model.integral) * 1e-28 * np.abs(Q).sum()


def test_the_tolerance_follows_the_variation_and_not_the_size():
    Q, values = np.random.default_rng(0).normal(size=(6, 6)), np.arange(6) + 0.5
    plain = Model(values, Q).tolerance
    assert 0 < plain < 1e-6
    inflated = Model(values, Q + 1e6 * np.eye(6) + 1e6, c=np.full(6, 1e9), constant=1e15)
    assert inflated.tolerance == pytest.approx(plain, rel=1e-3)


def test_the_model_keeps_its_own_copy():
    Q = np.eye(2)
    model = Model([1, 2], Q)
    Q[0, 0] = 100
    assert model.objective([1, 2]) == 5
    with pytest.raises(ValueError, match="read-only"):
        model.Q[0, 0] = 100


def test_repeated_sparse_entries_do_not_wrap_in_a_narrow_type():
    Q = sparse.coo_array((np.array([200, 200], np.uint8), ([0, 0], [1, 1])), shape=(2, 2))
    assert Model([1, 2], Q).objective([1, 2]) == 800


def test_other_kinds_of_number_are_taken():
    model = Model([Fraction(1, 2), Decimal("1.5")], c=[True, False], constant=Decimal(2))
    assert model.objective([1.5, 0.5]) == 3.5


def test_a_limit_that_rounding_left_just_under_an_integer_means_that_integer():
    model = Model([1, 2, 3], constraints=LinearConstraint([1, 1, 0], ub=0.3 / 0.1))
    assert model.is_feasible([1, 2, 3])
    assert not model.is_feasible([1, 3, 2])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"values": []}, "values"),
        ({"values": 3}, "values"),
        ({"values": [[1, 2], [3]]}, "values"),
        ({"values": ["1", "2"]}, "values: expected real numbers"),
        ({"values": [1j, 2]}, "values: expected real numbers"),
        ({"values": [2**53 + 1, 0]}, "values.*precision limit"),
        ({"values": [2**53 + 1, 1.0]}, "values.*precision limit"),
        ({"values": [2**70, 0]}, "values.*precision limit"),
        ({"values": range(10**9)}, "values.*size limit"),
        ({"Q": [[1e200, 0], [0, 0]]}, "Q.*precision limit"),
        ({"Q": sparse.eye_array(3)}, "Q: expected shape"),
        ({"Q": sparse.eye_array(2) * np.nan}, "Q: holds NaN"),
        ({"c": np.ma.masked_array([1, 2], [0, 1])}, "c: has masked"),
        ({"constant": np.inf}, "constant"),
        ({"sense": "maximise"}, "sense"),
        ({"names": "ab"}, "names"),
        ({"constraints": [{"type": "eq"}]}, r"constraints\[0\]"),
        ({"constraints": Constraint([1, 1, 1])}, r"constraints\[0\]"),
        ({"constraints": Constraint([1, 1], np.nan)}, r"constraints\[0\].lb"),
        ({"constraints": Constraint([2**52, 2**52])}, "constraints.*precision limit"),
    ],
)
def test_bad_data_gets_one_error_that_names_the_argument(arguments, message):
    with pytest.raises(InputError, match=message):
        Model(**{"values": [1, 2]} | arguments)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"flow": np.ones((3, 3))}, "flow: has 3 items"),
        ({"distance": np.ones((2, 3))}, "distance"),
        ({"distance": sparse.eye_array(10**6)}, "distance.*size limit"),
        ({"cost": [1, 2]}, "cost"),
        ({"fixed": {0: 2}}, "fixed: site 2"),
        ({"fixed": {0: 1, 1: 1}}, "fixed: two items"),
        ({"fixed": [(0, 1)]}, "fixed"),
        ({"forbidden": [(-1, 0)]}, "forbidden: item -1"),
    ],
)
def test_a_bad_assignment_model_names_the_argument(arguments, message):
    with pytest.raises(InputError, match=message):
        AssignmentModel(**{"flow": np.eye(2), "distance": np.eye(2)} | arguments)
