"""Models that have been given a false proof, each with a point that is truly optimal."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from permopt_models import AssignmentModel, Model
from permopt_models.models.rows import Constraint

FLOW = np.array([[0, 3, 0, 2], [1, 0, 4, 0], [0, 2, 0, 5], [6, 0, 1, 0]])
LINE = np.abs(np.subtract.outer(range(4), range(4)))


class ProofCase(NamedTuple):
    model: object
    best: list
    options: dict | None = None
    small: bool = True  # or only the transposition method has the time to end it
    provable: bool = True  # or `precision_limit` is an answer too


def twin_positions():
    Q = np.zeros((11, 11), int)
    Q[5:, 5:], Q[:5, 5:] = 1 - np.eye(6), -100
    Q[:4, 1:5] = [[1, -2, -2, -2], [0, -2, -2, -1], [0, 0, 2, -1], [0, 0, 0, 1]]
    row = Constraint([48, 52, 49, 20, 16, 0, 0, 0, 0, 0, 0], 932, 932)
    model = Model(range(1, 12), Q, constraints=row, sense="max")
    return ProofCase(model, [2, 11, 4, 1, 3, 5, 6, 7, 8, 9, 10], small=False)


def heavy_twin_positions():
    Q, G = np.zeros((18, 18), int), np.zeros((2, 18), int)
    Q[4:, 4:], Q[:4, 4:] = np.eye(14) - 1, -125_000_000_000
    G[:, :4] = [[141, 930, 843, 7], [503, 124, 248, 741]]
    x = [4, 1, 5, 7, 8, 10, 16, 9, 17, 3, 6, 15, 12, 11, 13, 2, 18, 14]
    model = Model(range(1, 19), Q, constraints=Constraint(G, G @ x, G @ x))
    return ProofCase(model, x, small=False, provable=False)


def sparse_common_factor():
    pairs = [0, 1, 1, 1, 2, 3, 4], [2, 3, 6, 7, 6, 4, 5]
    Q = sparse.csr_array((49 * np.array([-1, 3, -2, 3, 1, -3, -3]), pairs), (8, 8))
    row = Constraint([4, 34, 18, 2, 0, 55, 89, 68], 1376, 1376)
    return ProofCase(Model(range(1, 9), Q, constraints=row), [3, 2, 5, 1, 7, 8, 4, 6], small=False)


def root_bound_one_under_the_start():
    model = Model([1, 2, 3, 4], c=[0, 0, 1, 1], constraints=Constraint([1, -1, 0, 0], lb=1))
    return ProofCase(model, [4, 3, 1, 2], {"gap": 0.5, "start": [4, 2, 1, 3], "time_limit": 0})


def root_bound_one_under_a_find():
    G = np.array([[22, 22, 21, 23, 15, 3, 25, 13, 15, 11, 5, 27],
                  [23, 19, 12, 24, 16, 13, 13, 6, 2, 16, 26, 1]])  # fmt: skip
    x = [4, 3, 1, 5, 2, 6, 9, 11, 7, 8, 10, 12]
    model = Model(range(1, 13), c=[1] * 6 + [0] * 6, constraints=Constraint(G, G @ x, G @ x))
    return ProofCase(model, x, {"gap": 0.05}, small=False)


def rank_one_with_a_far_site():
    rng = np.random.default_rng(1)
    chosen = rng.permutation(np.arange(8) < 2) * 1
    D = rng.integers(1, 3, (8, 8)) + np.round(rng.random((8, 8)), 2) * 1e-6
    np.fill_diagonal(D, 0)
    D[tuple(rng.permutation(8)[:2])] = 3000
    nearest = min(((i, j) for i in range(8) for j in range(i)), key=lambda p: (D + D.T)[p])
    sites = np.empty(8, int)
    sites[chosen == 1], sites[chosen == 0] = nearest, np.setdiff1d(range(8), nearest)
    return ProofCase(AssignmentModel(np.outer(chosen, chosen), D), sites, small=False)


def entries_that_cancel():
    Q = np.ones((4, 4), np.int64)
    Q[0, 3], Q[3, 0], Q[0, 2] = 2**53, -(2**53), 2
    return ProofCase(Model([1, 2, 3, 4], Q), [3, 2, 1, 4])


def common_factor_of_the_values():
    Q = [[7, 3, 0, -4], [-4, -9, -8, -9], [-6, 6, 3, 8], [0, 2, 9, 4]]
    best = np.array([2, 7, 1, 4]) * 10**8
    return ProofCase(Model(np.sort(best), Q), best)


def common_factors_of_an_assignment():
    return ProofCase(AssignmentModel(FLOW * 10**7, LINE * 10**8), [0, 3, 2, 1])


def offset_of_the_distances():
    return ProofCase(AssignmentModel(FLOW, LINE + 10**15), [0, 3, 2, 1])


def outlying_value():
    row = Constraint([1, 0, 0, 0, 0], ub=1)
    model = Model([0.5, 1, 1.5, 2, 1e10], c=[1, 0, 0, 0, 0], constraints=row, sense="max")
    return ProofCase(model, [1, 0.5, 1.5, 2, 1e10])


def big_m_row():
    rows = [Constraint([0, 1, 0, 0], 1, 1), Constraint([1.5, -1e9, 0, 0], ub=3 - 1e9)]
    return ProofCase(
        Model(range(1, 5), c=[1, 0, 0, 0], constraints=rows, sense="max"), [2, 1, 3, 4]
    )


def big_m_costs():
    distance, cost = [[9, 7, 9], [3, 9, 7], [3, 9, 2]], [[10**9, 1, 0], [1, 1, 0], [1, 10**9, 1]]
    return ProofCase(AssignmentModel(3 * np.eye(3) - 1, distance, cost), [2, 1, 0])


def penalty(n):
    """1e8 (x0 - x1 - 1)^2 on top of small costs, whose best is a sort for each x1."""
    costs, g = 1e-3 * np.random.default_rng(0).random(n), np.eye(n)[0] - np.eye(n)[1]
    model = Model(range(1, n + 1), 1e8 * np.outer(g, g), costs - 2e8 * g, 1e8)
    ranks = np.argsort(np.argsort(-costs[2:]))
    points = [
        [low + 1, low, *np.setdiff1d(model.values, [low, low + 1])[ranks]] for low in range(1, n)
    ]
    return ProofCase(model, min(points, key=costs.dot), small=n < 6, provable=False)


PROOF_CASES = {
    make.__name__.replace("_", " "): make()
    for make in (
        twin_positions, heavy_twin_positions, sparse_common_factor, root_bound_one_under_the_start,
        root_bound_one_under_a_find, rank_one_with_a_far_site, entries_that_cancel, outlying_value,
        big_m_row, common_factor_of_the_values, common_factors_of_an_assignment,
        offset_of_the_distances, big_m_costs,
    )
} | {f"penalty on {n}": penalty(n) for n in (5, 12)}  # fmt: skip
