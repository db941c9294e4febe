"""What a solve tells its user: several solutions, the clash, the running bound, and counts."""

import io
import itertools
import pickle

import pyomo.environ as pyo
import pytest
from pyomo.contrib.solver.common.factory import SolverFactory as NewFactory
from pyomo.contrib.solver.common.util import NoOptimalSolutionError

from permopt_models import InputError, conflict, solve
from permopt_models.algebraic import clashes
from permopt_models.plugin.solver import interface
from support import pyomo_kinds as kinds
from support.pyomo_models import small

classic = pyo.SolverFactory("transposition", options={"threads": 1})
new = NewFactory("transposition", threads=1)


def at_most_two():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(4), domain=pyo.Binary)
    m.few = pyo.Constraint(expr=sum(m.x.values()) <= 2)
    m.cost = pyo.Objective(expr=sum((i + 1) * x for i, x in m.x.items()) - 4 * m.x[0] * m.x[1])
    return m


def two_to_a_room():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(4), range(3), domain=pyo.Binary)
    m.once = pyo.Constraint(range(4), rule=lambda m, i: sum(m.x[i, :]) == 1)
    m.room = pyo.Constraint(range(3), rule=lambda m, k: sum(m.x[:, k]) <= 2)
    pairs = itertools.product(itertools.combinations(range(4), 2), range(3))
    shared = sum((i + j) * m.x[i, k] * m.x[j, k] for (i, j), k in pairs)
    m.cost = pyo.Objective(expr=shared + sum(i * k * x for (i, k), x in m.x.items()))
    return m


def point(m):
    return tuple(x.value for x in m.x.values())


@pytest.mark.parametrize(
    ("build", "points"),
    [
        (at_most_two, list(itertools.product((0, 1), repeat=4))),
        (two_to_a_room, list(kinds.placements(4, 3))),
    ],
)
def test_the_k_best_differ_in_the_variables_and_not_in_padding_or_slots(build, points):
    m, found = build(), {}
    best = kinds.enumerated(m, list(m.x.values()), points)[:4]
    results = new.solve(m, solver_options={"solutions": 4})
    for rank in results.solution_loader.get_solution_ids():
        results.solution_loader.solution(rank).load_vars()
        found[point(m)] = pyo.value(m.cost)
    assert list(found.values()) == results.extra_info.objectives == best


def test_more_solutions_than_exist_is_still_a_proof():
    results = classic.solve(at_most_two(), options={"solutions": 50}, load_solutions=False)
    assert (len(results.solution), pyo.check_optimal_termination(results)) == (11, True)


def test_the_classic_interface_selects_among_its_solutions():
    m = at_most_two()
    classic.solve(m, options={"solutions": 3})
    assert (len(m.solutions), pyo.value(m.cost)) == (3, -1)
    m.solutions.select(2)
    assert point(m) == (1, 0, 0, 0)
    m.solutions.load_from(classic.solve(m, options="solutions=3", load_solutions=False), select=1)
    assert point(m) == (0, 0, 0, 0)
    m.solutions.load_from(classic.solve(m, options="solutions=3", load_solutions=False))
    assert pyo.value(m.cost) == -1


def test_a_list_that_was_cut_short_is_no_proof():
    rounds = iter([None, 0])

    def hurried(model, **arguments):
        return solve(model, **arguments | {"time_limit": next(rounds)})

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(interface, "solve", hurried)
        results = classic.solve(two_to_a_room(), options={"solutions": 2})
    assert results.solver.termination_condition == pyo.TerminationCondition.maxTimeLimit


@pytest.mark.parametrize("count", [0, 1.5, "many"])
def test_a_bad_number_of_solutions(count):
    with pytest.raises(InputError, match="solutions"):
        classic.solve(at_most_two(), options={"solutions": count})


def clash_in_x(m):
    m.idle = pyo.Constraint(expr=m.x[2] + m.x[3] <= 20)
    m.heavy = pyo.Constraint(expr=m.x[0] + m.x[1] >= 10)
    m.x[0].setub(2)
    m.x[3].setlb(2)


def clash_of_products(m):
    m.rules = pyo.Constraint(range(2), rule=lambda m, i: m.x[2 * i] * m.x[2 * i + 1] <= 5)
    m.cut = pyo.Constraint(expr=m.order.y[0, 1] + m.order.y[2, 1] <= 1)


def clash_of_sizes(m):
    m.many = pyo.Constraint(expr=sum(m.x.values()) >= 3)


def clash_of_fixings(m):
    m.idle = pyo.Constraint(expr=m.x[3, 0] + m.x[2, 1] <= 1)
    m.together = pyo.Constraint(expr=m.x[0, 0] == m.x[1, 0])
    m.x[0, 0].fix(1)
    m.x[2, 0].fix(1)


@pytest.mark.parametrize(
    ("build", "change", "names"),
    [
        (small, clash_in_x, {"heavy", "x[0]"}),
        (small, clash_of_products, {"rules[0]", "rules[1]"}),
        (at_most_two, clash_of_sizes, {"few", "many"}),
        (two_to_a_room, clash_of_fixings, {"together", "x[0,0]", "x[2,0]"}),
    ],
)
def test_an_infeasible_model_names_what_clashes(build, change, names):
    m, log = build(), io.StringIO()
    assert conflict(m, threads=1) == []
    change(m)
    assert {component.name for component in conflict(m, threads=1)} == names
    message = classic.solve(m, tee=log).solver.termination_message
    assert message in log.getvalue()
    assert all(name in message for name in names)
    results = new.solve(m, raise_exception_on_nonoptimal_result=False)
    assert set(results.extra_info.conflict) == names
    with pytest.raises(NoOptimalSolutionError, match="cannot all hold"):
        new.solve(m)


def test_the_sums_that_take_part_are_named_too():
    m = at_most_two()
    m.needs = pyo.Constraint(expr=m.x[0] + 2 * m.x[1] + m.x[2] >= 4)
    assert classic.solve(m).solver.termination_message == "infeasible: needs cannot hold, given few"


def test_the_proof_stands_when_there_is_no_time_to_name_the_clash(monkeypatch):
    def out_of_time(*_):
        raise TimeoutError

    monkeypatch.setattr(clashes, "_conflict", out_of_time)
    clash_in_x(m := small())
    solver = classic.solve(m).solver
    assert solver.termination_condition == pyo.TerminationCondition.infeasible
    assert "cut short" in solver.termination_message


def test_the_log_shows_the_bound_between_improvements(monkeypatch):
    def ticking(model, progress, **arguments):
        result = solve(model, "enumerate", **arguments | {"callback": None})
        progress(result)
        return result

    monkeypatch.setattr(interface, "solve", ticking)
    assert new.solve(small()).solver_log.count("bound -546  gap 0.00%") == 2


def test_results_carry_counts_and_timing():
    results = pickle.loads(pickle.dumps(classic.solve(small())))
    problem = results.problem
    assert (problem.number_of_variables, problem.number_of_constraints) == (20, 12)
    assert (problem.number_of_binary_variables, problem.number_of_continuous_variables) == (16, 4)
    assert results.timing_info["wall_time"] >= results.timing_info["solve_time"] > 0
    results.write(ostream=(text := io.StringIO()))
    assert "Number of variables: 20" in text.getvalue()
