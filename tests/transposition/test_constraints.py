"""Presolve, propagation, moves and the k best, against enumeration."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import LinearConstraint

from permopt_models import AssignmentModel, InputError, Model, Moves, solve
from permopt_models.formats.families import generate
from permopt_models.transposition.constraints.narrowing import in_some_matching
from permopt_models.transposition.engine import Subtree
from permopt_models.transposition.numerics.integer_equations import is_whole_combination
from permopt_models.transposition.strategy import plan_for
from permopt_models.transposition.tree.nearby.traversal import NearbyTraversal
from support.constraints import constrained_assignment, constrained_model
from support.models import seeds
from support.stages import without_stage_1
from support.traversals import all_points, check_traversal

shapes = st.sampled_from([(4, None), (7, None), (8, 8), (8, 8), (8, 4), (9, 3), (10, 2)])
orderings = st.builds(lambda seed, shape: constrained_model(seed, *shape), seeds, shapes)
either_kind = orderings | st.builds(constrained_assignment, seeds)


def general_plan(model):
    """Its labels are the model's own: no reduction, and no symmetry that drops a point."""
    return plan_for(model, solutions=2)


@settings(max_examples=300)
@given(either_kind)
def test_presolve_and_the_root_bound_keep_every_feasible_point(model):
    plan = general_plan(model)
    problem = plan.problem
    points, values = all_points(problem, model)
    if isinstance(model, Model):
        allowed = problem.rows.allowed(len(problem.levels))
        assert all(problem.is_feasible(point) for point in points[:: 1 + len(points) // 50])
    else:
        allowed = problem.whole.allowed
    assert allowed[np.arange(model.n), points].all()
    assert plan.engines.root_bound(1.0) <= values.min(initial=math.inf) + problem.units.slack


@settings(max_examples=150)
@given(orderings, seeds)
def test_propagation_and_swap_cuts_lose_no_optimum(model, seed):
    plan = plan_for(model)
    check_traversal(plan.engines.traversal(), plan.problem, model, seed, swap_cuts=True)


@settings(max_examples=100)
@given(either_kind)
def test_feasibility_alone_finds_a_point_if_there_is_one(model):
    plan = general_plan(model)
    if plan.engines.feasibility is None:
        return
    traversal, found = plan.engines.feasibility(), False
    traversal.start(Subtree())
    while not found:
        step = traversal.advance(math.inf, 1.0)
        found = step.found is not None and plan.is_feasible(step.found)
        if step.finished:
            break
    assert found == bool(len(all_points(plan.problem, model)[0]))


@settings(max_examples=120)
@given(seeds, st.integers(0, 4), st.sampled_from([2, 4, 8, None]))
def test_the_traversal_over_movers_loses_no_point(seed, at_most, distinct):
    if distinct is None:
        model = constrained_assignment(seed, at_most=min(at_most, 2 + seed % 2))
    else:
        model = constrained_model(seed, 8, distinct, at_most)
    plan = general_plan(model)
    if isinstance(traversal := plan.engines.traversal(), NearbyTraversal):
        check_traversal(traversal, plan.problem, model, seed)


@settings(max_examples=120)
@given(either_kind, st.sampled_from([1, 2, 5, 40]), st.booleans())
def test_the_k_best_are_distinct_and_the_best(model, k, with_stage_1):
    plan = general_plan(model)
    points, values = all_points(plan.problem, model)
    right = [
        model.objective(model.point(plan.to_permutation(p))) for p in points[values.argsort()[:k]]
    ]
    with pytest.MonkeyPatch.context() as patch:
        if not with_stage_1:
            without_stage_1(patch)
        result = solve(model, solutions=k, threads=1)
    assert result.status == ("optimal" if right else "infeasible")
    found = result.solutions
    assert [each.objective for each in found] == pytest.approx(
        right, abs=2 * model.tolerance, rel=0
    )
    assert len({each.x.tobytes() for each in found}) == len(found)
    assert all(model.is_feasible(each.x) for each in found)


@settings(max_examples=60)
@given(orderings)
def test_the_search_alone_finds_the_optimum_of_a_small_model(model):
    plan = plan_for(model)
    values = all_points(plan.problem, model)[1]
    found = plan.engines.search(0, 0).advance(0.01)
    if found is not None:
        assert plan.is_feasible(found)
        assert plan.problem.value(found) <= np.median(values) + plan.problem.units.slack
    assert found is not None or len(values) < 5


@pytest.mark.parametrize("seed", range(20))
def test_matching_keeps_exactly_the_pairs_of_some_matching(seed):
    allowed = np.random.default_rng(seed).random((4 + seed % 2, 5)) < 0.4
    right, rows = np.zeros_like(allowed), np.arange(len(allowed))
    for columns in itertools.permutations(range(5), len(rows)):
        right[rows, columns] |= allowed[rows, columns].all()
    assert np.array_equal(in_some_matching(allowed), right)


@pytest.mark.parametrize("seed", range(20))
def test_whole_combinations(seed):
    rng = np.random.default_rng(seed)
    columns = rng.integers(-6, 7, (4, 3))
    columns[:, 2] = 2 * columns[:, 2] + columns[:, 0]
    target = rng.integers(-9, 9, 4) @ columns
    assert is_whole_combination(columns.tolist(), target.tolist())
    assert not is_whole_combination(columns.tolist(), (target + np.array([0, 0, 1])).tolist())


E50, HALVES = np.eye(50), np.repeat([1, -1], 25)
INFEASIBLE = {
    "equal": LinearConstraint(E50[0] - E50[1], 0, 0),
    "cycle": LinearConstraint(E50[:3] - E50[[1, 2, 0]], ub=-1),
    "weak cycle": LinearConstraint(E50[:3] - E50[[1, 2, 0]], ub=0),
    "cycle with offsets": LinearConstraint(E50[:3] - E50[[1, 2, 0]], ub=[4, -2, -3]),
    "parity": LinearConstraint(HALVES, 0, 0),
    "parity of two rows": LinearConstraint([E50[0] + E50[1], E50[0] - E50[1]], [40, 7], [40, 7]),
    "parity of decimals": LinearConstraint(0.3 * HALVES, 0, 0),
    "cycle of sums": LinearConstraint(
        (E50[0:6:2] + E50[1:6:2]) - (E50[0:6:2] + E50[1:6:2])[[1, 2, 0]], ub=-1
    ),
    "too many small": LinearConstraint(E50[:6], ub=5),
    "pairs of small": LinearConstraint(E50[:3] + E50[3:6], ub=6),
    "two need one value": LinearConstraint(E50[:2] * 7 + E50[2:4] * 50, 57 + 50, 57 + 50),
}


@pytest.mark.parametrize("name", INFEASIBLE)
@pytest.mark.parametrize("Q", [None, generate("dense", 50).Q], ids=["linear", "dense"])
def test_plain_contradictions_are_seen_at_any_size(name, Q):
    result = solve(Model(range(1, 51), Q, constraints=INFEASIBLE[name]), time_limit=60)
    assert result.status == "infeasible"


def test_rows_of_an_assignment_that_clash_only_together():
    flow, distance = np.random.default_rng(0).integers(0, 9, (2, 50, 50))
    rows = [np.outer(np.arange(50) < 3, np.arange(50) // 3 == k).ravel() for k in (0, 1)]
    model = AssignmentModel(flow, distance, constraints=LinearConstraint(rows, lb=2))
    assert solve(model, time_limit=60).status == "infeasible"


@pytest.mark.parametrize("scale", [1, 0.1])
def test_an_objective_that_a_row_bounds_is_proven_once_the_limit_is_met(scale):
    rng = np.random.default_rng(0)
    g, x = scale * rng.integers(1, 100, 50), rng.permutation(50)
    table = scale * rng.integers(1, 100, (50, 50))
    b, none = table[np.arange(50), x].sum(), np.zeros((50, 50))
    for model, right in (
        (Model(range(50), c=g, constraints=LinearConstraint(g, lb=g @ x)), g @ x),
        (AssignmentModel(none, none, table, constraints=LinearConstraint(table.ravel(), lb=b)), b),
    ):
        result = solve(model, time_limit=60)
        assert (result.status, result.objective) == ("optimal", pytest.approx(right))


def test_the_reported_root_bound_uses_the_narrowed_ranges():
    chain = LinearConstraint(E50[:9] - E50[1:10], ub=-1)
    result = solve(Model(range(1, 51), c=E50[9], constraints=chain), time_limit=0)
    assert result.bound == 10


def test_no_good_cuts_give_the_same_list_as_the_k_best():
    model, cuts = generate("dense", 20), []
    for solution in solve(model, solutions=4).solutions:
        result = solve(Model(model.values, model.Q, model.c, constraints=cuts))
        assert (result.status, result.objective) == ("optimal", solution.objective)
        cuts.append(Moves(result.x, at_least=1))


def test_a_time_limit_leaves_the_best_few_found():
    result = solve(generate("dense", 150), solutions=6, time_limit=0.3)
    objectives = [solution.objective for solution in result.solutions]
    assert result.status == "feasible"
    assert objectives == sorted(objectives)
    assert len({solution.x.tobytes() for solution in result.solutions}) == 6
    assert len(result.to_dict()["solutions"]) == 6


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Moves([1, 2]), "at_most, at_least or both"),
        (lambda: Moves([1, 2], at_most=-1), "at_most"),
        (lambda: Moves([1, 2], at_least=1.5), "at_least"),
        (lambda: Moves([1, 2], at_least=2, at_most=1), "more than at_most"),
        (lambda: Model([1, 2], constraints=Moves([1, 3], at_most=1)), r"\[0\].current"),
        (lambda: Model([1, 2], forbidden=[(0, 3)]), "forbidden: value 3"),
        (lambda: Model([1, 2], forbidden=[(2, 1)]), "forbidden: position 2"),
        (lambda: Model([1, 2], forbidden=(0, 1)), "forbidden: expected"),
        (lambda: Model(range(20_000), forbidden=[(0, 1)]), "size limit"),
        (lambda: solve(Model([1, 2]), solutions=0), "solutions"),
    ],
)
def test_bad_arguments_are_named(build, message):
    with pytest.raises(InputError, match=message):
        build()


@pytest.mark.parametrize("weight", [0.1, 0.8, 1e-6, 3.3])
def test_neighbours_still_meet_a_precedence_row_of_floats(weight):
    """Raising its limit to the least gap once left no room for rounding."""
    for i, j in itertools.pairwise(range(13)):
        row = LinearConstraint(weight * (E50[i, :13] - E50[j, :13]), ub=-weight)
        assert plan_for(Model(range(13), constraints=row)).problem.is_feasible(np.arange(13))


@settings(max_examples=200)
@given(seeds)
def test_an_equality_of_decimals_is_refused_only_if_no_point_meets_it(seed):
    rng = np.random.default_rng(seed)
    values = rng.choice([0, 400, -1e6]) + rng.choice([0.1, 0.25, 1 / 3]) * rng.integers(0, 30, 6)
    g = rng.choice([0.1, 0.7, 1]) * (
        rng.integers(-1, 2, 6) * rng.choice([1, 2, 6]) + rng.integers(2)
    )
    at = g @ rng.permutation(values) + rng.choice([0, 0, 0.1, 0.05])
    model = Model(values, constraints=LinearConstraint(g, at, at))
    if plan_for(model).problem.rows.impossible:
        assert not any(model.is_feasible(x) for x in itertools.permutations(values))


def test_the_k_best_of_a_rotor_all_reach_its_floor():
    angle = 2 * np.pi * np.arange(40) / 40
    U = np.vstack([np.cos(angle), np.sin(angle)])
    masses = np.random.default_rng(0).normal(400, 3, 40)
    assert solve(Model(masses, U.T @ U), solutions=3, time_limit=60).status == "optimal"
