"""Scores every transposition of unequal values, eight at a time.

The scan reads float32 copies of the data, kept in slot order so that the partners of a slot are
contiguous. It only nominates: a swap is chosen on its float64 score.
"""

from typing import NamedTuple

import numpy as np

from ....models.arrays import Ints
from ...kernels.jit import inlined, subroutine
from ...kernels.lanes import WIDTH, Singles, below, larger, load, spread
from ...kernels.random_bits import random_below
from ...search.penalties import Penalties
from .data import Objective, OrderingData, Slots
from .increments import BEST_VALUE, VALUE, Walk, increment, is_allowed, penalty_after

# The columns of `Copies.row_terms`.
_LEAST_CHANGE, _MOST_CHANGE, _WEIGHT = range(3)
_ROUNDING = 2.0**-18  # of a few operations in float32, with room to spare


class Copies(NamedTuple):
    """The float32 copies, padded for a last load. Padded values are NaN, which never scores."""

    value: Singles
    slope: Singles
    # Q[i,i] + Q[j,j] - 2 Q[i,j] for slots a < b, without the columns of the lowest value.
    curvature: Singles
    coefficients: Singles  # by row, then slot
    row_terms: Singles


def empty_copies(slots: Slots, m: int) -> Copies:
    padded = len(slots.value) + WIDTH
    return Copies(
        value=np.concatenate([slots.value, np.full(WIDTH, np.nan)]).astype(np.float32),
        slope=np.zeros(padded, np.float32),
        curvature=np.zeros(curvature_shape(slots), np.float32),
        coefficients=np.zeros((m, padded), np.float32),
        row_terms=np.zeros((m, 3), np.float32),
    )


def curvature_shape(slots: Slots) -> tuple[int, int]:
    return int(slots.label_start[-2]), int(len(slots.value) + WIDTH - slots.label_start[1])


def pair_count(slots: Slots) -> int:
    """How many swaps a scan covers."""
    counts = np.diff(slots.label_start)
    return int(counts.sum() ** 2 - counts @ counts) // 2


@subroutine
def copy_slot(data: OrderingData, walk: Walk, copies: Copies, a: int) -> None:
    """Copies the data of the position that now holds slot a."""
    (objective, slots), order, rows = data, walk.order, walk.rows
    i, label, skipped = order[a], slots.label[a], slots.label_start[1]
    own, diagonal, couplings = objective.diagonal[i], objective.diagonal, objective.Q[i]
    for b in range(slots.label_start[label]):
        j = np.uint64(order[b])
        copies.curvature[b, a - skipped] = own + diagonal[j] - 2 * couplings[j]
    for b in range(slots.label_start[label + 1], len(order)):
        j = np.uint64(order[np.uint64(b)])
        copies.curvature[a, np.uint64(b - skipped)] = own + diagonal[j] - 2 * couplings[j]
    for row in range(len(rows.lower)):
        copies.coefficients[row, a] = rows.G[i, row]


@subroutine
def best_swap(
    data: OrderingData, walk: Walk, copies: Copies, barred_until: Ints, step: int
) -> tuple[int, int, int]:
    """The slots of the best swap, or -1 and -1; and how many swaps were scored.

    A swap that beats the walk's best feasible point comes first. Otherwise it is the one of least
    increment plus penalty that gives no position a label from which it is barred at this step.
    """
    objective, slots = data
    order, n = walk.order, len(walk.order)
    _copy_point(walk, walk.rows, copies)
    record = walk.tally[BEST_VALUE] - walk.tally[VALUE] - objective.resolution
    ceiling = _partner_ceiling(objective, slots, walk)
    best_score, best_a, best_b, scored = np.inf, -1, -1, 0
    a = random_below(walk.random, len(copies.curvature))  # so that ties fall at random
    for _ in range(len(copies.curvature)):
        a = a - 1 if a else len(copies.curvature) - 1
        i, start = order[a], slots.label_start[slots.label[a] + 1]
        least = walk.slope[i] + objective.diagonal[i] - ceiling
        if least >= best_score and least >= record:
            continue
        scored += n - start
        while start < n:
            start, nominees = _next_nominees(copies, a, start, best_score, record)
            b, start = start - 1, start + WIDTH
            while nominees:
                b, nominated, nominees = b + 1, nominees & 1, nominees >> 1
                if not nominated or not is_allowed(slots, i, order[b], a, b):
                    continue
                j, d = order[b], slots.value[b] - slots.value[a]
                change = increment(objective.diagonal, walk.slope, i, j, d, objective.Q[i, j])
                i_is_barred = barred_until[i, slots.label[b]] > step
                barred = i_is_barred | (barred_until[j, slots.label[a]] > step)
                if barred and change >= record:
                    continue
                penalty = penalty_after(walk.rows, i, j, d)
                if penalty == 0 and change < record:
                    record, best_score, best_a, best_b = change, -np.inf, a, b
                elif not barred and change + penalty < best_score:
                    best_score, best_a, best_b = change + penalty, a, b
    return best_a, best_b, scored


@inlined
def _next_nominees(
    copies: Copies, a: int, start: int, score: float, record: float
) -> tuple[int, int]:
    """Scans a's partners from `start` on, for swaps under `score`, or feasible and under `record`.

    Returns where the first eight with any such swap begin, and their mask.
    """
    n, curvature = len(copies.value) - WIDTH, copies.curvature[a]
    skipped = len(copies.value) - len(curvature)
    value, slope = spread(copies.value[a], curvature), spread(copies.slope[a], curvature)
    wanted = spread(score if score > record else record, curvature)
    while start < n:
        d = load(copies.value, start) - value
        changes = d * (slope - load(copies.slope, start) + d * load(curvature, start - skipped))
        nominees = below(changes, wanted)
        if nominees and len(copies.row_terms):
            penalties = _penalties(copies.coefficients, copies.row_terms, a, start, d)
            nominees = below(changes + penalties, spread(score, curvature))
            feasible = ~below(spread(0.0, curvature), penalties)
            nominees |= below(changes, spread(record, curvature)) & feasible
        if nominees:
            return start, nominees
        start += WIDTH
    return start, 0


@inlined
def _penalties(coefficients: Singles, terms: Singles, a: int, start: int, d: Singles) -> Singles:
    total = zero = spread(0.0, terms)
    for row in range(len(terms)):
        own = spread(coefficients[row, np.uint64(a)], terms)
        change = d * (own - load(coefficients[row], start))
        under = spread(terms[row, _LEAST_CHANGE], terms) - change
        over = change - spread(terms[row, _MOST_CHANGE], terms)
        total = total + spread(terms[row, _WEIGHT], terms) * larger(larger(under, over), zero)
    return total


@inlined
def _copy_point(walk: Walk, rows: Penalties, copies: Copies) -> None:
    for a in range(len(walk.order)):
        copies.slope[a] = walk.slope[np.uint64(walk.order[a])]
    for row in range(len(rows.lower)):
        least = rows.lower[row] - rows.activity[row]
        most = rows.upper[row] - rows.activity[row]
        # Widened, or float32 would seldom see that a swap meets an equality of decimals.
        copies.row_terms[row, _LEAST_CHANGE] = least - _ROUNDING * abs(least)
        copies.row_terms[row, _MOST_CHANGE] = most + _ROUNDING * abs(most)
        copies.row_terms[row, _WEIGHT] = rows.weight[row]


@inlined
def _partner_ceiling(objective: Objective, slots: Slots, walk: Walk) -> float:
    """No swap of i has an increment under slope[i] + Q[i,i] less this.

    It is finite for two values, where d is always 1, and then spares most of the scan.
    """
    if len(slots.label_start) != 3:
        return np.inf
    highest = -np.inf
    for b in range(slots.label_start[1], len(walk.order)):
        j = np.uint64(walk.order[np.uint64(b)])
        own = walk.slope[j] - objective.diagonal[j]
        highest = own if own > highest else highest
    return highest + 2 * objective.largest_coupling
