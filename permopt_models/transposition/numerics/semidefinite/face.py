"""Uses the equations, in float64, with a limit on each error.

If the vectors times a row b sum to nothing, `k b' + b k'` can be taken off a matrix, whatever k is.
Each row comes with an *error*, which limits the length of that sum. An error that is returned is
one of `sum of S[i, j] v[i].v[j] / 2`, where no vector is longer than 1.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....models.arrays import Floats, Ints
from ....models.limits import EPSILON
from ...kernels.jit import inlined, kernel, subroutine
from .program import SparseRows

# Limits that are closer get no slack, and a smaller pivot is what is left of a repeated equation.
# Rows are scaled to entries of about 1.
NARROW = 1e-6


class Face(NamedTuple):
    B: Floats  # by equation and vector; the slacks come after the anchor
    has_slack: NDArray[np.bool_]
    errors: Floats
    k: Floats  # work space
    support: Ints


def face_of(equations: SparseRows, vectors: int) -> Face:
    has_slack = equations.high - equations.low > NARROW
    count, size = len(has_slack), vectors + int(np.count_nonzero(has_slack))
    B, support = np.zeros((count, size)), np.empty(size, np.int64)
    face = Face(B, has_slack, np.empty(count), np.empty(size), support)
    _write(equations, vectors - 1, face)
    return face


@kernel
def _write(equations: SparseRows, m: int, face: Face) -> None:
    slack = m
    for r in range(len(face.B)):
        b = face.B[r]
        for at in range(equations.start[r], equations.start[r + 1]):
            b[equations.column[at]] = equations.entry[at]
        low, high = equations.low[r], equations.high[r]
        b[m], face.errors[r] = -(low + high) / 2, 4 * EPSILON * (abs(low) + abs(high))
        if face.has_slack[r]:
            slack += 1
            b[slack] = (low - high) / 2
        else:
            face.errors[r] += abs(high - low) / 2


@kernel
def shrink(W: Floats, face: Face) -> tuple[float, float, float]:
    """Takes multiples of the equations out, which leaves the entries small, and then the diagonal.

    Returns what that adds to the offset, the sum of the entries' sizes, and their typical size.
    """
    m, k, offset, size = len(W) - 1, face.k, 0.0, _size_of(W)
    for r in range(len(face.B) + 1):
        for i in range(m + 1):
            offset += W[i, i] / 2
            W[i, i] = 0.0
        offset -= (m + 8) * EPSILON * size
        if r < len(face.B) and not face.has_slack[r]:
            b = face.B[r, : m + 1]
            _fit(W, b, k)
            length, growth = _take_out(W, k, b, face.support)
            offset, size = offset - length * face.errors[r], size + growth
    size, squares = _size_of(W), 0.0
    for i in range(m + 1):
        for j in range(m + 1):
            squares += W[i, j] * W[i, j]
    # Of a sparse matrix, the mean size alone would make penalties too soft.
    return offset, size, math.sqrt(size / m**2 * math.sqrt(2 / math.pi * squares) / m)


@inlined
def _fit(W: Floats, b: Floats, k: Floats) -> None:
    """The k that leaves the least squares off the diagonal."""
    m, squares, pull, weight = len(W) - 1, 0.0, 0.0, 1.0
    for j in range(m):
        squares += b[j] * b[j]
    for i in range(m + 1):
        row, total = W[i], 0.0
        for j in range(m):
            total += row[j] * b[j]
        k[i] = total
    for i in range(m):
        others = max(squares - 2 * b[i] * b[i], squares / 3)
        pull, weight = pull + b[i] * k[i] / others, weight + b[i] * b[i] / others
    for i in range(m):
        k[i] = (k[i] - b[i] * pull / weight) / max(squares - 2 * b[i] * b[i], squares / 3)
        k[m] -= b[m] * k[i] * b[i]
    k[m] /= squares


@kernel
def eliminate(S: Floats, face: Face, is_kept: Ints) -> tuple[float, float]:
    """Puts each equation in the place of one of the vectors kept. Overwrites the face.

    Returns the error, and a limit on the sum of the sizes of S's entries.
    """
    B, errors, k, error, size = face.B, face.errors, face.k, 0.0, _size_of(S)
    for r in range(len(B)):
        b, pivot, factor, length = B[r], 0, 0.0, 0.0
        for j in range(len(b)):
            if is_kept[j] and abs(b[j]) > abs(factor):
                pivot, factor = j, b[j]
        if not abs(factor) > NARROW:
            continue
        for j in range(len(b)):
            b[j] /= factor
            length += abs(b[j])
        b[pivot], own_error = 1.0, errors[r] / abs(factor) + 2 * EPSILON * length
        for j in range(len(b)):
            k[j] = S[pivot, j] - S[pivot, pivot] / 2 * b[j]
        length_of_k, growth = _take_out(S, k, b, face.support)
        size += growth
        error += length_of_k * own_error + 8 * EPSILON * size
        for j in range(len(b)):  # what is left there is rounding
            S[pivot, j] = S[j, pivot] = 0.0
        is_kept[pivot] = 0
        for later in range(r + 1, len(B)):
            times, left = B[later, pivot], 0.0
            if times:
                for j in range(len(b)):
                    B[later, j] -= times * b[j]
                    left += abs(B[later, j])
                errors[later] += abs(times) * (own_error + EPSILON * length) + EPSILON * left
    return 2 * error, size  # twice, for the rounding in the limits themselves


@subroutine
def _take_out(S: Floats, k: Floats, b: Floats, support: Ints) -> tuple[float, float]:
    """Returns the sum of k's sizes, and a limit on that of the terms taken out."""
    count, of_k, of_b = 0, 0.0, 0.0
    for j in range(len(S)):
        support[count] = j
        count += b[j] != 0
        of_k, of_b = of_k + abs(k[j]), of_b + abs(b[j])
    for i in range(len(S)):
        row, own_k, own_b = S[i], k[i], b[i]
        if own_b:
            for j in range(len(S)):
                row[j] -= own_b * k[j] + own_k * b[j]
        else:
            for j in support[:count]:
                row[j] -= own_k * b[j]
    return of_k, 2 * of_k * of_b


@subroutine
def _size_of(S: Floats) -> float:
    size = 0.0
    for i in range(len(S)):
        for j in range(len(S)):
            size += abs(S[i, j])
    return size
