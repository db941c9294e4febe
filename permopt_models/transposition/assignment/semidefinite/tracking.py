"""Follows the negative part of a slowly changing matrix A, as -G'G, with no eigendecomposition.

Each call is one gradient step on |A + G'G|^2. The rows of G are nearly orthogonal, so each has a
step length of its own. What limits those is A's largest eigenvalues, which a few *peaks* follow by
the power method; along them, the step is shortened.
"""

import math

import numpy as np

from ...kernels.jit import inlined, kernel
from ...kernels.lanes import Singles

PEAKS = 3  # the first few eigenvalues stand out; more would hardly lengthen the steps
# A step is stable if it divides by more than half the curvature, which is at most twice the row's
# squared length plus the height of the lowest peak.
SHARE_OF_LENGTH, SHARE_OF_PEAK = 1.3, 0.6
TINY = 1e-6  # keeps a zero vector from being divided by


@kernel
def track(vectors: Singles, images: Singles, overlaps: Singles, heights: Singles) -> None:
    """`vectors` are G and then the peaks. `images` are those times A + G'G, `overlaps` times G'."""
    rank = len(vectors) - PEAKS
    for peak in range(rank, len(vectors)):
        for higher in range(rank, peak):
            _add(images, peak, -_dot(images, peak, vectors, higher), vectors, higher)
        heights[peak - rank] = math.sqrt(_dot(images, peak, images, peak)) + TINY
        inverse = np.float32(1 / heights[peak - rank])
        for q in range(vectors.shape[1]):
            vectors[peak, q] = images[peak, q] * inverse
    damping = SHARE_OF_PEAK * heights[PEAKS - 1]
    for k in range(rank):
        heights[PEAKS + k] = 1 / math.sqrt(overlaps[k, k] + damping)
    for k in range(rank):
        for peak in range(rank, len(vectors)):
            shortening = max(1 - damping / heights[peak - rank], 0.0)
            _add(images, k, -shortening * _dot(images, k, vectors, peak), vectors, peak)
        # Rows that overlap would all make the same correction, and overshoot together.
        crowding = np.float32(0)
        for other in range(rank):
            crowding += abs(overlaps[k, other]) * heights[PEAKS + other]
        curvature = max(SHARE_OF_LENGTH * overlaps[k, k], crowding / heights[PEAKS + k] / 2)
        doubling = math.sqrt(_dot(images, k, images, k)) * heights[PEAKS + k]
        _add(vectors, k, -1 / max(curvature + damping, doubling), images, k)


@inlined
def _dot(left: Singles, i: int, right: Singles, j: int) -> float:
    total = np.float32(0)
    for q in range(left.shape[1]):
        total += left[i, q] * right[j, q]
    return float(total)


@inlined
def _add(target: Singles, i: int, multiple: float, source: Singles, j: int) -> None:
    for q in range(target.shape[1]):
        target[i, q] += np.float32(multiple) * source[j, q]
