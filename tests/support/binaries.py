"""Small programs over binaries, as QPLIB has them, stated as models with two values."""

import itertools

import numpy as np

from permopt_models import Model
from permopt_models.models.rows import Constraint


def one_of_three(rng):
    """With or without capacities for the three."""
    rows = [Constraint(np.kron(np.eye(4, dtype=int), np.ones(3, int)), 1, 1)]
    if rng.random() < 0.5:
        weights = rng.integers(2, 9, 4)
        rows.append(Constraint(np.kron(weights, np.eye(3, dtype=int)), ub=weights.sum() // 2))
    return 12, 4, rows


def knapsacks(rng):
    G = rng.integers(1, 30, (rng.integers(1, 4), 7)) * rng.choice([1, 0.1])
    return 7, None, [Constraint(G, ub=G.sum(axis=1) * rng.uniform(0.3, 0.7))]


def exclusions(rng):
    """Pairs that exclude or imply each other, and a clique."""
    one = np.eye(7, dtype=int)
    pairs = [rng.permutation(7)[:2] for _ in range(5)]
    rows = [Constraint(one[i] + one[j], ub=1) for i, j in pairs[:3]]
    rows += [Constraint(one[i] - one[j], ub=0) for i, j in pairs[3:]]
    return 7, None, [*rows, Constraint(one[rng.permutation(7)[:4]].sum(axis=0), ub=1)]


def orders(rng):
    """A binary for each pair of four things, which says which comes first."""
    one = dict(zip(itertools.combinations(range(4), 2), np.eye(6, dtype=int), strict=True))
    G = [one[i, j] + one[j, k] - one[i, k] for i, j, k in itertools.combinations(range(4), 3)]
    return 6, None, [Constraint(G, 0, 1)]


def totals(rng):
    """Equations, of which one repeats the others; in whole numbers or in tenths."""
    G, hidden = rng.integers(-3, 6, (2, 12)), rng.permutation(12) < 6
    G = np.vstack([G, G[0] - 2 * G[1]]) * rng.choice([1, 1, 0.1])
    return 12, 6, [Constraint(G, G @ hidden, G @ hidden)]


def choices(rng):
    """Exactly one, at most one, and two binaries by themselves."""
    G = np.array([[1, 1, 1, 0, 0, 0, 0], [0, 0, 0, 1, 1, 0, 0]])[:, rng.permutation(7)]
    return 7, None, [Constraint(G, [rng.integers(2), 0], 1)][: rng.integers(4)]


KINDS = [choices, one_of_three, knapsacks, exclusions, orders, totals]


def binary_model(kind, seed):
    """Where the count is free, positions without terms fill it."""
    rng = np.random.default_rng(seed)
    n, count, rows = kind(rng)
    fill = (0, 0 if count else n)
    Q = rng.integers(-9, 10, (n, n)) * (rng.random((n, n)) < rng.choice([0.3, 1]))
    Q, c = Q * rng.choice([1, 1, 0.37]), rng.integers(-9, 10, n) * rng.integers(2)
    rows = [
        Constraint(np.pad(np.atleast_2d(row.A), ((0, 0), fill)), row.lb, row.ub) for row in rows
    ]
    values = (np.arange(n + fill[1]) < (count or n)) * 1
    return Model(values, np.pad(Q, fill), np.pad(c, fill), constraints=rows)
