"""Models that were linearized for a MIP solver, judged by Pyomo's own HiGHS."""

import itertools

import numpy as np
import pyomo.environ as pyo
import pytest
from hypothesis import given, settings

from permopt_models import AssignmentModel, InputError, solve
from permopt_models.plugin.read.algebra import extract
from support import pyomo_kinds as kinds
from support.models import seeds
from support.pyomo_kinds import pick
from support.pyomo_models import small, violated

N = 4


def selection(m, rng):
    x, add = kinds.vector(m, rng, N), kinds.Linearizer(m, rng)
    pairs = kinds.weighted_pairs(rng, N, -5).items()
    return sum(w * add.product(x[i], x[j], w) for (i, j), w in pairs) - sum(x)


def cut(m, rng):
    x, add = kinds.vector(m, rng, N), kinds.Linearizer(m, rng)
    pairs = kinds.weighted_pairs(rng, N, 1).items()
    return sum(w * add.distance(x[i], x[j]) for (i, j), w in pairs) + 9 * (x[0] - sum(x[1:]))


def partition(m, rng):
    y, add = kinds.groups(m, rng, N, 3), kinds.Linearizer(m, rng)
    return y[0][0] + sum(
        w * add.largest(a - b for a, b in zip(y[i], y[j], strict=True))
        for (i, j), w in kinds.weighted_pairs(rng, N, 1).items()
    )


def same_group(m, rng):
    y, add = kinds.groups(m, rng, N, 3), kinds.Linearizer(m, rng)
    return y[0][0] + sum(
        w * add.defined(sum(add.product(a, b, w) for a, b in zip(y[i], y[j], strict=True)))
        for (i, j), w in kinds.weighted_pairs(rng, N, -5).items()
    )


def assignment(m, rng):
    y, add = kinds.permutation(m, rng, N - 1), kinds.Linearizer(m, rng)
    d, sites = rng.integers(0, 5, (N, N)).tolist(), itertools.product(range(N - 1), repeat=2)
    terms = itertools.product(kinds.weighted_pairs(rng, N - 1, -2).items(), sites)
    return y[0][0] + sum(
        w * d[k][h] * add.product(y[i][k], y[j][h], w * d[k][h]) for ((i, j), w), (k, h) in terms
    )


def adams_johnson(m, rng):
    """Each sum of the matrix times each binary, with or without the products that are always 0."""
    y, n, add = kinds.permutation(m, rng, N - 1), range(N - 1), kinds.Linearizer(m, rng)
    cells, f, d = list(itertools.product(n, n)), *rng.integers(-2, 5, (2, N, N)).tolist()
    pairs = list(itertools.product(cells, cells))
    if rng.integers(2):
        pairs = [((i, k), (j, h)) for (i, k), (j, h) in pairs if i != j and k != h]
    z = {pair: add.z.add() for pair in pairs}
    for (i, k), axis, index in itertools.product(cells, (0, 1), n):
        if terms := [z[a, b] for a, b in pairs if a == (i, k) and b[axis] == index]:
            m.rows.add(sum(terms) == y[i][k])
    for a, b in (pair for pair in pairs if pair[0] < pair[1]):
        m.rows.add(z[a, b] == z[b, a])
    return sum(f[i][j] * d[k][h] * z[(i, k), (j, h)] for (i, k), (j, h) in pairs)


def on_positions(m, rng, term):
    y, add = kinds.permutation(m, rng, N), kinds.Linearizer(m, rng)
    x = [sum(v * cell for v, cell in zip((1, 2, 4, 7), row, strict=True)) for row in y]
    if rng.integers(2):
        m.at = pyo.Expression(range(N), rule=lambda m, i: x[i])
        x = list(m.at.values())
    pairs = kinds.weighted_pairs(rng, N, 1).items()
    return sum(w * term(add, x[i], x[j]) for (i, j), w in pairs) + x[-1]


def arrangement(m, rng):
    return on_positions(m, rng, kinds.Linearizer.distance)


def inversions(m, rng):
    return on_positions(m, rng, kinds.Linearizer.exceeds)


def chained(m, rng):
    return on_positions(m, rng, lambda add, a, b: add.largest([add.distance(a, b) - 2]))


KINDS = [selection, cut, partition, same_group, assignment, adams_johnson]
KINDS += [arrangement, inversions, chained]


def linearized(kind, rng):
    m = kinds.blank()
    kinds.set_objective(m, rng, kind(m, rng))
    return m


def assert_as_highs(m):
    result, expected = solve(m, "enumerate"), kinds.highs_optimum(m)
    if result.x is None:
        assert expected in (None, np.inf)  # HiGHS may say "infeasible or unbounded"
        return
    assert violated(m) == []
    assert result.objective == pytest.approx(expected, abs=1e-4)
    assert result.objective == pytest.approx(pyo.value(m.cost), abs=1e-9)


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=5)
@given(seed=seeds)
def test_helpers_are_replaced_by_what_they_stand_for(kind, seed):
    m = linearized(kind, np.random.default_rng(seed))
    assert extract(m).grid.items <= N
    assert_as_highs(m)


def spoil(m, rng):
    helpers = [*m.z.values(), *m.d.values(), *m.b.values()] or list(
        m.component_data_objects(pyo.Var)
    )
    a, b, row = pick(rng, helpers), pick(rng, helpers), pick(rng, list(m.rows.values()))
    other = pick(rng, list(m.component_data_objects(pyo.Var)))
    pick(rng, [
        lambda: setattr(m.cost, "sense", -m.cost.sense),
        lambda: m.cost.set_value(m.cost.expr - 11 * a),
        row.deactivate,
        lambda: row.set_value((row.lb, row.body + pick(rng, [-2, 1]) * other, row.ub)),
        lambda: row.set_value(row.body == (row.ub if row.lb is None else row.lb)),
        lambda: m.rows.add(a + b <= 1),
        lambda: m.rows.add(a + b + other >= 2),
        lambda: m.rows.add(2 * a == other),
        lambda: m.rows.add(sum(helpers) >= 3),
        lambda: m.rows.add(sum(helpers) <= pick(rng, [1, 1000])),
        lambda: a.setub(0.5),
        lambda: a.setlb(1),
        lambda: a.fix(int(rng.integers(2))),
    ])()  # fmt: skip


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=10)
@given(seed=seeds)
def test_a_near_miss_is_solved_rightly_or_refused(kind, seed):
    rng = np.random.default_rng(seed)
    m = linearized(kind, rng)
    spoil(m, rng)
    try:
        model = extract(m).model
    except InputError as refusal:
        assert m.find_component(str(refusal).partition(":")[0]) is not None
        return
    if model.n <= 20:  # or it has become a long vector, which enumeration cannot take
        assert_as_highs(m)


def with_gap(cost=1, **domain):
    """The least |x0 - x1| + x0 over 1, 2, 4, 7 is 2."""
    m = small()
    m.gap = pyo.Var(**domain)
    m.above = pyo.Constraint((1, -1), rule=lambda m, sign: m.gap >= sign * (m.x[0] - m.x[1]))
    m.cost.set_value(cost * m.gap + m.x[0])
    return m


def test_a_direction_that_pins_nothing_is_refused():
    assert solve(with_gap(), "enumerate").objective == 2
    with pytest.raises(InputError, match=r"gap: .* nor the objective's direction"):
        extract(with_gap(cost=-1))


def test_a_helper_s_bound_limits_its_items():
    m = with_gap(cost=0, bounds=(0, 2))
    m.cost.set_value(-m.x[0])
    assert (solve(m, "enumerate").objective, violated(m)) == (-4, [])


def test_a_total_may_have_a_bound_that_cannot_bind():
    m = with_gap()
    m.other, m.total = pyo.Var(domain=pyo.NonNegativeReals), pyo.Var(domain=pyo.NonNegativeReals)
    m.late = pyo.Constraint(expr=m.other >= m.x[2] - m.x[3])
    m.sum = pyo.Constraint(expr=m.total == m.gap + m.other)
    m.cost.set_value(m.total)
    assert (solve(m, "enumerate").objective, violated(m)) == (1, [])
    m.total.setlb(1.5)
    with pytest.raises(InputError, match="is not determined"):
        extract(m)


def test_a_variable_above_the_whole_objective():
    m = small()
    m.top = pyo.Var(bounds=(-9999, None))
    m.above = pyo.Constraint(expr=m.top >= m.cost.expr)
    m.cost.set_value(m.top)
    assert (solve(m, "enumerate").objective, violated(m)) == (-546, [])
    m.top.setlb(0)
    with pytest.raises(InputError, match=r"top: .* bounds that may bind"):
        extract(m)


def test_the_rounding_beside_a_big_m_does_not_hide_flow_and_distance():
    rng = np.random.default_rng(0)
    m, (f, d) = kinds.blank(), rng.random((2, N, N)).tolist()
    y, pairs = kinds.permutation(m, rng, N), list(itertools.permutations(range(N), 2))
    m.pays = pyo.Var(pairs, domain=pyo.NonNegativeReals)
    for (i, j), (k, h) in itertools.product(pairs, pairs):
        m.rows.add(m.pays[i, j] >= f[i][j] * d[k][h] - 1000 * (2 - y[i][k] - y[j][h]))
    m.cost = pyo.Objective(expr=sum(m.pays.values()))
    best = solve(AssignmentModel(f * (1 - np.eye(N)), d), "enumerate").objective
    assert (solve(m, "enumerate").objective, violated(m)) == (pytest.approx(best, abs=1e-9), [])


def test_either_or_by_a_big_m_switch():
    m = small()
    m.first = pyo.Var(domain=pyo.Binary)
    m.before = pyo.Constraint(expr=m.x[0] + 4.5 <= m.x[1] + 1e9 * (1 - m.first))
    m.after = pyo.Constraint(expr=m.x[1] + 5.5 <= m.x[0] + 1e9 * m.first)
    m.cost.set_value(m.x[0] + m.x[1] / 10)
    m.cost.sense = pyo.maximize
    assert (solve(m, "enumerate").x[:2].tolist(), violated(m)) == ([7, 1], [])


@pytest.mark.parametrize("big", [1e6, 1e13, 1e18])
def test_a_big_m_never_swallows_the_term_beside_it(big):
    m = small()
    m.fee = pyo.Var(domain=pyo.NonNegativeReals)
    m.due = pyo.Constraint(expr=m.fee >= 0.001 - big * (2 - m.order.y[0, 0] - m.order.y[1, 1]))
    m.cost.set_value(m.fee + m.x[0] + m.x[1] / 10)
    if big > 1e6:
        with pytest.raises(InputError, match="precision limit"):
            extract(m)
    else:
        assert solve(m, "enumerate").objective == pytest.approx(1.201, abs=1e-8)
