"""Rules in stage 1: a broken one is fined, by a weight that rises until all hold again.

The forbidden pairs count as one more row, on how many of them are in use.
"""

from typing import NamedTuple

import numpy as np

from ....models.arrays import Floats, Ints
from ...kernels.jit import inlined, subroutine
from ..grouping import Grouping

RISE, FALL = 1.02, 0.998
WEIGHT_RANGE = 1e6


class Fines(NamedTuple):
    G: Floats
    lower: Floats
    upper: Floats
    toll: Floats  # added to any excess, so that a small one is not cheap
    usual_weight: Floats
    weight: Floats
    activity: Floats


def fines_of(grouping: Grouping, usual_change: float) -> Fines:
    G, lower, upper = grouping.G, grouping.lower, grouping.upper
    if (forbidden := ~grouping.allowed).any():
        G, lower, upper = np.dstack([G, forbidden]), np.append(lower, 0), np.append(upper, 0)
    spans = np.ptp(G, axis=1)
    step = spans.sum(axis=0) / np.maximum(np.count_nonzero(spans, axis=0), 1)
    weight = usual_change / np.where(step > 0, step, 1)
    return Fines(G, lower, upper, step / 2, weight, weight.copy(), np.zeros(len(lower)))


def recount(fines: Fines, group_of: Ints) -> None:
    fines.activity[:] = fines.G[np.arange(len(group_of)), group_of].sum(axis=0)


@subroutine
def fine_after(fines: Fines, i: int, j: int, a: int, b: int) -> float:
    """If i went from group a to b, and j, unless it is negative, from b to a."""
    G, total = fines.G, 0.0
    for row in range(len(fines.lower)):
        activity = fines.activity[row] + (G[i, b, row] - G[i, a, row])
        if j >= 0:
            activity += G[j, a, row] - G[j, b, row]
        excess = max(fines.lower[row] - activity, activity - fines.upper[row])
        total += fines.weight[row] * (excess + fines.toll[row]) if excess > 0 else 0.0
    return total


@inlined
def book_swap(fines: Fines, i: int, j: int, a: int, b: int) -> None:
    G = fines.G
    for row in range(len(fines.lower)):
        fines.activity[row] += (G[i, b, row] - G[i, a, row]) + (G[j, a, row] - G[j, b, row])


@inlined
def adapt(fines: Fines) -> bool:
    """Moves the weights. Returns whether every row holds."""
    all_hold = True
    for row in range(len(fines.lower)):
        if not fines.lower[row] <= fines.activity[row] <= fines.upper[row]:
            all_hold = False
            highest = fines.usual_weight[row] * WEIGHT_RANGE
            fines.weight[row] = min(fines.weight[row] * RISE, highest)
    if all_hold:
        for row in range(len(fines.lower)):
            lowest = fines.usual_weight[row] / WEIGHT_RANGE
            fines.weight[row] = max(fines.weight[row] * FALL, lowest)
    return all_hold
