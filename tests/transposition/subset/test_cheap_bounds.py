"""Tangents and flows keep the traversal's promise, alone and in a race, with stage 1 off."""

import math
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings

from permopt_models import Model
from permopt_models.transposition.engine import Subtree
from permopt_models.transposition.numerics import cholesky
from permopt_models.transposition.numerics.convex_shift import uniform_shift, verified
from permopt_models.transposition.ordering.problem import ordering_problem
from permopt_models.transposition.subset.engines import Bounds
from permopt_models.transposition.tree import best_first
from permopt_models.transposition.tree.race import Race
from support.models import random_model, seeds
from support.subsets import by_flows, by_semidefinite, by_tangents
from support.traversals import all_points, check_traversal
from support.two_values import awkward_model, convex_model, cut_model, symmetric_model


def small_model(seed):
    return random_model(seed, n=2 + seed % 10, distinct=2)


def racing(problem):
    """With hardly any head start."""
    return Race(by_flows(problem), by_semidefinite(problem), 4e-7)


def result_of(steps):
    try:
        while True:
            next(steps)
    except StopIteration as stop:
        return stop.value


def points_found(traversal, problem, cutoff, lowering=False):
    found, waiting = [], [Subtree()]
    while waiting:
        traversal.start(waiting.pop())
        for _ in range(200):
            step = traversal.advance(cutoff, 1e-4)
            if step.found is not None:
                found.append(step.found)
                value = problem.value(step.found) - problem.units.step - problem.units.slack
                cutoff = min(cutoff, value) if lowering else cutoff
            if step.finished:
                break
        waiting += traversal.remaining()
    return found


CASES = [
    (by_tangents, convex_model),
    (by_tangents, partial(awkward_model, n=8)),
    (by_tangents, partial(symmetric_model, n=8)),
    (by_tangents, small_model),
    (by_flows, cut_model),
    (racing, cut_model),
]


@pytest.mark.parametrize(("traversal", "make"), CASES)
@settings(max_examples=25)
@given(seed=seeds)
def test_the_optimum_is_kept(seed, traversal, make):
    model = make(seed)
    problem = ordering_problem(model)
    check_traversal(traversal(problem), problem, model, seed)


@pytest.mark.parametrize(("traversal", "make"), [CASES[0], *CASES[-2:]])
@pytest.mark.parametrize("seed", range(12))
def test_every_point_under_the_cutoff_is_found(seed, traversal, make):
    model = make(seed, n=10)
    problem = ordering_problem(model, every_point=True)
    points, values = all_points(problem, model)
    last = np.sort(values)[:8].max(initial=-math.inf)
    found = points_found(traversal(problem), problem, last + problem.units.slack)
    assert {p.tobytes() for p in points[values <= last]} <= {p.tobytes() for p in found}


@pytest.mark.parametrize("seed", range(8))
def test_a_full_queue_and_a_deep_dive_lose_nothing(seed, monkeypatch):
    monkeypatch.setattr(best_first, "MOST_QUEUED", 2)
    monkeypatch.setattr(best_first, "DEEPEST_LISTED", 1)
    for traversal, model in (
        (by_flows, cut_model(seed)),
        (by_tangents, awkward_model(seed, n=8)),
    ):
        problem = ordering_problem(model)
        check_traversal(traversal(problem), problem, model, seed)


@pytest.mark.parametrize(("traversal", "make"), [CASES[0], CASES[-2]])
@pytest.mark.parametrize("seed", range(6))
def test_agreement_with_the_semidefinite_bound_beyond_enumeration(seed, traversal, make):
    problem = ordering_problem(make(seed, n=28))
    ours, theirs = (
        min(map(problem.value, points_found(each, problem, math.inf, True)), default=math.inf)
        for each in (traversal(problem), by_semidefinite(problem))
    )
    assert ours == pytest.approx(theirs, rel=0, abs=2 * problem.units.slack)


@pytest.mark.parametrize("n", [5, 40, 150])
def test_a_shift_is_verified_only_if_it_makes_the_matrix_convex(n, monkeypatch):
    monkeypatch.setattr(cholesky, "_COLUMNS_PER_STEP", 16)
    Q = np.random.default_rng(n).normal(size=(n, n))
    Q += Q.T
    basis = np.linalg.svd(np.ones((1, n)))[2][1:]
    needed = -np.linalg.eigvalsh(basis @ Q @ basis.T)[0]
    assert result_of(verified(Q, np.full(n, needed - 1e-7))) is None
    assert result_of(verified(Q, np.full(n, needed + 1e-7))).min() > needed + 1e-7
    assert needed < result_of(uniform_shift(Q)).min() < 1.2 * needed


@pytest.mark.parametrize("make", [convex_model, cut_model, awkward_model, small_model])
@settings(max_examples=25)
@given(seed=seeds)
def test_root_bounds_are_valid(seed, make):
    model = make(seed)
    problem = ordering_problem(model)
    bound = Bounds(problem).root_tangent(lambda _: -math.inf, 10.0)
    assert -math.inf < bound <= all_points(problem, model)[1].min(initial=math.inf)


def test_one_of_two_complements_is_enough():
    ring = np.roll(np.eye(12, dtype=int), 1, axis=1)
    model = Model(np.arange(12) < 6, 2 * np.eye(12, dtype=int) - ring - ring.T)
    for every_point, expected in ((False, 6), (True, 12)):
        problem = ordering_problem(model, every_point)
        optimum = problem.value(problem.sorted_labels)
        found = points_found(by_flows(problem), problem, optimum)
        assert len({point.tobytes() for point in found}) == expected
