"""Minimax variables, absolute deviations and rows over products, which are solved in rounds."""

import itertools

import numpy as np
import pyomo.environ as pyo
import pytest

from permopt_models import InputError, conflict, read, solve
from permopt_models.algebraic.solving import rounds
from permopt_validators import check
from support.pyomo_models import small, violated

AT, LOADS = [0, 2, 3, 7, 11, 12], [3.1, 4.7, 5.2, 8.9, 9.4]


def dispersion():
    m = pyo.ConcreteModel()
    m.take, m.gap = pyo.Var(range(6), domain=pyo.Binary), pyo.Var(domain=pyo.NonNegativeReals)
    m.three = pyo.Constraint(expr=sum(m.take.values()) == 3)
    m.apart = pyo.Constraint(
        list(itertools.combinations(range(6), 2)),
        rule=lambda m, i, j: m.gap <= AT[j] - AT[i] + 12 * (2 - m.take[i] - m.take[j]),
    )
    m.goal = pyo.Objective(expr=m.gap, sense=pyo.maximize)
    return m, 5


def halves():
    m = pyo.ConcreteModel()
    m.left, m.off = pyo.Var(range(5), domain=pyo.Binary), pyo.Var()
    excess = sum(load * m.left[i] for i, load in enumerate(LOADS)) - 15.65
    m.sides = pyo.Constraint([1, -1], rule=lambda m, sign: m.off >= sign * excess)
    m.goal = pyo.Objective(expr=m.off)
    return m, min(abs(np.dot(LOADS, x) - 15.65) for x in itertools.product((0, 1), repeat=5))


def friends(domain=pyo.Binary, least=2):
    """Three tables of two. Friends must sit together, though that costs."""
    m, guests, tables = pyo.ConcreteModel(), range(6), range(3)
    cost = {(0, 1): 4, (1, 2): 1, (2, 3): 2, (0, 5): 7}
    m.sits, m.both = (
        pyo.Var(guests, tables, domain=pyo.Binary),
        pyo.Var(list(cost), tables, domain=domain),
    )
    m.once = pyo.Constraint(guests, rule=lambda m, g: sum(m.sits[g, :]) == 1)
    m.room = pyo.Constraint(tables, rule=lambda m, t: sum(m.sits[:, t]) <= 2)
    m.link = pyo.ConstraintList()
    for (a, b, t), z in m.both.items():
        for row in (z >= m.sits[a, t] + m.sits[b, t] - 1, z <= m.sits[a, t], z <= m.sits[b, t]):
            m.link.add(row)
    m.some = pyo.Constraint(expr=sum(m.both.values()) >= least)
    m.goal = pyo.Objective(expr=sum(cost[a, b] * z for (a, b, _), z in m.both.items()))
    return m, 6


def friends_by_cuts():
    return friends(pyo.UnitInterval)


def quadratic_plus_largest():
    m = small()
    m.worst = pyo.Var(domain=pyo.Integers)
    m.above = pyo.Constraint(
        range(2), rule=lambda m, k: 2 * m.worst >= m.x[k] + m.x[k + 1] + 3 * m.x[k + 2]
    )
    m.cost.deactivate()
    m.goal = pyo.Objective(expr=m.x[0] * m.x[3] + m.x[1] * m.x[2] + 2 * m.worst)
    return m, min(
        a * d + b * c + 2 * -(-max(a + b + 3 * c, b + c + 3 * d) // 2)
        for a, b, c, d in itertools.permutations((1, 2, 4, 7))
    )


MODELS = [dispersion, halves, friends, friends_by_cuts, quadratic_plus_largest]


@pytest.mark.parametrize("build", MODELS)
def test_the_optimum_with_true_bounds_on_the_way(build, tmp_path):
    (m, right), states = build(), []
    result = solve(m, threads=1, callback=states.append)
    assert (result.status, result.proved_by, violated(m)) == ("optimal", "transposition", [])
    assert (result.objective, result.bound, pyo.value(m.goal)) == pytest.approx([right] * 3)
    assert all(int(m.goal.sense) * (state.bound - right) <= 1e-9 for state in states)
    assert states[-1].objective == result.objective

    m.write(str(tmp_path / "model.lp"))
    result = solve(model := read(tmp_path / "model.lp"), threads=1)
    assert (result.status, result.objective) == ("optimal", pytest.approx(right))
    assert check(model, result.x, result.objective)


def test_a_deviation_that_is_exactly_at_its_limit():
    m = small([1.75, 1.75, 1.75], [[0]])
    m.up, m.down = (pyo.Var(domain=pyo.NonNegativeReals) for _ in range(2))
    total = 6.7 * m.x[0] + 3.8 * m.x[1] + 7.64 * m.x[2]
    m.parts = pyo.Constraint(expr=m.up - m.down == total - 31.745 + 5.26)
    m.near = pyo.Constraint(expr=m.up + m.down <= 5.26)
    assert solve(m, "enumerate").status == "optimal"


def test_a_row_that_does_not_bind_takes_one_round():
    m, _ = friends(least=1)
    m.goal.sense = pyo.maximize
    log = pyo.SolverFactory("permopt").solve(m, threads=1)
    assert (pyo.value(m.goal), log.solver.proved_by) == (9, "transposition")


@pytest.mark.parametrize(
    ("options", "reason"),
    [({"time_limit": 0}, "time_limit"), ({"callback": lambda _: True}, "callback"),
     ({"gap": 1}, "gap_reached"), ({"prove": False}, "finished")],
)  # fmt: skip
def test_a_solve_that_is_stopped_claims_no_proof(options, reason):
    m, right = halves()
    result = solve(m, threads=1, start=[0] * 5, **options)
    assert (result.status, result.stop_reason, violated(m)) == ("feasible", reason, [])
    assert result.bound <= right <= result.objective + 1e-9


def test_ctrl_c_between_rounds_keeps_the_best(monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(rounds.Cuts, "cut_off", interrupted)
    result = solve(halves()[0], "enumerate")
    assert (result.status, result.stop_reason) == ("feasible", "interrupted")


def test_what_needs_one_model_says_so(tmp_path):
    with pytest.raises(InputError, match=r"checkpoint: .*in rounds"):
        solve(halves()[0], checkpoint=tmp_path / "saved")
    m, _ = friends(pyo.UnitInterval, least=3)
    m.sits[0, 0].fix(1)
    m.sits[5, 0].fix(0)
    solver = pyo.SolverFactory("transposition").solve(m, threads=1).solver
    assert (solver.termination_condition, "some" in solver.termination_message) == (
        "infeasible",
        True,
    )
    with pytest.raises(InputError, match="cannot be narrowed down"):
        conflict(m, threads=1)
