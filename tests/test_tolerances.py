"""A big-M term or an outlying value must not swallow the rest of an objective or of a row."""

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import LinearConstraint
from scipy.spatial.distance import cdist

from permopt_models import AssignmentModel, Model, solve
from permopt_models.models.precision.swap_samples import assignment_swaps, ordering_swaps
from permopt_models.transposition.ordering.problem import ordering_problem


def test_a_row_is_judged_by_its_terms_at_the_point():
    outlier = Model([0.5, 1, 1.5, 2, 1e10], constraints=LinearConstraint(np.eye(5)[0], ub=1))
    assert outlier.is_feasible([1, 0.5, 1.5, 2, 1e10])
    assert not outlier.is_feasible([1.5, 0.5, 1, 2, 1e10])
    big_m = Model([1, 2, 3, 4], constraints=LinearConstraint([1.5, -1e9, 0, 0], ub=3 - 1e9))
    assert big_m.is_feasible([2, 1, 3, 4])
    assert not big_m.is_feasible([3, 1, 2, 4])


def test_rounded_data_still_meet_a_row():
    thirds = LinearConstraint([0.3333333333, 0.3333333333, 0], 1, 1)
    assert Model([1, 2, 3], constraints=thirds).is_feasible([1, 2, 3])
    rng = np.random.default_rng(0)
    G, x = rng.normal(size=(50, 200)), rng.normal(size=200)
    assert Model(x, constraints=LinearConstraint(G, G @ x, G @ x)).is_feasible(x)


def test_entries_that_cancel_at_the_limit_of_exact_integers():
    Q = np.ones((4, 4), np.int64)
    Q[0, 3], Q[3, 0], Q[0, 2] = 2**53, -(2**53), 2
    x = np.array([1, 2, 3, 4], dtype=object)
    assert Model([1, 2, 3, 4], Q).objective([1, 2, 3, 4]) == x @ Q.astype(object) @ x


def test_an_offset_in_the_distances_does_not_loosen_the_tolerance():
    flow, distance = np.random.default_rng(0).integers(0, 10, (2, 8, 8))
    plain, shifted = (AssignmentModel(flow * 0.1, distance + s).tolerance for s in (0, 1e12))
    assert shifted == pytest.approx(plain)


@pytest.mark.parametrize("seed", range(6))
def test_sampled_increments_are_exact(seed):
    rng = np.random.default_rng(seed)
    Q, D, c = rng.normal(size=(5, 5)) * 1e6, rng.normal(size=(7, 7)), rng.normal(size=(5, 7))
    ordering = Model(rng.normal(size=5), sparse.csr_array(Q) if seed % 2 else Q, c[:, 0])
    assignment, x, p = AssignmentModel(Q, D, c), ordering.values, rng.permutation(7)
    p[5:].sort()
    for model, point, swaps in (
        (ordering, x, ordering_swaps(ordering.Q, ordering.c, np.arange(5), x)),
        (assignment, p, assignment_swaps(Q, D, c, np.arange(7), p[:5])),
    ):
        for increment, i, j in zip(swaps.increment, *np.triu_indices(len(point), 1), strict=True):
            swapped = point.copy()
            swapped[[i, j]] = point[[j, i]]
            change = model.precise_objective(swapped[:5]) - model.precise_objective(point[:5])
            assert increment == float(change)


@pytest.mark.parametrize("digits", [4, 6, 10, 15, 17])
def test_ties_that_printing_blurred_are_no_precision_limit(digits):
    grid = np.indices((4, 4)).reshape(2, -1).T
    distance = np.vectorize(lambda entry: float(f"{entry:.{digits}g}"))(cdist(grid, grid))
    rng = np.random.default_rng(digits)
    for model in (
        Model(np.arange(16) < 5, distance),
        Model(range(16), distance),
        AssignmentModel(rng.random((16, 16)) < 0.3, distance),
    ):
        tolerance, can_tell = model.resolution_at(model.point(rng.permutation(16)))
        assert can_tell
        assert 0 < tolerance <= model.tolerance


def test_the_finest_of_three_scales_decides():
    """An outlier's square, its products with the other values, and those among themselves."""
    rng = np.random.default_rng(0)
    kind = np.arange(24) % 4
    Q = rng.integers(-5, 6, (4, 4))[kind[:, None], kind] * 1e-10
    model = Model([-1] * 21 + [-0.5, -5000001.5, -5000001.5], Q, rng.integers(2, size=24) * 5e-11)
    result = solve(model, threads=1)
    assert (result.status, result.stop_reason) == ("feasible", "precision_limit")


def test_integer_values_that_span_over_2_to_the_53_keep_their_levels():
    g = 3003000000000003
    problem = ordering_problem(Model([-2 * g, -2 * g, -2 * g, g, 2 * g], c=[1, 2, 3, 4, 5]))
    assert problem.levels.tolist() == [0, 3, 4]


def test_a_gap_beside_a_constant_that_dwarfs_all_else():
    model = Model([1, 2, 3, 4], np.arange(16).reshape(4, 4) ** 2 * 1e-10, constant=1e300)
    assert solve(model, gap=0.1, threads=1).objective == 1e300


def test_an_outlier_that_every_swap_moves_hides_nothing():
    """Three items have only three swaps, from which no fine scale can be told."""
    for seed in range(40):
        rng = np.random.default_rng(seed)
        flow, distance = 2500 + rng.integers(20, size=(3, 3)) / 1000, rng.integers(1, 3, (3, 3))
        flow[0, 1] = 1e12
        model = AssignmentModel(flow, distance)
        best, second = solve(model, "enumerate", solutions=2).solutions
        result = solve(model, threads=1, start=second.x)
        is_best = model.precise_objective(result.x) == model.precise_objective(best.x)
        assert is_best or result.stop_reason == "precision_limit"
