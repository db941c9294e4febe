"""The least that one column's squared group totals can add up to.

The totals must sum to the column's. For any multiplier mu on that rule, each group on its own takes
the total at which its cost minus mu * total is least, and the sum is a bound. A group's total is
kept within what its free seats can hold, and whole if the column is. The search for a good mu
decides only how strong the bound is. For a class, the best mu gives the evenest spread.
"""

import math
from typing import NamedTuple

import numpy as np

from ....models.arrays import Floats, Ints
from ....models.limits import EPSILON
from ...kernels.jit import inlined, subroutine
from .parts import Squares


class Ranges(NamedTuple):
    """Work space."""

    smallest: Floats  # the sum of so many of the smallest free values
    low: Floats  # by group
    high: Floats


def empty_ranges(members: int, groups: int) -> Ranges:
    return Ranges(np.zeros(members + 1), np.zeros(groups), np.zeros(groups))


@subroutine
def floor_of(
    squares: Squares, k: int, group_of: Ints, room: Ints, totals: Floats, multipliers: Floats,
    ranges: Ranges, rounds: int,
) -> float:  # fmt: skip
    """For column k, given the `totals` of the members placed. Starts from, and keeps, its mu."""
    smallest, free = ranges.smallest, 0
    for member in squares.ascending[k]:
        smallest[free + 1] = smallest[free] + squares.values[k, member]
        free += group_of[member] < 0
    total, give = smallest[free], 0.0
    for g in range(len(room)):
        total += totals[k, g]
    blur = 0.0 if squares.whole[k] else 2 * (len(group_of) + len(room)) * EPSILON * total
    for g in range(len(room)):
        ranges.low[g] = totals[k, g] + smallest[room[g]] - blur
        ranges.high[g] = totals[k, g] + (smallest[free] - smallest[free - room[g]]) + blur
        give += 0.5 / squares.curve[k, g] if room[g] and squares.curve[k, g] > 0 else 0.0

    mu, best, stride = multipliers[k], -math.inf, 1.0 / give if give else 1.0
    # The bound is concave in mu. These are tangents on either side of its top.
    rising = falling = rising_at_0 = falling_at_0 = 0.0
    for _ in range(rounds):
        value, short, size = _at(squares, k, ranges, mu, total)
        bound = value - abs(mu) * blur - (len(room) + 8) * EPSILON * size
        if bound > best:
            best, multipliers[k] = bound, mu
        if abs(short) <= 4 * len(room) * blur:
            break
        if short > 0:
            rising, rising_at_0 = short, value - short * mu
        else:
            falling, falling_at_0 = short, value - short * mu
        if rising and falling:
            mu = (falling_at_0 - rising_at_0) / (rising - falling)
            if rising_at_0 + rising * mu <= value + 64 * EPSILON * size:
                break
        else:
            mu += stride * short
            stride *= 2.5
    return best


@inlined
def _at(
    squares: Squares, k: int, ranges: Ranges, mu: float, total: float
) -> tuple[float, float, float]:
    """The bound, how far the groups' totals fall short, and the size of what was added."""
    value, short, size = mu * total, total, abs(mu) * total
    for g in range(len(ranges.low)):
        curve, slope = squares.curve[k, g], squares.slope[k, g] - mu
        best = -slope / (2 * curve) if curve > 0 else -math.copysign(math.inf, slope)
        best = min(max(np.rint(best) if squares.whole[k] else best, ranges.low[g]), ranges.high[g])
        value += (curve * best + slope) * best
        short -= best
        size += (curve * (abs(best) + 1) + abs(slope) + abs(mu)) * (abs(best) + 1)
    return value, short, size
