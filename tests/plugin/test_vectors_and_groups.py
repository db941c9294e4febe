"""Binaries that are no permutation matrix, judged by Pyomo's own evaluation of every point."""

import itertools

import numpy as np
import pyomo.environ as pyo
import pytest
from hypothesis import given, settings

from permopt_models import AssignmentModel, Model, solve
from permopt_models.plugin.bridge import extracted_model
from support import pyomo_kinds as kinds
from support.models import seeds
from support.pyomo_kinds import flat, pick
from support.pyomo_models import violated


def assert_best(m, values, count=1):
    result = solve(m, "enumerate", solutions=count)
    assert [each.objective for each in result.solutions] == pytest.approx(values[:count], abs=1e-9)
    assert len({tuple(each.x) for each in result.solutions}) == len(result.solutions)
    assert result.status == ("optimal" if values else "infeasible")
    if values:
        assert (pyo.value(m.cost), violated(m)) == (pytest.approx(values[0], abs=1e-9), [])


def random_vector_model(rng):
    m, n = kinds.blank(), int(rng.integers(1, 7))
    x = kinds.vector(m, rng, n)
    term = pick(rng, [lambda a, b: a * b, lambda a, b: (a - b) ** 2, lambda a, b: abs(a - b),
                      lambda a, b: (2 * a - 1) * (1 - b), lambda a, b: a * a * b])  # fmt: skip
    pairs = sum(w * term(x[i], x[j]) for (i, j), w in kinds.weighted_pairs(rng, n, -5).items())
    costs, weights = rng.integers(-4, 5, (2, n)).tolist()
    m.cost = pyo.Objective(
        expr=pairs + pyo.sum_product(costs, x, index=range(n)), sense=pick(rng, [1, -1])
    )
    if rng.random() < 0.4:
        m.rows.add(kinds.at_most(rng, sum(w * a * a for w, a in zip(weights, x, strict=True)), 2))
    if rng.random() < 0.4:
        kinds.limit_sum(m, rng, x[: 1 + n // 2])
    return m, x


@settings(max_examples=20)
@given(seed=seeds)
def test_a_vector_with_any_sum_is_an_ordering_of_two_values(seed):
    m, x = random_vector_model(np.random.default_rng(seed))
    values = kinds.enumerated(m, x, itertools.product((0, 1), repeat=len(x)))
    assert_best(m, values, count=1 + seed % 4)


def random_group_model(rng):
    m, n, count = kinds.blank(), int(rng.integers(2, 5)), int(rng.integers(2, 4))
    y, pairs = kinds.groups(m, rng, n, count), kinds.weighted_pairs(rng, n, -5).items()
    sizes, sites = rng.integers(1, 9, n).tolist(), range(count)
    loads = [sum(size * row[k] for size, row in zip(sizes, y, strict=True)) for k in sites]
    objective = pick(rng, [
        lambda: sum(w * y[i][k] * y[j][k] for (i, j), w in pairs for k in sites),
        lambda: sum(w * y[i][k] * (1 - y[j][k]) for (i, j), w in pairs for k in sites),
        lambda: sum(w * abs(y[i][k] - y[j][k]) for (i, j), w in pairs for k in sites),
        lambda: sum((load - sum(sizes) / count) ** 2 for load in loads),
        lambda: sum((a - b) ** 2 for a, b in itertools.combinations(loads, 2)),
    ])  # fmt: skip
    m.cost = pyo.Objective(expr=objective() + y[0][0], sense=pick(rng, [1, -1]))
    if rng.random() < 0.3:
        m.rows.add(sum(a * b for a, b in zip(y[0], y[1], strict=True)) == int(rng.integers(2)))
    return m, y


@settings(max_examples=20)
@given(seed=seeds)
def test_groups_of_fixed_ranged_or_free_size(seed):
    m, y = random_group_model(np.random.default_rng(seed))
    values = kinds.enumerated(m, flat(y), kinds.placements(len(y), len(y[0])))
    assert_best(m, values, count=1 + seed % 4)


def teams(n=6, count=5, once=lambda total: total == 1):
    m = pyo.ConcreteModel()
    m.y = pyo.Var(range(n), range(count), domain=pyo.Binary)
    m.once = pyo.Constraint(range(n), rule=lambda m, i: once(sum(m.y[i, :])))
    pairs = itertools.product(itertools.combinations(range(n), 2), range(count))
    m.cost = pyo.Objective(expr=sum((i * j - 3) * m.y[i, k] * m.y[j, k] for (i, j), k in pairs))
    return m


def test_many_free_groups_are_twin_sites_and_few_are_two_values():
    five, three, two = (extracted_model(teams(count=count)) for count in (5, 3, 2))
    assert (type(five), five.n, five.sites) == (AssignmentModel, 6, 30)
    assert (type(three), three.n, three.values.sum()) == (Model, 18, 6)
    assert len(solve(teams(count=3), "enumerate").x) == 6
    assert (type(two), set(two.values)) == (Model, {0, 1})


def test_rows_that_keep_items_apart_are_not_taken_for_the_groups():
    m = teams()
    m.apart = pyo.Constraint(
        (0, 2, 4), range(5), rule=lambda m, i, k: m.y[i, k] + m.y[i + 1, k] <= 1
    )
    assert extracted_model(m).sites == 30


def test_a_bound_on_a_total_is_a_row_only_if_it_can_bind():
    m = teams()
    m.total = pyo.Var(domain=pyo.NonNegativeReals)
    m.sum = pyo.Constraint(expr=m.total == sum(i * m.y[i, 0] for i in range(6)))
    assert len(extracted_model(m).rows) == 0
    m.total.setub(14)
    assert len(extracted_model(m).rows) == 1


def test_items_that_may_stay_out():
    m = teams(3, 2, once=lambda total: total <= 1)
    m.cost.expr += m.y[0, 0] + 9 * sum(m.y[2, :])
    assert len(solve(m, "enumerate").x) == 3
    y = list(m.y.values())
    assert_best(m, kinds.enumerated(m, y, itertools.product((0, 1), repeat=6)), count=5)


def test_binaries_need_no_flow_and_distance_at_any_size():
    m = teams(3, 3)
    m.cost.expr += 7 * m.y[0, 1] * m.y[1, 2] - 5 * m.y[0, 2] * m.y[2, 0]
    assert_best(m, kinds.enumerated(m, list(m.y.values()), kinds.placements(3, 3)))
    m = teams(40, 8)
    m.cost.expr += 7 * m.y[0, 1] * m.y[1, 2]
    assert (extracted_model(m).n, len(extracted_model(m).rows)) == (320, 40)


def test_result_start_and_callback_leave_the_padding_out():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(3), domain=pyo.Binary)
    m.cost = pyo.Objective(expr=m.x[0] - m.x[1] + 3 * m.x[1] * m.x[2] - 2 * m.x[2])
    seen = []
    result = solve(m, "enumerate", start=[1, 1, 0], callback=lambda s: seen.append(s.x.tolist()))
    assert (seen[0], result.x.tolist(), len(result.permutation)) == ([1, 1, 0], [0, 0, 1], 3)


def test_a_variable_whose_terms_vanish_gets_a_value_and_an_unused_one_keeps_its_own():
    m = pyo.ConcreteModel()
    m.x, m.free = pyo.Var(range(3), domain=pyo.Binary), pyo.Var(bounds=(2, 5))
    m.cost = pyo.Objective(expr=m.x[0] + 0 * m.x[1] + 0 * m.free)
    solve(m, "enumerate")
    assert (pyo.value(m.cost), m.free.value, m.x[2].value) == (0, 2, None)
