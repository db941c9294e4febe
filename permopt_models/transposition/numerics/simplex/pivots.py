"""Dual steps: the steepest edge leaves, and variables on the way flip to their other limit."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from ....models.arrays import Floats, Ints
from ...kernels.jit import inlined, subroutine
from .state import (
    IS_STALE,
    MOVABLE,
    NOT_BASIC,
    OBJECTIVE,
    PIVOTS,
    WORK,
    Simplex,
    follow,
    move_to,
    product,
)  # fmt: skip

# For rows and costs whose largest entries are near 1. No bound rests on them.
PRIMAL_TOLERANCE, SMALLEST_PIVOT, NEGLIGIBLE = 1e-7, 1e-7, 1e-13
PIVOTS_BETWEEN_CHECKS = 256  # a check costs about what one pivot does


class End(IntEnum):
    OPTIMAL = 0
    PAST_THE_TARGET = 1
    INFEASIBLE = 2  # `Scratch.column` then holds prices that show it
    OUT_OF_WORK = 3


class Scratch(NamedTuple):
    pivot_row: Floats  # by variable
    ratios: Floats  # a heap
    entrants: Ints  # beside it
    column: Floats  # by row
    spare: Ints


def new_scratch(lp: Simplex) -> Scratch:
    size, m = len(lp.x), len(lp.basis)
    by_variable = np.zeros(size), np.zeros(size), np.zeros(size, np.int64)
    return Scratch(*by_variable, np.zeros(m), np.zeros(m + 1, np.int64))


@subroutine
def ascend(lp: Simplex, scratch: Scratch, target: float, work: float) -> End:
    """Raises the objective, until it is optimal or has passed the finite target."""
    until = lp.tally[WORK] + work
    while lp.tally[OBJECTIVE] <= target:
        leaving, excess = _steepest(lp)
        if leaving < 0:
            return End.OPTIMAL
        if lp.tally[WORK] > until:
            return End.OUT_OF_WORK
        sign, rho = (1.0 if excess > 0 else -1.0), lp.inverse[leaving]
        count = _list_entrants(lp, scratch, rho, sign)
        left, step, slope, rise = _walk_on(lp, scratch, count, abs(excess))
        if slope > PRIMAL_TOLERANCE / 2:
            step += 2 * (abs(target - lp.tally[OBJECTIVE]) + 1) / slope
            for row in range(len(rho)):
                scratch.column[row] = lp.prices[row] + sign * step * rho[row]
            return End.INFEASIBLE
        for k in range(left + 1, count):
            j = scratch.entrants[k]
            move_to(lp, j, lp.upper[j] if lp.x[j] == lp.lower[j] else lp.lower[j])
        if count > left + 1:
            follow(lp, scratch.spare)
        lp.tally[OBJECTIVE] += rise
        _pivot(lp, scratch, leaving, scratch.entrants[left], sign, step)
        lp.tally[PIVOTS] += 1
        if int(lp.tally[PIVOTS]) % PIVOTS_BETWEEN_CHECKS == 0:
            _check(lp, scratch.column)
    return End.PAST_THE_TARGET


@inlined
def _steepest(lp: Simplex) -> tuple[int, float]:
    """A place in the basis, and how far its variable is over its limit; or under, if negative."""
    best, steepest, its_excess = -1, 0.0, 0.0
    for i in range(len(lp.basis)):
        j = np.uint64(lp.basis[i])
        excess = lp.x[j] - min(max(lp.x[j], lp.lower[j]), lp.upper[j])
        if abs(excess) > PRIMAL_TOLERANCE and excess * excess > steepest * lp.edge[i]:
            best, steepest, its_excess = i, excess * excess / lp.edge[i], excess
    return best, its_excess


@inlined
def _list_entrants(lp: Simplex, scratch: Scratch, rho: Floats, sign: float) -> int:
    """The variables whose reduced costs the step takes towards zero, and at what step they are."""
    count, movable = 0, int(lp.tally[MOVABLE])
    for k in range(movable):
        j = np.uint64(lp.movable[k])
        rate = sign * product(lp.columns, lp.movable[k], rho) if lp.place[j] == NOT_BASIC else 0.0
        scratch.pivot_row[k] = rate
        scratch.entrants[count], scratch.ratios[count] = k, max(lp.reduced[j] / rate, 0.0)
        count += (rate if lp.x[j] == lp.lower[j] else -rate) > SMALLEST_PIVOT
    lp.tally[WORK] += 100 + 4 * len(rho) + movable * (8 + len(lp.columns.entry) / len(lp.x))
    return count


@inlined
def _walk_on(
    lp: Simplex, scratch: Scratch, count: int, slope: float
) -> tuple[int, float, float, float]:
    """Passes entrants for as long as the objective rises, and leaves them as variables at the end
    of the list. Returns how many are before those; and the step, last slope and whole rise."""
    ratios, entrants, step, rise = scratch.ratios, scratch.entrants, 0.0, 0.0
    for k in range(count // 2 - 1, -1, -1):
        _sift(ratios, entrants, k, count)
    while count > 0 and slope > PRIMAL_TOLERANCE / 2:
        k, ratio = entrants[0], ratios[0]
        j, count = lp.movable[k], count - 1
        rise, step = rise + slope * (ratio - step), ratio
        slope -= abs(scratch.pivot_row[k]) * (lp.upper[j] - lp.lower[j])
        ratios[0], entrants[0] = ratios[count], entrants[count]
        _sift(ratios, entrants, 0, count)
        entrants[count] = j
    return count, step, slope, rise


@subroutine
def _sift(keys: Floats, items: Ints, at: int, size: int) -> None:
    key, item = keys[at], items[at]
    while 2 * at + 1 < size:
        child = 2 * at + 1
        if child + 1 < size and keys[child + 1] < keys[child]:
            child += 1
        if keys[child] >= key:
            break
        keys[at], items[at], at = keys[child], items[child], child
    keys[at], items[at] = key, item


@inlined
def _pivot(
    lp: Simplex, scratch: Scratch, place: int, entering: int, sign: float, step: float
) -> None:
    m, leaving, rho, column = len(lp.basis), lp.basis[place], lp.inverse[place], scratch.column
    for k in range(int(lp.tally[MOVABLE])):
        lp.reduced[np.uint64(lp.movable[k])] -= step * scratch.pivot_row[k]
    for i in range(m):
        column[i] = product(lp.columns, entering, lp.inverse[i])
        lp.prices[i] += sign * step * rho[i]
    limit = lp.upper[leaving] if sign > 0 else lp.lower[leaving]
    change, scale, updated = (lp.x[leaving] - limit) / column[place], 1 / column[place], 0
    for row in range(m):
        rho[row] *= scale
    for i in range(m):
        if i != place and abs(column[i]) > NEGLIGIBLE:
            lp.x[lp.basis[i]] -= change * column[i]
            lp.edge[i] = _subtract(lp.inverse[i], column[i], rho)
            updated += 1
    lp.edge[place] *= scale * scale
    lp.x[entering] += change
    lp.x[leaving], lp.reduced[leaving], lp.reduced[entering] = limit, -sign * step, 0.0
    lp.basis[place], lp.place[entering], lp.place[leaving] = entering, place, NOT_BASIC
    terms = lp.columns.start[entering + 1] - lp.columns.start[entering]
    lp.tally[WORK] += m * (5 + terms * (1 + m / 400)) + updated * (10 + 0.3 * m)


@inlined
def _subtract(row: Floats, factor: float, other: Floats) -> float:
    """Returns the new squared length."""
    squares = 0.0
    for k in range(len(row)):
        row[k] -= factor * other[k]
        squares += row[k] * row[k]
    return squares


@subroutine
def _check(lp: Simplex, residual: Floats) -> None:
    """Marks the basis as stale if the point or the prices no longer fit it. So does a NaN."""
    columns, error = lp.columns, 0.0
    for row in range(len(residual)):
        residual[row] = 0.0
        error += abs(columns.perturbed[lp.basis[row]] - product(columns, lp.basis[row], lp.prices))
    for j in range(len(lp.x)):
        for term in range(columns.start[j], columns.start[j + 1] if lp.x[j] != 0 else 0):
            residual[columns.row[term]] += columns.entry[term] * lp.x[j]
    for row in range(len(residual)):
        error += abs(residual[row])
    lp.tally[IS_STALE] = not error < PRIMAL_TOLERANCE
