"""Finds a diagonal that makes a matrix convex on directions of sum zero, and verifies it."""

from collections.abc import Generator

import numpy as np

from ...models.arrays import Floats
from ...models.limits import EPSILON
from .cholesky import factorize

_LANCZOS_STEPS = 60  # an estimate is enough, as a factorization has the last word
_WORK_OF_A_CALL = 30_000  # a cost, not a choice: in the units that effort is counted in


def uniform_shift(Q: Floats) -> Generator[float, None, Floats]:
    """The same for all positions, and little more than is needed."""
    least, doubt = yield from _least_eigenvalue(Q)
    doubt = max(doubt, 4 * len(Q) ** 2 * EPSILON * largest_size(Q), 1e-200)
    while (shift := (yield from verified(Q, np.full(len(Q), doubt - least)))) is None:
        doubt *= 4
    return shift


def verified(Q: Floats, shift: Floats) -> Generator[float, None, Floats | None]:
    """A slightly larger shift that is certain to serve, or None.

    In the basis e_i - e_0, the matrix is formed with an error of norm under 10 m eps a, for a the
    size of its largest entry. A Cholesky factorization that ends is exact for a matrix within
    (m + 1) eps times the trace, which is under 4 m a. No vector is longer in this basis.
    """
    m = len(Q)
    reduced = Q[1:, 1:] - Q[0, 1:]
    reduced -= (Q[0, 1:] - Q[0, 0] - shift[0])[:, None]
    reduced.flat[::m] += shift[1:]
    yield _WORK_OF_A_CALL + 6 * m * m
    if not (yield from factorize(reduced)):
        return None
    return shift + 8 * m * (m + 4) * EPSILON * (largest_size(Q) + largest_size(shift))


def _least_eigenvalue(Q: Floats) -> Generator[float, None, tuple[float, float]]:
    """An estimate from above, and how far off it may be."""
    m = len(Q)
    basis = np.zeros((min(m, _LANCZOS_STEPS + 1), m))
    images = np.zeros_like(basis)
    basis[0], rng = m**-0.5, np.random.default_rng(m)
    for step in range(1, len(basis)):
        # The noise keeps the steps going once a matrix of low rank is used up.
        vector = images[step - 1] + rng.normal(0, 1e-9 * np.abs(images[step - 1]).max() or 1, m)
        for _ in range(2):
            vector -= (basis[:step] @ vector) @ basis[:step]
        basis[step] = vector / np.linalg.norm(vector)
        images[step] = Q @ basis[step]
        yield 2 * _WORK_OF_A_CALL + m * m
    small = basis[1:] @ images[1:].T
    least, half = float(np.linalg.eigvalsh(small)[0]), (len(small) + 1) // 2
    if len(basis) == m:
        return least, 0.0
    return least, 2 * (float(np.linalg.eigvalsh(small[:half, :half])[0]) - least)


def largest_size(matrix: Floats) -> float:
    return float(max(matrix.max(), -matrix.min()))
