"""Stage 2 alone against enumeration, so that a good stage 1 cannot hide a wrong bound."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from permopt_models import Model
from permopt_models.formats.families import generate
from permopt_models.models.rows import Constraint
from permopt_models.transposition.engine import Subtree
from permopt_models.transposition.ordering import tree
from permopt_models.transposition.ordering.problem import ordering_problem
from permopt_models.transposition.ordering.tree import mirror, rules
from permopt_models.transposition.tree import depth_first
from support.models import random_matrix, random_model, random_rows, seeds
from support.traversals import check_traversal


def check(model, seed, swap_cuts=True):
    problem = ordering_problem(model)
    check_traversal(tree.Walks(problem)(), problem, model, seed, swap_cuts)


def symmetric_graph(rng, n):
    """A ring, a star, or a graph in which two nodes are twins."""
    W = np.triu(rng.random((n, n)) < 0.4, 1).astype(int)
    W += W.T
    W[1], W[:, 1] = W[0], W[0]
    W[0, 1] = W[1, 0] = W[1, 1] = 0
    ring = np.roll(np.eye(n, dtype=int), 1, axis=1)
    star = np.outer(np.arange(n) == 2, np.arange(n) != 2).astype(int)
    W = [W, W, ring + ring.T, star + star.T][rng.integers(4)]
    return np.diag(W.sum(axis=1)) - W


@settings(max_examples=60)
@given(seeds, st.sampled_from([(None, None), (8, None), (8, 8), (9, 5), (10, 3), (12, 2)]))
def test_no_unimprovable_point_is_lost(seed, shape):
    check(random_model(seed, *shape), seed)


@settings(max_examples=25)
@given(seeds)
def test_without_swap_cuts_the_bounds_hold_for_every_point(seed):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(rules, "MAX_SWAP_CUTS", 0)
        check(random_model(seed, n=8), seed, swap_cuts=False)


@settings(max_examples=25)
@given(
    seeds, st.sampled_from([[1, 2, 3, 4, 5, 6, 7, 8], [0, 0, 1, 3, 4, 4, 5, 9, 9]]), st.booleans()
)
def test_symmetry_and_repeated_extremes_together(seed, values, with_row):
    rng, n = np.random.default_rng(seed), len(values)
    rows = [Constraint(np.arange(n) % 2 * (np.arange(n) > 1), ub=9)] * with_row
    sense = str(rng.choice(["min", "max"]))
    check(Model(values, symmetric_graph(rng, n), constraints=rows, sense=sense), seed)


@settings(max_examples=20)
@given(seeds)
def test_label_ranges_and_rows_without_an_objective(seed):
    rng, values = np.random.default_rng(seed), np.arange(8)
    hidden = rng.permutation(values)
    ranges = Constraint(np.eye(8)[:4], hidden[:4] - rng.integers(3, size=4), hidden[:4] + 1)
    Q = random_matrix(rng, 8) * rng.integers(2)
    check(Model(values, Q, constraints=[ranges, *random_rows(rng, hidden)]), seed)


@settings(max_examples=15)
@given(seeds)
def test_the_mirror_rule_keeps_an_optimum(seed):
    rng = np.random.default_rng(seed)
    model = Model(np.arange(8), symmetric_graph(rng, 8), c=np.arange(8) * (seed % 4 == 0))
    problem = ordering_problem(model)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(mirror, "SIZES", range(2, 9))
        traversal = tree.Walks(problem)()
    traversal.start(Subtree())
    assert all(subtree.fixed for subtree in traversal.remaining()) == (seed % 4 != 0)
    check_traversal(traversal, problem, model, seed, swap_cuts=True)


@pytest.mark.parametrize(
    "change",
    [
        {"values": [0, 1, 2, 5]},
        {"constraints": Constraint([1, 0, 0, 0], ub=1)},
        {"c": [1, 0, 0, 0]},
    ],
)
def test_whatever_tells_the_two_directions_apart_turns_the_mirror_rule_off(change):
    path = {"values": range(4), "Q": [[1, -2, 0, 0], [0, 2, -2, 0], [0, 0, 2, -2], [0, 0, 0, 1]]}
    assert mirror.is_its_own_mirror(ordering_problem(Model(**path)))
    assert not mirror.is_its_own_mirror(ordering_problem(Model(**path | change)))


@settings(max_examples=40)
@given(seed=seeds)
def test_an_ancestor_stands_in_for_too_many_open_children(seed):
    model = random_model(seed, n=7)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(depth_first, "MOST_REMAINING", 1 + seed % 6)
        check(model, seed)


def test_a_deep_dive_leaves_a_short_list():
    traversal = tree.Walks(ordering_problem(generate("dense", 150)))()
    traversal.start(Subtree())
    assert traversal.advance(np.inf, 10.0).found is not None
    assert len(traversal.remaining()) < depth_first.MOST_REMAINING + 151
