"""A lower limit on a matrix's curvature, found in floats and decided in integers."""

import numpy as np

from permopt_models.models.arrays import Array, Floats, Ints

BITS, LOW_BITS = 51, 26


def least_curvature(matrix: Array) -> int:
    """A number mu with `d'(matrix)d >= mu d'd` whenever d sums to zero. The matrix is symmetric.

    Whatever `tilt` and `factor` are, `tilt_i + tilt_j` adds nothing on such d, and the factor's
    square is never negative. Gershgorin's circles limit the eigenvalues of what is left.
    """
    scale = max(np.abs(matrix).sum(axis=1).max(), 1)
    rough_tilt, rough_factor = _guess((matrix / scale).astype(np.float64))
    tilt = _rounded(rough_tilt).astype(object) << BITS
    taken = _square(_rounded(rough_factor)) + tilt + tilt[:, None]
    left = (matrix << 2 * BITS) - scale * taken
    diagonal = left.diagonal()
    return int((diagonal + np.abs(diagonal) - np.abs(left).sum(axis=1)).min()) >> 2 * BITS


def _guess(matrix: Floats) -> tuple[Floats, Floats]:
    """A tilt and a factor that leave nearly the least eigenvalue times the identity."""
    m, means = len(matrix), matrix.sum(axis=1) / len(matrix)
    # The all-ones direction gets the mean of the other eigenvalues, and so is not the least.
    lift = (matrix.trace() - means.sum()) / (m * (m - 1))
    tilt = means - (means.sum() / m + lift) / 2
    eigenvalues, vectors = np.linalg.eigh(matrix - tilt - tilt[:, None])
    return tilt, vectors * np.sqrt(eigenvalues - eigenvalues[0])


def _rounded(array: Floats) -> Ints:
    """No entry is larger than 2^52, whatever the floats were."""
    return np.rint(array * 2.0**BITS).astype(np.int64).clip(-(2**52), 2**52)


def _square(factor: Ints) -> Array:
    """`factor @ factor.T`. Halves are at most 2^26, so sums of 2 x 500 products fit in int64."""
    high, low = factor >> LOW_BITS, factor & (2**LOW_BITS - 1)
    mixed = high @ low.T
    top, middle, bottom = (p.astype(object) for p in (high @ high.T, mixed + mixed.T, low @ low.T))
    square: Array = (((top << LOW_BITS) + middle) << LOW_BITS) + bottom
    return square
