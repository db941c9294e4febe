"""Sorting, and projection onto the convex hull of the orderings."""

import numpy as np
from numpy.typing import NDArray

from ....models.arrays import Floats, Ints
from ...kernels.jit import subroutine
from .state import Scratch

INDEX_BITS = 11  # so no more than 2,048 positions
KEY_RANGE = float(2 ** (30 - INDEX_BITS))


@subroutine
def sort_descending(entries: Floats, order: Ints, keys: NDArray[np.int32], m: int) -> None:
    """Counts ranks on short keys, which vectorizes and has no branch to mispredict, and then
    settles near ties exactly."""
    mean = spread = 0.0
    for i in range(m):
        mean += entries[i]
    mean /= m
    for i in range(m):
        spread += abs(entries[i] - mean)
    scale = 2 * KEY_RANGE / spread if 1e-280 < spread < 1e280 else 0.0
    padded = (m + 7) & ~7
    for i in range(m):
        keys[i] = (np.int32((entries[i] - mean) * scale) << INDEX_BITS) | i
    for i in range(m, padded):
        keys[i] = -(2**31)
    for i in range(m):
        rank, key = np.int32(0), keys[i]
        for j in range(padded):
            rank = np.int32(rank + (keys[j] > key))
        order[rank] = i
    for k in range(1, m):
        moved, place = order[k], k
        while place > 0 and entries[order[place - 1]] < entries[moved]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = moved


@subroutine
def project(target: Floats, values: Floats, scratch: Scratch, m: int) -> None:
    """Replaces `target` by the nearest point in the hull of the orderings of ascending `values`.

    That is an isotonic regression of what the sorted target exceeds the sorted values by, found by
    pooling adjacent violators.
    """
    order, sums, sizes = scratch.spare_order, scratch.spare[1], scratch.spare[2]
    sort_descending(target, order, scratch.keys, m)
    pools = 0
    for k in range(m):
        total, size = target[order[k]] - values[m - 1 - k], 1.0
        while pools > 0 and sums[pools - 1] * size <= total * sizes[pools - 1]:
            pools -= 1
            total += sums[pools]
            size += sizes[pools]
        sums[pools], sizes[pools] = total, size
        pools += 1
    k = 0
    for pool in range(pools):
        excess = sums[pool] / sizes[pool]
        for _ in range(int(sizes[pool])):
            target[order[k]] -= excess
            k += 1


@subroutine
def least_product(weights: Floats, order: Ints, scratch: Scratch, m: int) -> float:
    """The least of weights'y over all orderings y of the values left, by rearrangement."""
    sort_descending(weights, order, scratch.keys, m)
    total = 0.0
    for k in range(m):
        total += weights[order[k]] * scratch.values[k]
    return total
