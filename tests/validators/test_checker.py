"""The checker is what every other check rests on, so it is held to plain Fraction arithmetic."""

import itertools
import json
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from scipy import sparse

from permopt_models import AssignmentModel, InputError, Model, Moves, write
from permopt_models.models.arrays import dense
from permopt_models.models.rows import Constraint
from permopt_validators import check, exact
from support.data import shared
from support.models import random_assignment_model, random_model, seeds
from support.pair_models import with_pair_constraints
from support.proof_cases import PROOF_CASES


def by_definition(model, x):
    F, items = Fraction, range(model.n)
    pairs = list(itertools.product(items, items))
    if isinstance(model, Model):
        Q, c = dense(model.Q).tolist(), model.c.tolist()
        terms = [F(Q[i][j]) * F(x[i]) * F(x[j]) for i, j in pairs]
        return F(model.constant) + sum(terms) + sum(F(c[i]) * F(x[i]) for i in items)
    flow, distance, cost = model.flow.tolist(), model.distance.tolist(), model.cost.tolist()
    terms = [F(flow[i][j]) * F(distance[x[i]][x[j]]) for i, j in pairs]
    return F(model.constant) + sum(terms) + sum(F(cost[i][x[i]]) for i in items)


@pytest.mark.parametrize("make", [random_model, random_assignment_model, with_pair_constraints])
@settings(max_examples=120)
@given(seeds)
def test_it_is_exact_and_draws_the_line_where_the_model_does(make, seed):
    model, rng = make(seed), np.random.default_rng(seed)
    slots = model.n if isinstance(model, Model) else model.sites
    x = model.point(rng.permutation(slots)[: model.n])
    found = check(model, x, model.objective(x))
    assert found.objective == by_definition(model, x.tolist())
    assert bool(found) == found.feasible == model.is_feasible(x)


@pytest.mark.parametrize("ordering", [True, False])
@settings(max_examples=20)
@given(seeds)
def test_a_row_of_floats_ends_where_the_model_says(ordering, seed):
    """The model and the checker each state the tolerance. They must agree to its last percent."""
    rng = np.random.default_rng(seed)
    x = rng.normal(size=4) * 10.0 ** rng.integers(-3, 4, 4) if ordering else np.arange(4)
    g = rng.normal(size=4 if ordering else 16) * 10.0 ** rng.integers(-3, 4)

    def with_limit(ub):
        row = Constraint(g, ub=ub)
        return (
            Model(x, constraints=row)
            if ordering
            else AssignmentModel(*[np.eye(4)] * 2, constraints=row)
        )

    [(activity, _, upper)] = exact.rows(with_limit(0.0), x)
    step = upper / 100 + Fraction(np.spacing(abs(float(activity))))
    for miss, feasible in ((upper - step, True), (upper + step, False)):
        model = with_limit(float(activity - miss))
        assert check(model, x).feasible == model.is_feasible(x) == feasible


def test_a_big_m_term_hides_no_error_in_a_stated_objective():
    model, x = PROOF_CASES["penalty on 5"][:2]
    assert check(model, x, model.objective(x))
    assert model.tolerance > 1e-3 and not check(model, x, model.objective(x) + 1e-3)


@pytest.mark.parametrize(
    ("x", "fault"),
    [
        ([2, 1, 3, 4], "position 0 holds 2, which is forbidden"),
        ([1, 2, 3, 4], "in 0 places, but must in at least 1"),
        ([4, 3, 2, 1], "in 4 places, but may in at most 3"),
    ],
)
def test_moves_and_forbidden_values_are_named(x, fault):
    moves = Moves([1, 2, 3, 4], at_least=1, at_most=3)
    [found] = check(Model([1, 2, 3, 4], constraints=moves, forbidden=[(0, 2)]), x).faults
    assert fault in found


def test_sparse_matrices_past_one_block_of_rows():
    n = 3 * exact.ROWS_PER_BLOCK + 5
    path = sparse.eye_array(n, k=1) * 0.5
    assert check(Model(range(n), path), range(n)).objective == Fraction((n - 2) * (n - 1) * n, 6)


def test_an_integer_objective_past_float_precision_must_be_exact(model):
    large = Model(10**9 + model.values, model.Q)
    x = large.values[[2, 3, 1, 0]]
    value = int(by_definition(large, x.tolist()))
    assert check(large, x, value)
    assert not check(large, x, value + 1)
    assert check(large, x, float(value))  # a float is allowed its rounding
    assert not check(large, x, float(value + 1000))


@pytest.mark.parametrize("scale", [1e-10, 0.1])
def test_the_allowance_for_floats_follows_the_scale(model, scale):
    small = Model(model.values, model.Q * scale)
    value = small.objective(model.values)
    assert check(small, model.values, value + small.tolerance / 2)
    for stated in (value + 2 * small.tolerance, np.nan, np.inf):
        assert not check(small, model.values, stated)


@pytest.mark.parametrize(
    ("values", "ub", "feasible"),
    [
        ([0.1, 0.2, 0.3], 0.3, True),
        ([0.1, 0.2, 0.3], 0.299999999, False),
        ([1, 2, 3], 0.3 / 0.1, True),
        ([1, 2, 3], 2.9999999999, False),
    ],
)
def test_rows_on_the_boundary(values, ub, feasible):
    assert (
        check(Model(values, constraints=Constraint([1, 1, 0], ub=ub)), values).feasible == feasible
    )


@pytest.mark.parametrize(
    ("x", "fault"),
    [
        ([1, 2, 4], "x has 3 entries"),
        ([1, 2, 4, 8], "8, which is not among the values"),
        ([1, 2, 4, np.nan], "nan, which is not among the values"),
        ([1, 2, 4, 4], "4 2 times"),
        ([1, 7, 4, 2], "row 0 is 7, above its limit of 4"),
    ],
)
def test_each_fault_is_named(model, x, fault):
    found = check(model, x)
    assert not found.feasible
    assert fault in found.faults[0]


@pytest.mark.parametrize(
    ("x", "fault"),
    [([1, 2], "fixed"), ([0, 1], "forbidden"), ([0, 0], "2 times"), ([0, -1], "not among")],
)
def test_each_fault_of_an_assignment_is_named(x, fault):
    model = AssignmentModel(np.ones((2, 2)), np.ones((3, 3)), fixed={0: 0}, forbidden=[(1, 1)])
    assert check(model, [0, 2])
    assert fault in check(model, x).faults[0]


@pytest.mark.parametrize("x", [None, "1247", [[1, 2], [4, 7]], [1, 2, 4, "7"]])
def test_what_is_no_list_of_numbers_is_bad_input(model, x):
    with pytest.raises(InputError, match=r"^x:"):
        check(model, x)


def test_the_command_checks_what_solve_prints(model, permopt, tmp_path):
    write(model, "model.json")
    answer = json.loads(permopt("solve model.json --method enumerate --json")[1])
    for error, code, words in ((0, 0, "passed"), (1, 1, "the stated objective is")):
        stated = answer | {"objective": answer["objective"] + error}
        (tmp_path / "answer.json").write_text(json.dumps(stated))
        outcome = permopt("check model.json answer.json")
        assert outcome[0] == code
        assert words in outcome[1]
    assert json.loads(permopt("check model.json answer.json --json")[1])["feasible"]
    assert permopt("check model.json missing.json")[0] == 2


@pytest.mark.parametrize(
    ("name", "code"), [("kra30a", 0), ("tai40a", 0), ("tai64c", 0), ("kra32", 1)]
)
def test_qaplib_solutions_pass_but_for_the_one_that_misstates_its_value(permopt, name, code):
    path = shared(f"data/qaplib/{name}.dat")
    assert permopt("check", path, path.with_suffix(".sln"))[0] == code
