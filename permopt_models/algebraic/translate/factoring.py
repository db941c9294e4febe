"""Recovers flow and distance from the merged coefficients of a quadratic assignment objective.

For items i < j, the coefficient of y[i, k] * y[j, l] is

    W[ij, kl] = f[i, j] * d[k, l] + f[j, i] * d[l, k].

If f or d is symmetric, W has rank one. Otherwise these two have:

    W[ij, kl] + W[ij, lk] = (f[i, j] + f[j, i]) * (d[k, l] + d[l, k])
    W[ij, kl] - W[ij, lk] = (f[i, j] - f[j, i]) * (d[k, l] - d[l, k])

Factors are only proposals until they have reproduced every coefficient that can matter.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...models import limits
from ...models.arrays import Array, Floats
from ...models.row_tolerance import NEGLIGIBLE

Mask = NDArray[np.bool_]

# Relative to the largest coefficient, or to its own; integers must match exactly.
FLOAT_MISMATCH = 32 * limits.EPSILON


class Factors(NamedTuple):
    forward: Floats  # f[i, j] for each pair
    backward: Floats  # f[j, i]
    distance: Floats


def factor(W: Floats, written: Mask, needed: Mask, noise: float = 0) -> Factors | None:
    """Factors that give W, of shape (pairs, sites, sites), wherever it is `needed`.

    Entries that are `written` but not needed, as those of fixed binaries are, help to find them.
    `noise` is what rounding is known to have done to W, as it does beside a big-M.
    """
    whole = np.array_equal(W, np.rint(W))
    largest = np.abs(W[needed]).max(initial=0)
    noise = max(FLOAT_MISMATCH * largest, min(noise, limits.RELATIVE_TOLERANCE * largest))
    for known in [written] if np.array_equal(written, needed) else [written, needed]:
        for factors in _proposals(W, known, whole, noise):
            if _reproduces(factors, W, needed, whole, noise):
                return factors
    return None


def _proposals(W: Floats, known: Mask, whole: bool, noise: float) -> Iterator[Factors]:
    flow, distance = _rank_one(W * known, whole)
    if np.array_equal(distance, distance.T) and not (whole and np.any(flow % 2)):
        yield Factors(flow / 2, flow / 2, distance)
    yield Factors(flow, np.zeros_like(flow), distance)

    mirrored, both = W.transpose(0, 2, 1), known & known.transpose(0, 2, 1)
    floor = 0 if whole else max(noise, FLOAT_MISMATCH * np.abs(W * known).max()) / 8
    (p, q), (r, s) = (
        _rank_one(part * (both & (np.abs(part) > floor)), whole)
        for part in (W + mirrored, W - mirrored)
    )
    if not (p.any() and r.any()):
        return
    # Each product leaves a scale open. Integers need one that makes the halves whole.
    balance = math.sqrt(np.abs(r).max() / np.abs(p).max())
    scales = product(_powers_of_two_in(p), _powers_of_two_in(r)) if whole else [(1, balance)]
    splits = [
        Factors((p / a + r / b) / 2, (p / a - r / b) / 2, (q * a + s * b) / 2) for a, b in scales
    ]
    yield min(splits, key=_awkwardness)


def _powers_of_two_in(numbers: Floats) -> list[float]:
    common = max(1, math.gcd(*map(int, numbers)))
    return [2.0**power for power in range((common & -common).bit_length())]


def _awkwardness(factors: Factors) -> tuple[bool, float]:
    fractional = any(np.any(part % 1) for part in factors)
    return fractional, float(np.abs(factors[:2]).max() * np.abs(factors.distance).max())


def _reproduces(factors: Factors, W: Floats, needed: Mask, whole: bool, noise: float) -> bool:
    forward, backward, distance = factors
    rebuilt = np.multiply.outer(forward, distance) + np.multiply.outer(backward, distance.T)
    mismatch, sizes = np.abs(rebuilt - W)[needed], np.abs(W[needed])
    if whole:
        return not mismatch.any() and 8 * _awkwardness(factors)[1] <= limits.LARGEST_EXACT_INTEGER
    # The rounding of a huge penalty must not excuse a wrong ordinary coefficient.
    smallest = sizes.min(where=sizes > 0, initial=np.inf)
    shared = min(noise, NEGLIGIBLE * smallest)
    return bool(np.all(mismatch <= np.maximum(shared, FLOAT_MISMATCH * sizes)))


def _rank_one(tensor: Floats, whole: bool) -> tuple[Floats, Floats]:
    """A vector and a matrix whose outer product has the tensor's nonzero entries, if any has."""
    M = tensor.reshape(len(tensor), -1)
    left, right = np.zeros(M.shape[0]), np.zeros(M.shape[1])
    heights = np.abs(M).max(axis=1)
    while heights.any():
        rows, columns = _connected_factors(M, int(np.abs(M[heights.argmax()]).argmax()))
        scale = math.lcm(*(entry.denominator for entry in columns.values())) if whole else 1
        if scale > limits.LARGEST_EXACT_INTEGER:
            break
        left[list(rows)] = [float(entry / scale) for entry in rows.values()]
        right[list(columns)] = [float(entry * scale) for entry in columns.values()]
        heights[list(rows)] = 0
    return left, right.reshape(tensor.shape[1:])


def _connected_factors(M: Floats, pivot: int) -> tuple[dict[int, Fraction], dict[int, Fraction]]:
    """The factors of all rows and columns that nonzero entries tie to the pivot column's 1."""
    rows: dict[int, Fraction] = {}
    columns = {pivot: Fraction(1)}
    while _spread(M, columns, rows) and _spread(M.T, rows, columns):
        pass
    return rows, columns


def _spread(M: Array, columns: dict[int, Fraction], rows: dict[int, Fraction]) -> bool:
    """Gives factors to more rows, each by its largest entry. Returns whether there were any."""
    settled = list(columns)
    sizes = np.abs(M[:, settled])
    best = sizes.argmax(axis=1)
    new = [row for row in np.flatnonzero(sizes.any(axis=1)).tolist() if row not in rows]
    for row in new:
        column = settled[best[row]]
        rows[row] = Fraction(M[row, column]) / columns[column]
    return bool(new)
