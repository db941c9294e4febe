"""The bound on binaries under rows, against enumeration."""

import itertools
import math

import numpy as np
import pytest

from permopt_models import solve
from permopt_models.transposition.engine import FREE
from permopt_models.transposition.lifting.binaries import Binaries
from permopt_models.transposition.lifting.rows import BinaryRows
from permopt_models.transposition.numerics.semidefinite import bounding
from permopt_models.transposition.numerics.semidefinite.bounding import Bounding
from permopt_models.transposition.ordering.problem import ordering_problem
from permopt_models.transposition.subset.choice import BinaryProblem
from permopt_models.transposition.subset.semidefinite import elimination
from permopt_models.transposition.subset.semidefinite.lifting import SubsetLifting
from permopt_models.transposition.subset.semidefinite.listing_budget import ListingBudget
from support.binaries import KINDS, binary_model, choices, one_of_three, orders, totals
from support.stages import without_stage_1
from support.subsets import by_semidefinite
from support.traversals import check_traversal

POINTS = np.array(list(itertools.product((0, 1), repeat=9)))


def random_rows(rng):
    """Short and long ones, around a hidden point; equations, ranges and single limits."""
    G = rng.integers(-2, 4, (6, 9)) * (rng.random((6, 9)) < rng.choice([0.25, 0.3, 0.9], (6, 1)))
    G = G * rng.choice([1.0, 2.0**-40, 1e9], (6, 1))
    activity, unit = G @ POINTS[rng.integers(len(POINTS))], np.abs(G).max(axis=1)
    below, above = rng.choice([0, 1, 1, 1e6], (2, 6)) * unit
    return G, activity - below, activity + above


def feasible(G, lower, upper):
    return POINTS[np.all((lower <= POINTS @ G.T) & (upper >= POINTS @ G.T), axis=1)]


def finish(steps):
    try:
        while True:
            next(steps)
    except StopIteration as end:
        return end.value


def test_tight_cuts_are_tight_and_propagation_keeps_every_point():
    cuts = forced = 0
    for seed in range(150):
        rng = np.random.default_rng(seed)
        data = random_rows(rng)
        rows, points = BinaryRows(*data, total=None), feasible(*data)
        z, tight = np.column_stack([2 * points - 1, np.ones(len(points))]), rows.tight
        corner = z[:, tight["i"]]
        left, right = (
            corner + tight["sj"] * z[:, tight["j"]],
            corner + tight["sk"] * z[:, tight["k"]],
        )
        assert not np.any(left * right)
        given = np.where(rng.random(9) < 0.3, rng.integers(2, size=9), FREE)
        inside, fixed = points[np.all((points == given) | (given == FREE), axis=1)], given.copy()
        assert rows.propagate(fixed) or not len(inside)
        assert np.all((inside == fixed) | (fixed == FREE))
        cuts, forced = cuts + len(tight), forced + np.sum(fixed != given) * bool(len(inside))
    assert cuts > 500
    assert forced > 50


def test_bounds_are_valid_and_close_and_settle_no_wanted_sign(monkeypatch):
    monkeypatch.setattr(bounding, "_SHARE_WORTH_SETTLING", 0.0)
    close = settled = slacks = 0
    for seed in range(60):
        rng = np.random.default_rng(seed)
        data, Q, c = random_rows(rng), rng.normal(size=(9, 9)), rng.normal(size=9)
        points, start = feasible(*data), None
        values = np.sum((points @ (Q + Q.T) + c) * points, axis=1) + 5
        binaries = Binaries(Q + Q.T, c, 5.0, BinaryRows(*data, total=None))
        for _ in range(2):  # the second has the products of the rows that bound the first
            relaxation = binaries.relaxation(np.full(9, FREE), start)
            cutoff = np.sort(values)[:3][-1]
            work = Bounding(relaxation, lambda cutoff=cutoff: cutoff + 1e-9)
            list(work.run(for_its_own_sake=True))
            assert work.bound - binaries.rounding <= values.min()
            vectors, labels = finish(work.settled_signs())
            assert np.all(points[values <= cutoff][:, vectors] == labels)
            start = relaxation.warm_start()
        close += work.bound > values.min() - 0.5
        settled, slacks = settled + len(vectors), slacks + len(start.slack_rows)
    assert close > 25
    assert min(settled, slacks) > 20


def test_any_multipliers_give_a_valid_bound_or_none():
    bounds = 0
    for seed in range(40):
        rng = np.random.default_rng(seed)
        data, Q = random_rows(rng), rng.integers(-3, 4, (9, 9)) * 1.0
        points = feasible(*data)
        binaries = Binaries(Q + Q.T, np.zeros(9), 0.0, BinaryRows(*data, total=None))
        relaxation = binaries.relaxation(np.full(9, FREE), None)
        list(Bounding(relaxation, lambda: math.inf).climb(for_its_own_sake=True))
        relaxation.cuts["weight"] *= rng.choice([0, 1, 3], len(relaxation.cuts))
        relaxation.iterate.diagonal[:9] += rng.choice([0, 1, np.nan], p=[0.4, 0.5, 0.1])
        for shift in (0.0, 1.0, 30.0):
            bound = finish(relaxation.safe_bound(shift)).value - binaries.rounding
            assert bound <= np.sum(points @ (Q + Q.T) * points, axis=1).min()
            bounds += bound > -math.inf
    assert bounds > 30


@pytest.mark.parametrize("kind", KINDS)
def test_the_tree_loses_no_optimum(kind, monkeypatch):
    monkeypatch.setattr(elimination, "MOST_ENTRIES", 0)
    for seed in range(8):
        model = binary_model(kind, seed)
        problem = ordering_problem(model)
        check_traversal(by_semidefinite(problem, listing_effort=0.0), problem, model, seed)


def test_elimination_loses_no_optimum_and_declines_other_rows():
    taken = dict.fromkeys(KINDS, 0)
    for kind, seed in itertools.product(KINDS, range(10)):
        model = binary_model(kind, seed)
        problem = ordering_problem(model)
        binary = BinaryProblem(problem)
        if elimination.elimination_for(binary, SubsetLifting(binary)):
            check_traversal(by_semidefinite(problem, listing_effort=0.0), problem, model, seed)
            taken[kind] += 1
    assert min(taken[choices], taken[one_of_three]) > 2
    assert taken[orders] == taken[totals] == 0


@pytest.mark.parametrize("kind", KINDS)
def test_the_best_few_count_the_points_that_differ_only_in_fillers(kind, monkeypatch):
    model = binary_model(kind, 9)
    expected = [each.objective for each in solve(model, "enumerate", solutions=6).solutions]
    without_stage_1(monkeypatch)
    monkeypatch.setattr(ListingBudget, "budget", lambda *_: 0.0)
    result = solve(model, solutions=6, threads=2)
    assert [each.objective for each in result.solutions] == pytest.approx(expected)
