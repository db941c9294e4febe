"""The traversal keeps its promise, also when it is denied the listing that small nodes get."""

import numpy as np
import pytest
from hypothesis import given, settings

from permopt_models import Model
from permopt_models.formats.families import generate
from permopt_models.models.rows import Constraint
from permopt_models.transposition.engine import Subtree
from permopt_models.transposition.numerics.semidefinite.ascent import Pace
from permopt_models.transposition.ordering.problem import ordering_problem
from permopt_models.transposition.subset.choice import BinaryProblem
from permopt_models.transposition.subset.semidefinite.lifting import SubsetLifting
from support.data import shared
from support.models import random_model, seeds
from support.subsets import by_semidefinite
from support.traversals import check_traversal
from support.two_values import awkward_model, symmetric_model

# Only relaxations; listings that are broken off; and the usual, which lists all at these sizes.
LISTING_EFFORTS = [0.0, 0.001, 1.0]


def check(model, seed, listing_effort):
    problem = ordering_problem(model)
    check_traversal(by_semidefinite(problem, listing_effort), problem, model, seed)


def optimum(model, listing_effort=1.0):
    """With no help from stage 1. Returns the objective and the number of nodes."""
    problem = ordering_problem(model)
    traversal = by_semidefinite(problem, listing_effort)
    traversal.start(Subtree())
    cutoff, best, nodes = np.inf, None, 0
    while True:
        step = traversal.advance(cutoff, 0.01)
        nodes += step.nodes
        if step.found is not None:
            best = model.objective(model.point(problem.to_permutation(step.found)))
            cutoff = problem.value(step.found) - problem.units.step - problem.units.slack
        if step.finished:
            return best, nodes
        assert nodes < 100_000


@pytest.mark.parametrize("listing_effort", LISTING_EFFORTS)
@settings(max_examples=40)
@given(seed=seeds)
def test_random_models(seed, listing_effort):
    check(random_model(seed, n=2 + seed % 11, distinct=2), seed, listing_effort)


@pytest.mark.parametrize("listing_effort", LISTING_EFFORTS)
@pytest.mark.parametrize("make", [awkward_model, symmetric_model])
@settings(max_examples=30)
@given(seed=seeds)
def test_ties_scales_rows_and_symmetries(seed, make, listing_effort):
    check(make(seed), seed, listing_effort)


@pytest.mark.parametrize("seed", range(6))
def test_bounds_agree_with_listing_beyond_the_reach_of_enumeration(seed):
    rng = np.random.default_rng(seed)
    n = 30
    G, hidden = rng.integers(-9, 10, (seed % 3, n)), rng.permutation(n) < 8 + 3 * seed
    rows = [Constraint(g, ub=g @ hidden - 10) for g in G]
    model = Model(hidden, rng.integers(-50, 51, (n, n)), constraints=rows)
    listed, nodes = optimum(model, listing_effort=np.inf)
    assert nodes == 1
    assert optimum(model, listing_effort=0.0)[0] == listed


@pytest.mark.parametrize(("seed", "expected"), [(0, -978), (1, -964), (2, -990)])
def test_selection_takes_few_nodes(seed, expected):
    """The eigenvalue bound takes a quarter of a million."""
    best, nodes = optimum(generate("selection", 80, seed))
    assert best == expected
    assert nodes < 60


@pytest.mark.parametrize("n", [31, 40, 70])
def test_every_triangle_that_is_added_is_violated(n):
    """Rows of inner products are padded, so that a negative index does not wrap around."""
    binary = BinaryProblem(ordering_problem(generate("selection", n)))
    labels = binary.labels_with(())
    relaxation = SubsetLifting(binary).binaries.relaxation(labels, None)
    relaxation.ascend(Pace(30, 1.0, 0.0))
    list(relaxation.renew_cuts())
    V, cuts = relaxation.warm_start().V, relaxation.cuts
    sums = V[cuts["i"]] + cuts["sj"][:, None] * V[cuts["j"]] + cuts["sk"][:, None] * V[cuts["k"]]
    assert len(cuts) > n
    assert np.all(np.linalg.norm(sums, axis=1) < 1)


def test_tai64c_is_proven():
    numbers = np.array(shared("data/qaplib/tai64c.dat").read_text().split(), dtype=np.int64)
    model = Model(np.arange(64) < 13, numbers[1 + 64 * 64 :].reshape(64, 64))
    assert optimum(model)[0] == 1855928


def test_rows_that_clash_only_together_are_found_out_early():
    rng = np.random.default_rng(0)
    G = rng.integers(-9, 10, (3, 60))
    rows = Constraint(np.vstack([G, -G.sum(axis=0)]), ub=-5)
    best, nodes = optimum(Model(np.arange(60) < 30, rng.integers(-9, 10, (60, 60)), None, 0, rows))
    assert best is None
    assert nodes < 10
