"""Models on which the solver once claimed what is not so, or failed to claim what is."""

import itertools

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import LinearConstraint

from permopt_models import AssignmentModel, Model, solve
from permopt_models.models.arrays import dense
from permopt_models.transposition.ordering.floor import floor_of_squares
from permopt_models.transposition.ordering.problem import ordering_problem
from support.traversals import all_points


def equality(G, x):
    return LinearConstraint(G, np.dot(G, x), np.dot(G, x))


def rotor(n, seed=0):
    angle = 2 * np.pi * np.arange(n) / n
    U = np.vstack([np.cos(angle), np.sin(angle)])
    return Model(np.round(np.random.default_rng(seed).normal(400, 3, n), 1), U.T @ U)


def test_twin_positions_do_not_carry_the_tangent_off_the_hyperplane():
    Q = np.zeros((11, 11), int)
    Q[5:, 5:], Q[:5, 5:] = 1 - np.eye(6, dtype=int), -100
    Q[0, 1:5], Q[1, 2:5], Q[2, 3:5], Q[3, 4] = (1, -2, -2, -2), (-2, -2, -1), (2, -1), 1
    row = LinearConstraint([48, 52, 49, 20, 16, 0, 0, 0, 0, 0, 0], 932, 932)
    result = solve(Model(range(1, 12), Q, constraints=row, sense="max"), threads=1)
    assert (result.status, result.objective) == ("optimal", -92984)


def test_large_weights_on_twins_do_not_make_a_model_infeasible():
    Q, G = np.zeros((18, 18), np.int64), np.zeros((2, 18), int)
    Q[4:, 4:], Q[:4, 4:] = np.eye(14, dtype=int) - 1, -125_000_000_000
    G[:, :4] = [[141, 930, 843, 7], [503, 124, 248, 741]]
    x = [4, 1, 5, 7, 8, 10, 16, 9, 17, 3, 6, 15, 12, 11, 13, 2, 18, 14]
    model = Model(range(1, 19), Q, constraints=equality(G, x))
    result = solve(model, threads=1)
    assert (result.status, result.objective) == ("optimal", model.objective(x))


@pytest.mark.parametrize("factor", [49, 75, 77, 91, 0.3])
@pytest.mark.parametrize("offset", [0, 1, 10**9])
@pytest.mark.parametrize("shape", [np.asarray, np.triu, lambda Q: Q * (Q % 3 == 0)])
def test_dense_and_sparse_storage_give_the_same_problem(factor, offset, shape):
    Q = shape(offset + factor * np.random.default_rng(0).integers(-4, 5, (8, 8)))
    a, b = (ordering_problem(Model(range(8), stored)) for stored in (Q, sparse.csr_array(Q)))
    assert np.array_equal(dense(a.Q), dense(b.Q))
    assert np.array_equal(a.c, b.c)
    assert (a.units.scale, a.units.step) == (b.units.scale, b.units.step)
    assert a.units.slack == pytest.approx(b.units.slack)


def test_a_root_bound_one_under_the_best_point_is_no_proof():
    model = Model([1, 2, 3, 4], c=[0, 0, 1, 1], constraints=LinearConstraint([1, -1, 0, 0], lb=1))
    result = solve(model, gap=0.5, start=[4, 2, 1, 3], time_limit=0)
    assert (result.status, result.objective, result.bound) == ("feasible", 4, 3)


def test_a_rank_one_assignment_is_proven_to_its_own_tolerance():
    for seed in range(60):
        rng = np.random.default_rng(seed)
        a = rng.permutation(np.arange(8) < 2) * 1
        D = rng.integers(1, 3, (8, 8)) + np.round(rng.random((8, 8)), 2) * 1e-6
        np.fill_diagonal(D, 0)
        D[tuple(rng.permutation(8)[:2])] = 3000
        result = solve(AssignmentModel(np.outer(a, a), D), threads=1)
        right = min(D[i, j] + D[j, i] for i in range(8) for j in range(i))
        assert (result.status, result.objective) == ("optimal", pytest.approx(right, abs=1e-10))


def test_factors_and_offsets_are_taken_out_before_the_precision_limit_is_tested():
    rng = np.random.default_rng(0)
    Q, D, values = rng.integers(0, 10, (8, 8)), rng.integers(0, 10, (8, 8)), np.arange(1, 9)
    ordering = solve(Model(values, Q)).objective
    assignment = solve(AssignmentModel(Q, D)).objective
    for model, right in (
        (Model(values * 10**7, Q), ordering * 10**14),
        (Model(values * 3**20, Q * 7**15), ordering * 3**40 * 7**15),
        (AssignmentModel(Q * 10**6, D * 10**7), assignment * 10**13),
        (AssignmentModel(Q, D + 10**13), assignment + 10**13 * int(Q.sum())),
        (AssignmentModel(Q + 10**14, D), assignment + 10**14 * int(D.sum())),
        (AssignmentModel(Q, D, np.full((8, 8), 10**15)), assignment + 8 * 10**15),
    ):
        result = solve(model)
        assert (result.status, result.objective) == ("optimal", right)


@pytest.mark.parametrize("penalty", [1e2, 1e4, 1e8])
@pytest.mark.parametrize("seed", range(4))
def test_a_penalty_does_not_swallow_the_costs(penalty, seed):
    rng = np.random.default_rng(seed)
    g, costs = rng.permutation(np.arange(1, 9)), 1e-3 * rng.random(8)
    X = np.array(list(itertools.permutations(range(1, 9))))
    b = g @ X[rng.integers(len(X))]
    result = solve(
        Model(X[0], penalty * np.outer(g, g), costs - 2 * penalty * b * g, penalty * b * b)
    )
    assert g @ result.x == b
    if penalty < 1e8 or result.status == "optimal":
        assert result.status == "optimal"
        assert costs @ result.x == pytest.approx((X[X @ g == b] @ costs).min(), abs=1e-7)
    else:
        assert result.stop_reason == "precision_limit"


@pytest.mark.parametrize("outlier", [1e10, 1e20, 1e40])
def test_an_outlying_value_does_not_swallow_a_row(outlier):
    rows = LinearConstraint([[1, 1, 0, 0, 0, 0], [0, 0, 1, 1, 0, 0]], ub=[3.5, 1.5])
    result = solve(Model([0.5, 1, 1.5, 2, 2.5, outlier], constraints=rows))
    assert result.status == "optimal"
    assert sorted(result.x[:4]) == [0.5, 1, 1.5, 2]


def test_a_large_rotor_is_proven_at_its_floor():
    result = solve(rotor(400), time_limit=60)
    assert (result.status, result.objective) == ("optimal", 0)


def test_a_sum_of_many_squares_is_proven_at_its_floor():
    rng = np.random.default_rng(0)
    A, x = rng.normal(size=(30, 60)), rng.permutation(60)
    model = Model(range(60), A.T @ A, -2 * A.T @ A @ x, x @ A.T @ A @ x)
    assert solve(model, start=x, time_limit=60).status == "optimal"


def test_a_constant_objective_is_proven_at_once():
    u = np.random.default_rng(0).normal(size=50)
    values = np.arange(50) + 0.5
    for model in (
        Model(values, np.outer(u, np.ones(50)), -values.sum() * u),
        AssignmentModel(
            0.1 - 0.1 * np.eye(10), 1 - np.eye(10), forbidden=zip(*[range(10)] * 2, strict=True)
        ),
        AssignmentModel(u[:, None] * u, np.full((60, 60), 0.3)),
    ):
        assert solve(model, time_limit=60).status == "optimal"


@pytest.mark.parametrize("seed", range(40))
def test_the_floor_of_a_few_squares_is_a_bound(seed):
    rng = np.random.default_rng(seed)
    U = rng.integers(-3, 4, (seed % 4, 8)) * rng.choice([1, 0.1, 1e6])
    a, x = rng.integers(-2, 3, 8) * (seed % 3), rng.permutation(8)
    Q = U.T @ U + a[:, None] + 5 * np.eye(8) + 1e-9 * (seed % 5 == 0) * rng.normal(size=(8, 8))
    model = Model(range(8), Q, -2 * U.T @ U @ x - 28 * a)
    problem = ordering_problem(model)
    least = all_points(problem, model)[1].min()
    assert floor_of_squares(problem) <= least + 1e-15 * problem.magnitude
    if seed % 5 and U.any():
        assert floor_of_squares(problem) >= least - 1e-12 * problem.magnitude
