"""Constraints and objective terms on two items, judged by Pyomo's own evaluation of every point."""

import itertools

import numpy as np
import pyomo.environ as pyo
import pytest
from hypothesis import given, settings

from permopt_models import AssignmentModel, InputError, Model, solve
from permopt_models.algebraic.translate.tabulate import sums
from permopt_models.plugin.bridge import extracted_model
from support import pyomo_kinds as kinds
from support.models import seeds
from support.pyomo_kinds import pick
from support.pyomo_models import Q0, quadratic, small, violated

FUNCTIONS = [
    lambda a, b: abs(a - b),
    lambda a, b: abs(2 * b - 2 * a) / 2 + 3,
    lambda a, b: a * b,
    lambda a, b: (a - b) ** 2,
    lambda a, b: a * a * b,
    lambda a, b: a / b,
    lambda a, b: 1 / (1 + (a - b) ** 2),
    lambda a, b: pyo.sqrt(a**2 + b**2),
    lambda a, b: pyo.exp(-abs(a - b)),
    lambda a, b: pyo.floor((a + b) / 3),
    lambda a, b: pyo.Expr_if(a <= b, b - a, 2 * (a - b)),
]


def ordering(rng):
    """A model, the variables that make a point of it, its points, and its positions."""
    values = pick(rng, [[1, 2, 3, 4], [1, 2, 4, 7], [1, 1, 2, 5], [0.5, 1.25, 2, 3.5]])
    m = kinds.blank()
    y = kinds.binary_matrix(m, rng, 4, len(set(values)))
    for row in y:
        m.rows.add(sum(row) == 1)
    for value, column in zip(sorted(set(values)), zip(*y, strict=True), strict=True):
        m.rows.add(sum(column) == values.count(value))
    x = [sum(v * cell for v, cell in zip(sorted(set(values)), row, strict=True)) for row in y]
    if rng.integers(3):
        m.x = pyo.Expression(range(4), rule=lambda m, i: x[i])
        x = list(m.x.values())
    orders = set(itertools.permutations(values))
    points = [[int(v == own) for own in order for v in sorted(set(values))] for order in orders]
    return m, kinds.flat(y), points, x


def assert_optimum(m, variables, points):
    values, result = kinds.enumerated(m, variables, points), solve(m, "enumerate")
    assert result.objective == (pytest.approx(values[0], abs=1e-9) if values else None)
    assert not values or (pyo.value(m.cost), violated(m)) == (pytest.approx(values[0]), [])


@settings(max_examples=25)
@given(seed=seeds)
def test_any_constraint_on_two_items(seed):
    rng = np.random.default_rng(seed)
    m, y, points, x = ordering(rng)
    m.cost = pyo.Objective(expr=quadratic(Q0, x), sense=pick(rng, [1, -1]))
    for _ in range(rng.integers(1, 4)):
        body, limit = pick(rng, FUNCTIONS)(pick(rng, x), pick(rng, x)), int(rng.integers(1, 7))
        sides = pick(rng, [(body, limit), (limit, body)])
        m.rows.add(body == limit if rng.random() < 0.1 else kinds.at_most(rng, *sides))
    assert_optimum(m, y, points)


@settings(max_examples=25)
@given(seed=seeds)
def test_any_function_of_two_positions_in_the_objective(seed):
    rng = np.random.default_rng(seed)
    m, y, points, x = ordering(rng)
    function, flow = pick(rng, FUNCTIONS), rng.integers(-3, 6, (4, 4)).tolist()
    pairs = list(pick(rng, [itertools.combinations, itertools.permutations])(range(4), 2))
    total = sum(flow[i][j] * function(x[i], x[j]) for i, j in pairs) + abs(x[0] - 2)
    m.cost = pyo.Objective(expr=total, sense=pick(rng, [1, -1]))
    assert_optimum(m, y, points)


def test_positions_written_inline_with_a_value_of_zero():
    m = small()
    x = [sum(k * m.order.y[i, k] for k in range(4)) for i in range(4)]
    m.cost.set_value(abs(x[0] - x[1]) + 2 * abs(x[0] - x[2] + 0 * m.x[3]) + 3 * abs(x[0] - x[3]))
    assert solve(m, "enumerate").objective == 7


def test_too_many_tables_are_refused_before_they_are_made(monkeypatch):
    monkeypatch.setattr(sums, "MAX_TABLE_ENTRIES", 1000)
    m = small(range(10), [[0]])
    m.cost.set_value(sum(abs(a - b) for a, b in itertools.combinations(m.x.values(), 2)))
    with pytest.raises(InputError, match=r"sites squared.*size limit"):
        extracted_model(m)


def test_terms_that_do_not_factor_make_a_vector_of_the_cells():
    m, y, points, x = ordering(np.random.default_rng(0))
    m.cost = pyo.Objective(expr=abs(x[0] - x[1]) + pyo.sqrt(x[1] + x[2]) - x[2] ** x[3])
    assert set(extracted_model(m).values) == {0, 1}
    assert_optimum(m, y, points)


def test_a_function_must_have_a_value_wherever_its_variables_can_be():
    m = small([0, 1, 2, 4])
    m.cost.set_value(1 / abs(m.x[0] - m.x[1]) + pyo.log(m.x[2]))
    with pytest.raises(InputError, match=r"log\(x\[2\]\): has no value"):
        extracted_model(m)
    m.x[2].setlb(1)
    assert solve(m, "enumerate").objective == 0.25


def test_a_decimal_distance_on_the_boundary_is_within_it():
    m = small([1000.2, 1000.3, 1000.6], [[0]])
    m.near = pyo.Constraint(expr=abs(m.x[0] - m.x[1]) <= 0.1)
    m.far = pyo.Constraint(expr=abs(m.x[0] - m.x[1]) >= 0.1)
    assert solve(m, "enumerate").x[2] == 1000.6


@pytest.mark.parametrize(
    "rule",
    [
        lambda m: m.x[0] <= 1,
        lambda m: abs(m.x[0]) <= 1,
        lambda m: m.x[0] * m.x[1] + m.x[0] <= 1 + m.x[1] * m.x[0],
        lambda m: 1.5 * m.x[0] + 1e9 * abs(m.x[1] - 2) <= 1.6,
    ],
)
def test_a_huge_term_excuses_no_small_one(rule):
    m = small([0.5, 1, 1.5, 2, 1e5 + 0.5], [[0]])
    m.cost.set_value(-m.x[0])
    m.row = pyo.Constraint(rule=rule)
    assert solve(m, "enumerate").x[0] == 1


def test_a_huge_value_excuses_no_bound():
    m = small([0.5, 1, 1.5, 2, 1e10], [[0]])
    m.cost.set_value(-m.x[0])
    m.x[0].setub(1)
    assert solve(m, "enumerate").x[0] == 1


def test_a_huge_penalty_excuses_no_wrong_factor():
    m = small()
    y, sites = m.order.y, list(itertools.permutations(range(4), 2))
    terms = itertools.product([(0, 1, 1e15), (2, 3, 0.5)], sites)
    m.cost.set_value(sum(f * (k + h) * y[i, k] * y[j, h] for (i, j, f), (k, h) in terms))
    assert isinstance(extracted_model(m), AssignmentModel)
    m.cost.expr += 0.25 * y[2, 0] * y[3, 1]
    assert extracted_model(m).n == 16


@pytest.mark.parametrize("scale", [1, 0.1, 0.37])
def test_cuts_holes_and_pair_rules_keep_the_ordering_form(scale):
    m = small()
    m.order.y[1, 1].fix(0)
    m.pair = pyo.Constraint(expr=m.x[0] * m.x[2] <= 14)
    m.cuts = pyo.ConstraintList()
    orders = [x for x in itertools.permutations((1, 2, 4, 7)) if x[1] != 2 and x[0] * x[2] <= 14]
    for expected in sorted(quadratic(Q0, x) for x in orders)[:4]:
        assert isinstance(extracted_model(m), Model)
        assert solve(m, "enumerate").objective == expected
        m.cuts.add(scale * sum(y for y in m.order.y.values() if y.value) <= scale * 3)
