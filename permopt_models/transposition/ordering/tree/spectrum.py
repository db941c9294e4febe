"""Limits on the eigenvalues of a node's free block of Q, over directions of sum zero."""

import math

import numpy as np

from ....models.arrays import Floats
from ....models.limits import EPSILON
from ...kernels.jit import merged, subroutine
from .state import Slots, Spectra

# The iteration converges cubically, but only linearly to a repeated eigenvalue.
LAGUERRE_STEPS, STEPS_FOR_A_SIMPLE_ROOT = 24, 6
NEGLIGIBLE = 1e-60  # covers the columns that are too small to reflect without underflow


@merged
def cached_spectrum(slots: Slots, spectra: Spectra, m: int) -> tuple[float, float, bool]:
    """The lower and the upper limit, and whether they had to be computed."""
    mixed = np.uint64(0)
    for word in slots.free_set:
        mixed = (mixed ^ word ^ (word >> np.uint64(29))) * np.uint64(0x9E3779B97F4A7C15)
    entry = (np.int64(mixed >> np.uint64(33)) * len(spectra.limits)) >> 31
    # The whole set is compared: a clash of hashes must not cost a proof.
    missing = False
    for k in range(len(slots.free_set)):
        missing |= spectra.free_sets[entry, k] != slots.free_set[k]
        spectra.free_sets[entry, k] = slots.free_set[k]
    if missing:
        size = _reduce(slots.Q, spectra, m)
        diagonal, squares = spectra.vectors[2], spectra.vectors[3]
        spectra.limits[entry, 0] = _least_eigenvalue(diagonal, squares, m, size)
        for i in range(m):
            diagonal[i] = -diagonal[i]
        spectra.limits[entry, 1] = -_least_eigenvalue(diagonal, squares, m, size)
    return spectra.limits[entry, 0], spectra.limits[entry, 1], missing


@merged
def least_eigenvalue_of(Q: Floats, spectra: Spectra, m: int) -> float:
    """A lower limit on it. Q may be `spectra.matrix`, which is overwritten."""
    size = _reduce(Q, spectra, m)
    return _least_eigenvalue(spectra.vectors[2], spectra.vectors[3], m, size)


@merged
def _reduce(Q: Floats, spectra: Spectra, m: int) -> float:
    size = _project(Q, spectra.matrix, spectra.vectors[0], m)
    _tridiagonalize(spectra.matrix, spectra.vectors, m)
    return size


@subroutine
def _project(Q: Floats, A: Floats, means: Floats, m: int) -> float:
    """Removes row and column means into A, and returns the block's Frobenius norm.

    The all-ones direction gets the mean of the other eigenvalues, and so is neither extreme.
    """
    mean = trace = squares = 0.0
    for i in range(m):
        total = 0.0
        for j in range(m):
            total += Q[i, j]
            squares += Q[i, j] * Q[i, j]
        means[i] = total / m
        mean += means[i] / m
        trace += Q[i, i]
    lift = mean + (trace - m * mean) / (m * (m - 1))
    for i in range(m):
        shift = lift - means[i]
        for j in range(m):
            A[i, j] = Q[i, j] - means[j] + shift
    return math.sqrt(squares)


@subroutine
def _tridiagonalize(A: Floats, vectors: Floats, m: int) -> None:
    """Householder's method. Leaves the diagonal and the squared subdiagonal in `vectors`."""
    u, w, diagonal, squares = vectors[0], vectors[1], vectors[2], vectors[3]
    for k in range(m - 1, -1, -1):
        norm = 0.0
        for j in range(k):
            u[j] = A[k, j]
            norm += u[j] * u[j]
        diagonal[k], squares[k] = A[k, k], norm
        if k < 2 or norm < 1e-140:
            continue
        root = math.copysign(math.sqrt(norm), u[k - 1])
        scale = 1.0 / (norm + root * u[k - 1])
        u[k - 1] += root
        overlap = 0.0
        for i in range(k):
            total = 0.0
            for j in range(k):
                total += A[i, j] * u[j]
            w[i] = total * scale
            overlap += w[i] * u[i]
        for i in range(k):
            w[i] -= 0.5 * scale * overlap * u[i]
        for i in range(k):
            ui, wi = u[i], w[i]
            for j in range(k):
                A[i, j] -= ui * w[j] + wi * u[j]


@subroutine
def _least_eigenvalue(diagonal: Floats, squares: Floats, m: int, size: float) -> float:
    """Laguerre's iteration from below. A shift is returned only once all its pivots were seen
    to be positive, which proves that no eigenvalue lies under it, the rounding aside."""
    proven = shift = cautious = -1.001 * size
    for attempt in range(LAGUERRE_STEPS):
        slope, curvature = _distance_sums(diagonal, squares, m, shift)
        if slope == 0:
            if shift == cautious:
                break
            shift = cautious
            continue
        proven = shift
        spread = math.sqrt(max(0.0, (m - 1) * (m * curvature - slope * slope)))
        step = m / (slope + spread)
        if step < 1e-12 * size:
            break
        shift = cautious = proven + step * (1 - 1e-5) - 1e-13 * size
        # Slow progress means a repeated eigenvalue, which lies about slope / curvature away.
        if attempt >= STEPS_FOR_A_SIMPLE_ROOT:
            shift = max(cautious, proven + 0.95 * slope / curvature)
    return proven - 32 * m * EPSILON * size - NEGLIGIBLE


@subroutine
def _distance_sums(diagonal: Floats, squares: Floats, m: int, shift: float) -> tuple[float, float]:
    """The sums of 1 / (eigenvalue - shift) and of its square; zeros if a pivot is not positive."""
    inverse = first = second = slope = curvature = 0.0
    for i in range(m):
        ratio = squares[i] * inverse
        pivot = diagonal[i] - shift - ratio
        if not pivot > 0:
            return 0.0, 0.0
        inverse = 1.0 / pivot
        # The pivot's derivatives by the shift, as fractions of the pivot.
        second = ratio * (second - 2 * first * first) * inverse
        first = (ratio * first - 1) * inverse
        slope -= first
        curvature += first * first - second
    return slope, curvature
