"""Square matrices of integers, with the structures that make bounds degenerate and points tie."""

import numpy as np
from numpy.random import Generator

from permopt_models.models.arrays import Ints

from .chance import between, pick


def dense(rng: Generator, n: int) -> Ints:
    return rng.integers(pick(rng, [-9, 0]), 10, (n, n))


def sparse(rng: Generator, n: int) -> Ints:
    return rng.integers(-3, 4, (n, n)) * (rng.random((n, n)) < 1.5 / n)


def laplacian(rng: Generator, n: int) -> Ints:
    edges = np.triu(rng.random((n, n)) < 3 / n, 1).astype(np.int64)
    edges += edges.T
    return np.diag(edges.sum(axis=1)) - edges


def low_rank(rng: Generator, n: int) -> Ints:
    factors = rng.integers(-4, 5, (between(rng, 1, 3), n))
    return factors.T @ factors


def circulant(rng: Generator, n: int) -> Ints:
    first = rng.integers(-4, 5, n) * (rng.random(n) < pick(rng, [0.3, 1]))
    return first[_offsets(n) % n]


def line(rng: Generator, n: int) -> Ints:
    """Its own mirror image."""
    return pick(rng, [np.arange(n), rng.integers(-4, 5, n)])[np.abs(_offsets(n))]


def blocks(rng: Generator, n: int) -> Ints:
    count = between(rng, 1, 4)
    block = rng.integers(count, size=n)
    matrix = rng.integers(-5, 6, (count, count))[block[:, None], block]
    return matrix * (1 - np.eye(n, dtype=np.int64)) if rng.random() < 0.5 else matrix


def identity(rng: Generator, n: int) -> Ints:
    """Between groups: only sharing one matters."""
    return pick(rng, [1, -1]) * np.eye(n, dtype=np.int64) + pick(rng, [0, 0, 1])


def zero(rng: Generator, n: int) -> Ints:
    return np.zeros((n, n), np.int64)


def noise(rng: Generator, n: int) -> Ints:
    return np.rint(1e10 * rng.normal(size=(n, n))).astype(np.int64)


def rotor(rng: Generator, n: int) -> Ints:
    """Of rank two but for its last digits."""
    return np.rint(1e12 * np.cos(2 * np.pi * _offsets(n) / n)).astype(np.int64)


def _offsets(n: int) -> Ints:
    return np.subtract.outer(np.arange(n), np.arange(n))


EXACT = (dense, sparse, laplacian, low_rank, circulant, line, blocks, zero)
NOISY = (noise, rotor)
