"""Seeded benchmark families. All data are integers, so every solver gets the same problem."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from ..errors import InputError
from ..models import limits
from ..models.arrays import Ints
from ..models.model import Model
from ..models.rows import Constraint


def dense(rng: Generator, n: int) -> Model:
    """Indefinite objective over 1..n."""
    return Model(np.arange(1, n + 1), *_indefinite(rng, n))


def constrained(rng: Generator, n: int) -> Model:
    """`dense` with three inequalities that a hidden ordering meets exactly."""
    Q, c = _indefinite(rng, n)
    return _with_hidden_ordering(rng, Q, c, rng.integers(-9, 10, (3, n)))


def tight(rng: Generator, n: int) -> Model:
    """`dense` with one equality and n // 2 inequalities: few orderings are feasible."""
    Q, c = _indefinite(rng, n)
    rows = rng.integers(-9, 10, (1 + n // 2, n))
    return _with_hidden_ordering(rng, Q, c, np.vstack([-rows[:1], rows]))


def multiset(rng: Generator, n: int) -> Model:
    """Indefinite objective over four repeated, unevenly spaced values."""
    return Model(np.sort(np.resize([1, 2, 5, 9], n)), *_indefinite(rng, n))


def seriation(rng: Generator, n: int) -> Model:
    """2-SUM of a connected sparse graph: sum of (x_i - x_j)^2 over its edges."""
    W = np.triu(rng.random((n, n)) < 3 / n, 1).astype(np.int64)
    for j in range(1, n):
        W[rng.integers(j), j] = 1
    W = W + W.T
    return Model(np.arange(1, n + 1), np.diag(W.sum(axis=1)) - W)


def balancing(rng: Generator, n: int) -> Model:
    """Squared unbalance of n blades on a rotor; slot directions are rounded to 1/100."""
    angle = 2 * np.pi * np.arange(n) / n
    U = np.rint(100 * np.vstack([np.cos(angle), np.sin(angle)])).astype(np.int64)
    return Model(np.sort(np.rint(rng.normal(0, 100, n))), U.T @ U)


def selection(rng: Generator, n: int) -> Model:
    """Densest subgraph on n // 2 nodes of a random graph of density one half."""
    W = np.triu(rng.random((n, n)) < 0.5, 1).astype(np.int64)
    return Model(np.arange(n) >= n - n // 2, -(W + W.T))


FAMILIES: dict[str, Callable[[Generator, int], Model]] = {
    family.__name__: family
    for family in (dense, constrained, tight, multiset, seriation, balancing, selection)
}


def generate(family: str, n: int, seed: int = 0) -> Model:
    if family not in FAMILIES:
        raise InputError(f"family: expected one of {', '.join(FAMILIES)}; got {family!r}")
    if n < 1:
        raise InputError(f"n: expected at least 1, got {n}")
    if seed < 0:
        raise InputError(f"seed: expected at least 0, got {seed}")
    limits.require_at_most("n", n, limits.MAX_DENSE_POSITIONS)
    return FAMILIES[family](np.random.default_rng([seed, n]), n)


def _indefinite(rng: Generator, n: int) -> tuple[Ints, Ints]:
    upper = np.triu(rng.integers(-10, 11, (n, n)))
    return upper + np.triu(upper, 1).T, rng.integers(-10, 11, n)


def _with_hidden_ordering(rng: Generator, Q: Ints, c: Ints, G: Ints) -> Model:
    values = np.arange(1, len(c) + 1)
    return Model(values, Q, c, constraints=Constraint(G, ub=G @ rng.permutation(values)))
