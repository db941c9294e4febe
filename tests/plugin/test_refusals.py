"""What remains outside is refused by name and reason, and the rewriting that is offered works."""

import itertools

import pyomo.environ as pyo
import pytest

from permopt_models import InputError, solve
from permopt_models.plugin.bridge import extracted_model
from support.pyomo_models import small

N = range(5)
PAIRS = list(itertools.permutations(N, 2))


def road(i, j):
    return (3 * i + 7 * j) % 11


def matrix():
    m = pyo.ConcreteModel()
    m.at = pyo.Var(N, N, domain=pyo.Binary)
    m.out = pyo.Constraint(N, rule=lambda m, i: sum(m.at[i, :]) == 1)
    m.into = pyo.Constraint(N, rule=lambda m, k: sum(m.at[:, k]) == 1)
    return m


def test_subtour_ranks():
    m = matrix()
    m.rank = pyo.Var(N, domain=pyo.Integers, bounds=(0, 4))
    m.one_loop = pyo.Constraint(
        [pair for pair in PAIRS if 0 not in pair],
        rule=lambda m, i, j: m.rank[i] - m.rank[j] + 5 * m.at[i, j] <= 4,
    )
    m.cost = pyo.Objective(expr=sum(road(*pair) * m.at[pair] for pair in PAIRS))
    with pytest.raises(InputError, match=r"^rank\[.*one_loop.*subtour.*at\[j, \(t \+ 1\) % n\]"):
        extracted_model(m)

    m.one_loop.deactivate()
    m.cost.expr = sum(road(i, j) * m.at[i, t] * m.at[j, (t + 1) % 5] for i, j in PAIRS for t in N)
    tours = (sum(road(p[t - 1], p[t]) for t in N) for p in itertools.permutations(N))
    assert solve(m, "enumerate").objective == min(tours)


def test_times_in_an_order_that_is_chosen_get_advice_that_works():
    m, length = matrix(), [5, 2, 7, 3, 4]
    m.end = pyo.Var(N, domain=pyo.NonNegativeReals)
    m.after = pyo.Constraint(
        PAIRS, rule=lambda m, i, j: m.end[j] >= m.end[i] + length[j] - 99 * (1 - m.at[i, j])
    )
    m.cost = pyo.Objective(expr=sum(m.end.values()))
    with pytest.raises(InputError, match=r"^end\[.*If they are times.*end\[t - 1\]"):
        extracted_model(m)
    m.after.deactivate()
    m.by_place = pyo.Constraint(
        N,
        rule=lambda m, t: m.end[t] >= (t and m.end[t - 1]) + sum(length[i] * m.at[i, t] for i in N),
    )
    assert solve(m, "enumerate").objective == sum(itertools.accumulate(sorted(length)))


def test_a_largest_value_that_is_pulled_both_ways():
    m = small()
    m.worst = pyo.Var()
    m.above = pyo.Constraint(
        range(2), rule=lambda m, k: m.worst >= m.x[k] + m.x[k + 1] + m.x[k + 2]
    )
    m.cost.expr = m.worst * m.x[0] + m.worst
    with pytest.raises(InputError, match=r"^worst: .*above.*one side only.*fix it"):
        extracted_model(m)
    m.worst.fix(10)
    assert solve(m, "enumerate").status == "optimal"


@pytest.mark.parametrize(
    "objective", [lambda w: sum(w[i] * w[j] for i, j in PAIRS), lambda w: w[0]]
)
def test_continuous_weights(objective):
    m = pyo.ConcreteModel()
    m.weight = pyo.Var(N, bounds=(0, 1))
    m.invested = pyo.Constraint(expr=sum(m.weight.values()) == 1)
    m.cost = pyo.Objective(expr=objective(m.weight))
    with pytest.raises(InputError, match=r"^weight\[0\]: is continuous"):
        extracted_model(m)
    m.held = pyo.Var(N, domain=pyo.Binary)
    m.few = pyo.Constraint(expr=sum(m.held.values()) <= 2)
    m.only_held = pyo.Constraint(N, rule=lambda m, i: m.weight[i] <= m.held[i])
    with pytest.raises(InputError, match=r"^weight\[.*continuous.*amount times a binary"):
        extracted_model(m)
    m.equal = pyo.Constraint(N, rule=lambda m, i: m.weight[i] == m.held[i] / 2)
    assert solve(m, "enumerate").status == "optimal"
