"""Stage 2 for assignments keeps its promise, and each of its parts does, against enumeration."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from scipy.optimize import linear_sum_assignment

from permopt_models import AssignmentModel, solve
from permopt_models.models.rows import Constraint
from permopt_models.transposition.assignment import engines
from permopt_models.transposition.assignment.engines import prepare
from permopt_models.transposition.engine import Subtree
from permopt_models.transposition.numerics import linear_assignment as linear
from permopt_models.transposition.tree import depth_first
from support.assignments import qaplib_model, symmetric_model
from support.models import random_assignment_model, seeds
from support.stages import without_stage_1
from support.traversals import all_points, check_traversal


def check(model, seed):
    problem, stages = prepare(model)
    check_traversal(stages.traversal(), problem, model, seed)


@settings(max_examples=150)
@given(seed=seeds)
def test_random_models(seed):
    check(random_assignment_model(seed), seed)


@settings(max_examples=60)
@given(seed=seeds)
def test_an_ancestor_stands_in_for_too_many_open_children(seed):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(depth_first, "MOST_REMAINING", 1 + seed % 4)
        check(random_assignment_model(seed, sites=5), seed)


@settings(max_examples=120)
@given(seed=seeds)
def test_twins_and_symmetries_lose_no_optimum(seed):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(engines, "WORTH_SYMMETRIES", 0.0)
        check(symmetric_model(seed, sites=3 + seed % 4), seed)


@settings(max_examples=40)
@given(seed=seeds)
def test_rows_that_cut_off_the_best_points(seed):
    rng = np.random.default_rng(seed)
    n = 4 + seed % 3
    G = rng.integers(-9, 10, (3, n * 6)) * rng.choice([1, 0.1])
    hidden = np.eye(6)[rng.permutation(6)[:n]].ravel()
    rows = [Constraint(G[0], ub=G[0] @ hidden), Constraint(G[1:], lb=G[1:] @ hidden)]
    flow, distance = rng.integers(-3, 10, (n, n)), rng.integers(0, 10, (6, 6))
    check(AssignmentModel(flow, distance, constraints=rows), seed)


@pytest.mark.parametrize("seconds", [0.0, 1.0])
@pytest.mark.parametrize("make", [random_assignment_model, symmetric_model])
@settings(max_examples=60)
@given(seed=seeds)
def test_the_root_bound_is_valid(make, seconds, seed):
    model = make(seed, sites=1 + seed % 6)
    problem, stages = prepare(model)
    least = all_points(problem, model)[1].min(initial=math.inf)
    assert stages.root_bound(seconds) <= least


@settings(max_examples=100)
@given(seed=seeds)
def test_matchings_cost_what_scipys_do_and_any_prices_give_a_bound(seed):
    rng = np.random.default_rng(seed)
    rows = int(rng.integers(1, 20))
    columns = rows + int(rng.choice([0, 0, 3]))
    matrix = rng.integers(-5, 20, (rows, columns)).astype(float)
    ruled_out = rng.random(matrix.shape) < 0.3
    ruled_out[np.arange(rows), rng.permutation(columns)[:rows]] = False
    matrix[ruled_out] = np.inf
    least = matrix[linear_sum_assignment(matrix)].sum()
    assert matrix[np.arange(rows), linear.cheapest_matching(matrix)].sum() == least
    prices = np.zeros(linear.padded(columns))
    prices[:columns] = rng.normal(size=columns)
    assert linear.reduce(linear.padded_matrix(matrix), rows, columns, prices) <= least


def test_a_matrix_without_a_matching():
    assert linear.cheapest_matching(np.array([[1, np.inf], [2, np.inf]])) is None


def test_symmetry_spares_most_of_a_ring(monkeypatch):
    i, j = np.indices((9, 9))
    flow = np.random.default_rng(0).integers(10, size=(9, 9))
    model = AssignmentModel(flow, np.minimum((i - j) % 9, (j - i) % 9))
    nodes = []
    for worth in (0.0, math.inf):
        monkeypatch.setattr(engines, "WORTH_SYMMETRIES", worth)
        problem, stages = prepare(model)
        cutoff = problem.value(solve(model).permutation) - 1
        traversal = stages.traversal()
        traversal.start(Subtree())
        step = traversal.advance(cutoff, 100.0)
        assert step.finished
        nodes.append(step.nodes)
    assert 4 * nodes[0] < nodes[1]


@pytest.mark.parametrize(
    ("name", "optimum"),
    [("nug12", 578), ("chr15a", 9896), ("tai12b", 39464925), ("had12", 1652), ("esc16j", 8)],
)
def test_qaplib_optima_without_stage_1(monkeypatch, name, optimum):
    without_stage_1(monkeypatch)
    result = solve(qaplib_model(name))
    assert (result.status, result.objective) == ("optimal", optimum)
