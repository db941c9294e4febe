"""How close to the optimum a proven answer with float data is, and whether float64 can tell.

`model.tolerance` follows the objective's whole range, which one big-M term or outlying value sets.
So it is only an upper limit. The tolerance at a point follows the small differences that remain:
those to its nearest neighbours, and the finest scale if the data have several.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..arrays import Array, Floats

SHARE_OF_A_DIFFERENCE = 1e-4
DISCERNIBLE = 100.0  # times the rounding: a smaller difference cannot be proven
LOW_QUANTILE = 0.1
# Increments that agree to this share of a typical one agree on a large term, and differ in a small.
SCALE_SEPARATION, FEWEST_NEAR_TIES = 1e-7, 3
JUMP_BETWEEN_SCALES = 1e4  # within one scale, chance gives it once in that many
# Data that were printed with 15 digits are this much more blurred than those that were computed.
PRINTED = 32.0


class Swaps(NamedTuple):
    """Some swaps of one point."""

    increment: Floats  # rounded once
    blur: Floats  # how much of it may be owed to the last bits of the data
    remainder: Floats  # what that one rounding took away
    at_a_floor: bool = False  # a convex term dominates, and is at its free minimum


class Resolution(NamedTuple):
    tolerance: float
    can_tell: bool  # False if differences that matter are as small as float64's rounding


def resolution_of(
    swaps_at: Callable[[Array], Swaps],
    point: Array | None,
    references: list[Swaps],
    ceiling: float,
    rounding: float,
) -> Resolution:
    """Without a point, only the data's own scales count."""
    near = None if point is None else swaps_at(point)

    def finest(blurring: float) -> float:
        return min(_finer_scale(references, blurring), _low_increment(near, blurring))

    # Where a penalty is met exactly, whatever else shows in the last digits is what was asked for.
    difference = finest(1.0 if near is not None and near.at_a_floor else PRINTED)
    tolerance = min(ceiling, max(SHARE_OF_A_DIFFERENCE * difference, rounding))
    return Resolution(tolerance, DISCERNIBLE * rounding <= difference)


def _low_increment(swaps: Swaps | None, blurring: float) -> float:
    if swaps is None:
        return math.inf
    sizes = np.abs(swaps.increment)
    sizes = np.sort(sizes[sizes > blurring * swaps.blur])
    return float(sizes[int(LOW_QUANTILE * len(sizes))]) if len(sizes) else math.inf


def _finer_scale(references: list[Swaps], blurring: float) -> float:
    near_ties: list[float] = []
    for increment, blur, remainder, _ in references:
        sizes = np.abs(increment[np.abs(increment) > blurring * blur])
        if not len(sizes):
            continue
        order = np.argsort(increment)
        gaps = np.abs(np.diff(increment[order]) + np.diff(remainder[order]))
        real = gaps > blurring * (blur[order][1:] + blur[order][:-1])
        near_ties += gaps[real & (gaps < SCALE_SEPARATION * np.median(sizes))].tolist()
    if len(near_ties) < FEWEST_NEAR_TIES:
        return math.inf
    # An outlier gives three scales: its square, its products with the rest, and the rest.
    ascending = np.sort(near_ties)
    ends = np.flatnonzero(ascending[1:] > JUMP_BETWEEN_SCALES * ascending[:-1])
    return float(np.median(ascending[: ends[0] + 1] if len(ends) else ascending))
