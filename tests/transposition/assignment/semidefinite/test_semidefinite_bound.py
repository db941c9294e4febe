"""The doubly nonnegative bound holds for any multipliers, and is strong for good ones."""

import math

import numpy as np
import pytest

from permopt_models import AssignmentModel
from permopt_models.models.rows import Constraint
from permopt_models.running.blas import one_blas_thread
from permopt_models.transposition.assignment.problem import assignment_problem
from permopt_models.transposition.assignment.semidefinite import safe_bound
from permopt_models.transposition.assignment.semidefinite.inequalities import inequalities_of
from permopt_models.transposition.assignment.semidefinite.lifting import equations_of, lifting_of
from permopt_models.transposition.assignment.semidefinite.relaxation import Relaxation
from permopt_models.transposition.assignment.tree.gilmore_lawler import rankings_of
from permopt_models.transposition.assignment.tree.orbits import no_symmetries
from permopt_models.transposition.assignment.tree.sampler import Sampler
from permopt_models.transposition.assignment.tree.traversal import AssignmentTraversal
from permopt_models.transposition.engine import Subtree
from support.assignments import qaplib_model, symmetric_model
from support.models import random_assignment_model
from support.traversals import all_points


@pytest.fixture(autouse=True)
def as_in_a_solve():
    with one_blas_thread():
        yield


def parts_of(problem):
    return problem, rankings_of(problem.free), no_symmetries(problem.free.sites)


def node_of(problem, fixed=()):
    return Sampler(*parts_of(problem)).look(Subtree(fixed), 2 * problem.free.magnitude + 1)


def outcome(work):
    try:
        while True:
            next(work)
    except StopIteration as end:
        return end.value


def small_cases(count):
    """Each with its root, and its feasible points as sites of the free items."""
    for seed in range(count):
        model = (random_assignment_model if seed % 2 else symmetric_model)(seed, sites=4 + seed % 3)
        problem = assignment_problem(model)
        points, values = all_points(problem, model)
        if len(points):
            sites = np.searchsorted(problem.free_sites, points[:, problem.free_items])
            yield problem, node_of(problem), sites, values


def dense_model(seed, items=7, sites=7, **extras):
    rng = np.random.default_rng(seed)
    flow, distance = rng.integers(10, size=(items, items)), rng.integers(10, size=(sites, sites))
    return AssignmentModel(flow, distance, **extras)


def test_every_step_gives_valid_bounds_for_the_node_and_each_pair():
    reached = 0
    for problem, node, sites, values in small_cases(60):
        relaxation = Relaxation(problem, node, None)
        for steps in (1, 2, 10, 35, 80):
            bound = outcome(relaxation.improve(steps))
            with_pairs = relaxation.node.pair_bounds[node.items, sites].max(axis=1)
            assert bound <= values.min() and (with_pairs <= values).all()
        reached += bound > values.min() - 0.02 * np.ptp(values)
    assert reached > 30


@pytest.mark.parametrize("size", [0.0, 0.1, 1e9])
def test_any_multipliers_give_a_valid_bound(size):
    """Large multiples of the equations change nothing but the rounding."""
    rng = np.random.default_rng(0)
    for problem, node, sites, values in small_cases(40):
        lifting = lifting_of(problem.free, node)
        B, H = equations_of(lifting), inequalities_of(problem.free, node, lifting)
        G, U = min(size, 0.1) * rng.normal(size=(2, max(1, len(H)), B.shape[1]))
        K = size * rng.normal(size=(len(B), 1)) * (np.arange(B.shape[1]) == 0)
        multipliers = safe_bound.multipliers_of(G, B, K, H, U[: len(H)])
        bound, reduced = outcome(
            safe_bound.safe_bound_of(lifting, multipliers, problem.margin, 1.0)
        )
        assert math.isfinite(bound)
        assert (bound + reduced[node.items, sites].sum(axis=1) <= values).all()


@pytest.mark.parametrize("broken", [math.nan, math.inf])
def test_multipliers_that_overflowed_give_no_bound(broken):
    problem = assignment_problem(dense_model(0))
    lifting = lifting_of(problem.free, node_of(problem))
    G = np.ones((1, len(lifting.row)))
    G[0, 5] = broken
    multipliers = safe_bound.Multipliers(-G, G)
    assert outcome(safe_bound.safe_bound_of(lifting, multipliers, 0.0, 1.0)).bound == -math.inf


@pytest.mark.parametrize("shape", [(7, 7), (6, 7), (4, 8)])
def test_it_closes_most_of_the_gap_with_asymmetric_data_and_spare_sites(shape):
    model = dense_model(1, *shape)
    problem = assignment_problem(model)
    optimum, node = all_points(problem, model)[1].min(), node_of(problem)
    bound = outcome(Relaxation(problem, node, None).improve(200))
    assert 0 <= optimum - bound < 0.1 * (optimum - node.pair_bounds.min())


def test_a_row_lifts_the_bound_past_the_optimum_without_it():
    free = dense_model(2)
    points, values = all_points(assignment_problem(free), free)
    shares = np.eye(7)[points[np.argsort(values)[:20]]].sum(axis=0).ravel()
    model = dense_model(2, constraints=Constraint(shares, ub=8))
    problem = assignment_problem(model)
    optimum, relaxation = (
        all_points(problem, model)[1].min(),
        Relaxation(problem, node_of(problem), None),
    )
    bound = [outcome(relaxation.improve(steps)) for steps in (30, 200)][-1]
    assert (values.min() + optimum) / 2 < bound <= optimum


def test_a_child_that_inherits_is_further_on_than_one_that_does_not():
    problem = assignment_problem(dense_model(3, 10, 10))
    root, child = Relaxation(problem, node_of(problem), None), node_of(problem, ((2, 5),))
    before = outcome(root.improve(80))
    warm, cold = (
        outcome(Relaxation(problem, child, s).improve(10)) for s in (root.warm_start(), None)
    )
    assert warm > max(cold, before)


@pytest.mark.parametrize("left", [0, 1])
def test_a_cutoff_that_leaves_hardly_a_pair_ends_the_relaxation(left):
    """It once restarted on those pairs, too few for the splitting's vectors."""
    problem = assignment_problem(dense_model(0))
    relaxation = Relaxation(problem, node_of(problem), None)
    outcome(relaxation.improve(30))
    bounds = relaxation.node.pair_bounds.copy()
    bounds[0, 0] = bounds.min() - 1
    relaxation.node = relaxation.node._replace(pair_bounds=bounds)
    relaxation.lower_cutoff(bounds[0, 0] - 1 + left)
    assert outcome(relaxation.improve(40)) == math.inf


def test_it_nears_the_published_value_for_nug12():
    problem = assignment_problem(qaplib_model("nug12"))
    bound = outcome(Relaxation(problem, node_of(problem), None).improve(300))
    assert 566 < problem.units.constant + problem.units.scale * bound <= 568


def test_dives_estimate_the_effort_of_a_walk():
    problem = assignment_problem(dense_model(4, 8, 8))
    cutoff = all_points(problem, dense_model(4, 8, 8))[1].min() - 1
    walker, sampler = AssignmentTraversal(*parts_of(problem)), Sampler(*parts_of(problem))
    walker.start(Subtree())
    walk = walker.advance(cutoff, 1.0)
    assert walk.finished and sampler.look(Subtree(), cutoff)
    assert sampler.estimate(cutoff, 0.01) == pytest.approx(walk.effort, rel=0.15)
