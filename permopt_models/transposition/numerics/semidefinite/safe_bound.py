"""The float64 arithmetic on which the semidefinite bound rests.

With z = 2u - 1 and a last sign z_m = 1, a choice has the value `offset + z'Wz / 2`, and meets
the balance `z_0 + ... + z_(m-1) = surplus * z_m`.
"""

import math
from collections.abc import Generator

import numpy as np

from ....models.arrays import Floats
from ....models.limits import EPSILON
from ...kernels.jit import kernel
from ..cholesky import factorize
from .triangles import Cuts


@kernel
def sign_form(pairs: Floats, gains: Floats, surplus: float, W: Floats) -> tuple[float, float]:
    """Fills W. Returns the offset, and the mean size of W's entries.

    Multiples of the balance are taken out, which leaves the entries small. Needs m > 2.
    """
    m, shift = len(gains), W[-1]
    total = offset = mean = size = 0.0
    for i in range(m):
        row, shift[i] = pairs[i], 0.0
        for j in range(m):
            shift[i] += row[j] / 4
        W[i, m] = gains[i] / 2 + shift[i]
        total += shift[i]
        offset += (gains[i] + shift[i]) / 2
    for i in range(m):
        shift[i] = (shift[i] - total / (2 * m - 2)) / (m - 2)
        W[i, m] += surplus * shift[i]
        offset -= shift[i]
        mean += W[i, m] / m
    for i in range(m):
        row, own = W[i], shift[i]
        for j in range(m):
            row[j] = pairs[i, j] / 4 - own - shift[j] if j != i else 0.0
            size += abs(row[j])
    for i in range(m):
        W[i, m] = W[m, i] = W[i, m] - mean
        size += 2 * abs(W[i, m])
    W[m, m] = 0.0
    return offset + surplus * mean, size / (m * m)


@kernel
def subtract_cuts(S: Floats, cuts: Cuts) -> float:
    """Takes each cut's slack, times its weight, off z'Sz / 2. Returns the weights' sum."""
    total = 0.0
    for cut in cuts:
        i, j, k, weight = cut.i, cut.j, cut.k, np.float64(cut.weight)
        S[i, j] = S[j, i] = S[i, j] - weight * cut.sj
        S[i, k] = S[k, i] = S[i, k] - weight * cut.sk
        S[j, k] = S[k, j] = S[j, k] - weight * cut.sj * cut.sk
        total += weight
    return total


def convex_bound(S: Floats, diagonal: Floats, surplus: float) -> Generator[float, None, float]:
    """A lower bound on z'Sz / 2 over balanced signs. S has a zero diagonal, and is overwritten.

    It is minus infinity unless `S - Diag(diagonal)` is convex on the balanced real vectors.
    """
    m = len(diagonal)
    constant, size = _substitute(S, diagonal, surplus)
    if not (yield from factorize(S[1:, 1:m])):
        return -math.inf
    least = float(S[m, m] - S[m, 1:m] @ S[m, 1:m])  # of z'Sz with z_m = 1
    return (constant + least - 4 * (m + 1) ** 2 * EPSILON * (size + abs(least))) / 2


@kernel
def _substitute(S: Floats, diagonal: Floats, surplus: float) -> tuple[float, float]:
    """Takes the diagonal off, and puts the balance in the place of z_0, in the lower triangle.

    Returns the diagonal's sum, and the size that rounding errors are in proportion to.
    """
    m, constant, size = len(diagonal), 0.0, 0.0
    for i in range(m):
        S[i, i] = -diagonal[i]
        constant += diagonal[i]
    for i in range(m + 1):
        for j in range(m + 1):
            size += abs(S[i, j])
    first, trace = S[0], 0.0
    for i in range(1, m + 1):
        row, factor = S[i], 1.0 if i < m else -surplus
        own = factor * first[0] - first[i]
        for j in range(i + 1):
            row[j] += (own if j < m else -surplus * own) - factor * first[j]
        trace += abs(row[i])
    return constant, trace + 10 * size
