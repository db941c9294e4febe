"""A random model, written out in Pyomo and read back, must keep its optimum."""

import numpy as np
import pyomo.environ as pyo
import pytest
from hypothesis import assume, given, settings

from permopt_models import AssignmentModel, Model, solve
from permopt_models.plugin.bridge import extracted_model
from support import pyomo_models as written
from support.models import random_assignment_model, random_matrix, random_model, seeds


def assert_same_answer(m, model):
    expected, result = solve(model, "enumerate"), solve(m, "enumerate")
    assert result.status == expected.status
    if expected.x is None:
        return result
    assert written.violated(m) == []
    if model.integral:
        assert extracted_model(m).integral
        assert result.objective == expected.objective == pyo.value(m.cost)
    else:
        slack = 4 * model.tolerance + 1e-13 * abs(expected.objective)
        assert result.objective == pytest.approx(expected.objective, abs=slack, rel=1e-12)
        assert pyo.value(m.cost) == pytest.approx(expected.objective, abs=slack, rel=1e-9)
    return result


@pytest.mark.parametrize(
    "style", [written.with_permutation, written.with_all_different, written.with_matrix]
)
@settings(max_examples=25)
@given(seed=seeds)
def test_each_style_gives_the_optimum_of_enumeration(style, seed):
    rng = np.random.default_rng(seed)
    n = int(rng.integers(1, 7))
    model = random_model(seed, n, distinct=n if style is written.with_all_different else None)
    m, x = written.ordering_in_pyomo(model, style, rng)
    result = assert_same_answer(m, model)
    if style is not written.with_matrix and result.x is not None:
        assert result.x.tolist() == [pyo.value(entry) for entry in x]
    if style is not written.with_matrix or model.Q.any():
        assert isinstance(extracted_model(m), Model)


@settings(max_examples=40)
@given(seed=seeds)
def test_the_textbook_assignment_model_gives_the_optimum_of_enumeration(seed):
    model = random_assignment_model(seed, sites=1 + seed % 5)
    m = written.textbook_qap(model, np.random.default_rng(seed))
    result = assert_same_answer(m, model)
    if result.x is not None:
        assert [m.y[pair].value for pair in enumerate(result.x)] == [1] * model.n


@settings(max_examples=20)
@given(seed=seeds)
def test_pairs_without_a_variable_are_forbidden(seed):
    """Their coefficients are missing, so the factors must come from the others."""
    rng = np.random.default_rng(seed)
    flow, distance = random_matrix(rng, 5), random_matrix(rng, 5)
    absent = {(i, k) for i in range(5) for k in range(5) if i != k and rng.random() < 0.2}
    model = AssignmentModel(flow, distance + distance.T, forbidden=absent)
    assert_same_answer(written.textbook_qap(model, rng, absent), model)


@settings(max_examples=15)
@given(seed=seeds)
def test_one_wrong_coefficient_is_never_passed_over(seed):
    rng = np.random.default_rng(seed)
    scale = rng.choice([1, 10**6, 0.1])
    model = AssignmentModel(rng.integers(1, 9, (4, 4)) * scale, rng.integers(1, 9, (4, 4)))
    m = written.textbook_qap(model, rng)
    (i, k), (j, h) = rng.integers(0, 4, (2, 2)).tolist()
    assume(i != j and k != h)
    m.cost.expr += (1 if scale >= 1 else 1e-9) * m.y[i, k] * m.y[j, h]
    assert extracted_model(m).n == 16  # a vector of the binaries
