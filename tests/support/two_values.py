"""Small two-valued models that strain particular bounds and rules."""

import numpy as np
from scipy import sparse
from scipy.spatial.distance import cdist

from permopt_models import Model
from permopt_models.models.rows import Constraint

from .models import random_rows


def _values(rng, n):
    return rng.permutation(n) < rng.integers(3, n - 2)


def awkward_model(seed, n=11):
    """Many ties, or entries of very different sizes; often with rows."""
    rng = np.random.default_rng(seed)
    Q = rng.integers(-9, 10, (n, n))
    rare = rng.random((n, n)) < 0.06
    Q = [
        (Q > 4) * 1,
        (Q > 4) * 0.1,
        sparse.csr_array(Q * (Q > 6)),
        Q + 10**12 * rare,
        Q * 10**12 + Q.T % 2,
        Q * 10.0 ** rng.integers(-12, 12, (n, n)),
        Q * 1e-60,
    ][rng.integers(7)]
    c = rng.integers(-2, 3, n) * abs(Q).max() * rng.choice([0, 0, 1])
    values = _values(rng, n) + rng.choice([0, 0, -1, 5])
    rows = random_rows(rng, rng.permutation(values))
    return Model(values, Q, c, constraints=rows, sense=str(rng.choice(["min", "max"])))


def symmetric_model(seed, n=12):
    """Turning by a fixed step, or swapping twins, changes nothing; a last row may spoil that."""
    rng = np.random.default_rng(seed)
    Q, c, g = rng.integers(-9, 10, (n, n)), rng.integers(-9, 10, n), rng.integers(-3, 4, n)
    values = _values(rng, n) * 1
    if rng.random() < 0.3:
        kind = rng.integers(5, size=n)
        Q, c, G = Q[kind][:, kind], c[kind], g[None, kind]
    else:
        turns = [np.roll(np.arange(n), shift) for shift in range(0, n, rng.choice([1, 1, 2, 3, 6]))]
        Q, c, G = sum(Q[p][:, p] for p in turns), sum(c[p] for p in turns), g[turns]
    rows = [Constraint(G, ub=(G @ values).max())] if rng.random() < 0.5 else []
    if rng.random() < 0.3:
        rows += random_rows(rng, values)
    return Model(values, Q, c, constraints=rows)


def convex_model(seed, n=10):
    """Distances, also between points that coincide or lie on a grid; covariances; squares."""
    rng = np.random.default_rng(seed)
    cloud, grid = rng.normal(size=(n, rng.integers(1, 6))), rng.integers(4, size=(n, 2))
    Q = [
        -cdist(cloud, cloud),
        -cdist(grid, grid),
        -cdist(grid, grid, "cityblock").astype(int),
        -np.rint(10 * cdist(cloud, cloud)).astype(int),  # rounding spoils the convexity
        cloud @ cloud.T + np.diag(rng.uniform(0, 4, n)),
        grid @ grid.T,
    ][rng.integers(6)]
    return _dressed(rng, Q, _values(rng, n))


def cut_model(seed, n=10):
    """Cuts and densest subgraphs, often into halves, with weights of one size or of many."""
    rng = np.random.default_rng(seed)
    edges = np.triu(rng.random((n, n)) < rng.choice([2, 4, 6]) / n, 1)
    weights = [
        1,
        rng.integers(1, 9, (n, n)),
        rng.random((n, n)),
        10 ** rng.integers(9, size=(n, n)),
    ]
    W = edges * weights[rng.integers(4)]
    Q = np.diag((W + W.T).sum(axis=1)) * rng.choice([1, 1, 1, 0]) - W - W.T
    values = rng.permutation(n) < n // 2 if rng.random() < 0.6 else _values(rng, n)
    return _dressed(rng, sparse.csr_array(Q) if rng.random() < 0.5 else Q, values)


def _dressed(rng, Q, values):
    values = values * rng.choice([1, 1, 3]) + rng.choice([0, 0, -1, 5])
    c = rng.integers(-2, 3, len(values)) * rng.choice([0, 0, 1])
    rows = random_rows(rng, rng.permutation(values)) if rng.random() < 0.5 else []
    if rng.random() < 0.5:
        return Model(values, -Q, -c, constraints=rows, sense="max")
    return Model(values, Q, c, constraints=rows)
