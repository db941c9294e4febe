"""Small random models of every kind, from a seed."""

import numpy as np
from hypothesis import strategies as st

from permopt_models import AssignmentModel, Model
from permopt_models.models.rows import Constraint

seeds = st.integers(0, 2**32 - 1)


def random_values(rng, n, distinct=None):
    """Integers or decimals, often repeated, sometimes of an extreme scale."""
    pool = rng.choice(
        np.arange(-9, 13), size=min(n, distinct or rng.choice([2, 3, n, n])), replace=False
    )
    values = rng.permutation(np.concatenate([pool, rng.choice(pool, n - len(pool))]))
    return values * rng.choice([1, 1, 1, 0.1, 0.37, 1e-6, 1000])


def random_matrix(rng, n):
    """Indefinite, sparse, a Laplacian, low-rank, circulant or zero."""
    kind = rng.choice(
        ["dense", "dense", "float", "sparse", "laplacian", "low rank", "ring", "zero"]
    )
    Q = rng.integers(-9, 10, (n, n))
    if kind == "float":
        return rng.normal(size=(n, n))
    if kind == "sparse":
        return Q * (rng.random((n, n)) < 0.25)
    if kind == "laplacian":
        W = np.triu(rng.random((n, n)) < 0.45, 1).astype(int)
        return np.diag((W + W.T).sum(axis=1)) - W - W.T
    if kind == "low rank":
        return Q[:2].T @ Q[:2]
    if kind == "ring":
        return np.array([np.roll(Q[0], shift) for shift in range(n)])
    return Q * (kind != "zero")


def random_rows(rng, hidden):
    """Up to three rows of every type near the point `hidden`; together they may be infeasible."""
    rows = []
    for _ in range(rng.choice([0, 0, 1, 2, 3])):
        g = rng.integers(-5, 6, len(hidden)) * rng.choice([1, 1, 0.1])
        if rng.random() < 0.25:
            g = g * (np.arange(len(hidden)) == rng.integers(len(hidden)))
        step = np.abs(g).max() * np.ptp(hidden) / 4
        at = g @ hidden + step * rng.choice([0, 0, 0, 0, 1, -3])
        lb, ub = [(at, at), (-np.inf, at), (at, np.inf), (at - step, at + step)][rng.integers(4)]
        rows.append(Constraint(g, lb, ub))
    return rows


def random_model(seed, n=None, distinct=None, rows=True):
    rng = np.random.default_rng(seed)
    n = n or int(rng.integers(1, 8))
    values = random_values(rng, n, distinct)
    scale = rng.choice([1, 1, 1, 1, 1e-10, 0.25, 1e6])
    return Model(
        values,
        random_matrix(rng, n) * scale,
        rng.integers(-20, 21, n) * scale * rng.integers(2),
        constant=rng.choice([0, 0, -7, 2.5]),
        constraints=random_rows(rng, rng.permutation(values)) if rows else (),
        sense=str(rng.choice(["min", "max"])),
    )


def random_assignment_model(seed, sites=None):
    rng = np.random.default_rng(seed)
    sites = sites or int(rng.integers(1, 7))
    n = max(1, sites - int(rng.choice([0, 0, 0, 1, 2])))
    hidden = rng.permutation(sites)[:n]
    return AssignmentModel(
        random_matrix(rng, n) * rng.choice([1, 1, 1, 1e-10, 1e6]),
        random_matrix(rng, sites),
        rng.integers(-20, 21, (n, sites)) * rng.integers(2),
        fixed={i: int(hidden[i]) for i in range(n) if rng.random() < 0.08},
        forbidden=np.argwhere(rng.random((n, sites)) < rng.choice([0, 0, 0.2])),
        constraints=random_rows(rng, np.eye(sites)[hidden].ravel()),
        sense=str(rng.choice(["min", "max"])),
    )
