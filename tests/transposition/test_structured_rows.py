"""The linear tree, the listing of compatible choices and the chains, each against enumeration."""

import itertools
import math

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import LinearConstraint, linprog

from benchmarks.campaign import short_rows
from benchmarks.duel_models import make
from permopt_models import AssignmentModel, Model, Status, solve
from permopt_models.transposition.assignment.constraints.linear_form import tables_of
from permopt_models.transposition.assignment.problem import assignment_problem
from permopt_models.transposition.engine import Subtree
from permopt_models.transposition.linear.seats import Seats
from permopt_models.transposition.linear.traversal import LinearTraversal
from permopt_models.transposition.ordering.linear_form import seats_of
from permopt_models.transposition.ordering.problem import ordering_problem
from permopt_models.transposition.strategy import plan_for
from permopt_models.transposition.subset.choice import BinaryProblem
from permopt_models.transposition.subset.exclusions.graph import Graph
from permopt_models.transposition.subset.exclusions.traversal import Listing, rank
from permopt_models.transposition.subset.items import Items
from permopt_models.transposition.subset.linear_form import ItemForm
from permopt_models.transposition.subset.search.strategies import search_plan
from permopt_models.transposition.tree.shared_race import Shares, with_traversal
from support.traversals import all_points, check_traversal

SEEDS = range(40)


def _subset(seed, every_point=False):
    """One in three has floats."""
    rng, unit = np.random.default_rng(seed), 1 if seed % 3 else 0.37
    case = short_rows.subset(rng, short_rows.items(rng))
    rows = [LinearConstraint(unit * g, unit * lb, unit * ub) for g, lb, ub in case.rows]
    model = Model(case.levels.repeat(case.room), unit * case.flow, case.linear, constraints=rows)
    return model, Items(BinaryProblem(ordering_problem(model, every_point)))


def _listing(items):
    return Listing(items, rank(items, Graph(items)))


def _linear(items):
    return LinearTraversal(ItemForm(items))


@pytest.mark.parametrize("new_traversal", [_listing, _linear])
def test_a_subset_keeps_its_optimum(new_traversal):
    for seed in SEEDS:
        model, items = _subset(seed)
        check_traversal(new_traversal(items), items.problem, model, seed)


@pytest.mark.parametrize("new_traversal", [_listing, _linear])
def test_for_the_k_best_every_point_under_the_cutoff_is_found(new_traversal):
    for seed in SEEDS[1::3]:
        model, items = _subset(seed, every_point=True)
        points, values = all_points(items.problem, model)
        cutoff, traversal, found = np.sort(values)[:8].max(initial=0), new_traversal(items), set()
        traversal.start(Subtree())
        while not (step := traversal.advance(cutoff, 1.0)).finished or step.found is not None:
            found.add(None if step.found is None else step.found.tobytes())
        assert found - {None} == {point.tobytes() for point in points[values <= cutoff]}


def test_a_race_keeps_the_optimum_whoever_leads():
    for seed, share in zip(SEEDS[:12], itertools.cycle([0.2, 0.8]), strict=False):
        model, items = _subset(seed)
        engines = plan_for(model).engines._replace(traversal=lambda items=items: _linear(items))
        shares = Shares(share, 1 - share, head_start=0.0)
        raced = with_traversal(engines, "", lambda items=items: _listing(items), print, shares)
        check_traversal(raced.traversal(), items.problem, model, seed)


def _linear_assignment(seed):
    """With twin sites, spare sites and forbidden pairs."""
    rng = np.random.default_rng(seed)
    n, kind = 4 + seed % 2, np.append(rng.integers(4, size=4), [0, 1])
    cost, G = rng.integers(9, size=(n, 4))[:, kind], rng.integers(-3, 9, (2, n, 4))[:, :, kind]
    at = G[:, range(n), rng.permutation(6)[:n]].sum(axis=1)
    rows = LinearConstraint(G.reshape(2, -1), [at[0], -np.inf], [at[0] + seed % 3, at[1]])
    zeros, cost = (np.zeros((n, n)), np.zeros((6, 6))), cost * (1 if seed % 4 else 0.37)
    return AssignmentModel(*zeros, cost, forbidden=[(0, 1)] * (seed % 5 == 0), constraints=rows)


def test_a_linear_assignment_keeps_its_optimum():
    for seed in SEEDS[:12]:
        problem = assignment_problem(model := _linear_assignment(seed))
        seats = Seats(problem, tables_of(problem.whole, False), problem.whole.is_feasible)
        check_traversal(LinearTraversal(seats), problem, model, seed)


def test_a_linear_ordering_keeps_its_optimum():
    for seed in SEEDS[:15]:
        rng = np.random.default_rng(seed)
        values, G = (
            rng.permutation([0, 1, 3, *rng.integers(6, size=3)]),
            rng.integers(-4, 5, (2, 6)),
        )
        values = values * (1 if seed % 3 else 0.37)
        rows = LinearConstraint(G, [(G @ values)[0] - seed % 2, -np.inf], G @ values)
        model = Model(values, np.diag(rng.integers(3, size=6)), rng.integers(9, size=6), 0, rows)
        problem = ordering_problem(model)
        check_traversal(LinearTraversal(seats_of(problem)), problem, model, seed)


@pytest.mark.parametrize("duel", ["cover:60", "quotas:40", "budgets:50"])
def test_the_root_has_the_bound_of_the_linear_relaxation(duel):
    model, program = make(duel.split(":")[0], int(duel.split(":")[1]))
    A, lb, ub = program.stacked()
    limits = np.append(ub, -lb)
    sides = sparse.vstack([A, -A], format="csr")[np.isfinite(limits)]
    right = linprog(program.cost, sides, limits[np.isfinite(limits)], bounds=(0, 1)).fun
    items = Items(BinaryProblem(ordering_problem(model)))
    traversal = _linear(items)
    traversal.start(Subtree())
    traversal.advance(math.inf, 1e-9)
    units = items.problem.units
    assert units.constant + units.scale * traversal.lowest_bound() == pytest.approx(right, abs=0.3)


def test_chains_reach_the_optimum_and_keep_their_sums():
    for seed in SEEDS:
        model, items = _subset(seed)
        if len(values := all_points(items.problem, model)[1]):
            found = search_plan(items, items.at_root).search(seed, 0).advance(0.004)
            assert items.problem.is_feasible(found)
            assert items.problem.value(found) == pytest.approx(values.min())


def test_idle_positions_are_found_behind_centering_and_presolve():
    """The median gain, and the row's most common entry, are taken off every position."""
    c, row = [*range(5, 12), 0, 0, 0], LinearConstraint([1] * 6 + [3] + [0] * 3, ub=4)
    items = Items(BinaryProblem(ordering_problem(Model([1] * 4 + [0] * 6, None, c, 0, row))))
    assert items.idle.tolist() == [7, 8, 9]
    assert (items.at_root.least, items.at_root.most) == (1, 4)


@pytest.mark.parametrize(
    ("shape", "n", "optimum"), [("rivals", 400, -8301), ("cover", 300, 1132), ("quotas", 200, 808)]
)
def test_duels_are_proven_in_few_nodes(shape, n, optimum):
    """The optima are those of HiGHS."""
    result = solve(make(shape, n)[0], threads=1)
    assert (result.status, result.objective) == (Status.OPTIMAL, optimum)
    assert result.nodes < 50_000
