"""Narrows each position's range of values by the rows, and by each value being used once."""

import heapq
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ....models.arrays import Floats, Ints
from ....models.certificate_format import Rule
from ....models.limits import EPSILON
from ....models.sparse_rows import (
    dense_row,
    row_of_terms,
    row_sizes,
    row_spans,
    sorted_products,
    term_counts,
)
from ...constraints.narrowing import Allowed, in_some_matching, within_row
from ..restrictions import Restrictions

# Entries read, by the rules on intervals and by those on the table of all pairs.
INTERVAL_WORK, WORK_OF_A_ROUND, TABLE_WORK = 1e7, 5000, 5e6
# Presolve cannot be interrupted, so these keep it to a fraction of a second.
MOST_POSITIONS_IN_A_TABLE, MOST_TABLE_ROUNDS = 600, 8
# Up to here a row narrows ranges at any size: it is a precedence, or a rule on two pairs.
FEW_TERMS = 4


class _Side(NamedTuple):
    row: int
    sign: float  # g is the row times this
    room: float  # what the least g'x leaves of the limit
    origin: int


def with_narrowed_ranges(rows: Restrictions, levels: Floats, counts: Ints) -> Restrictions:
    ascending = np.repeat(levels, counts)
    tight = _tight_sides(rows, ascending)
    ranged = rows.first_label.any() or rows.last_label.min() < len(levels) - 1
    if not (tight or ranged or rows.are_on_pairs):
        return rows
    for _ in range(MOST_TABLE_ROUNDS):
        rows = _by_intervals(rows, levels)
        if rows.impossible or len(ascending) > MOST_POSITIONS_IN_A_TABLE:
            break
        allowed = _by_table(rows, tight, ascending, counts)
        if not allowed.any(axis=1).all():
            return replace(rows, impossible=True)
        first, last = allowed.argmax(axis=1), len(levels) - 1 - allowed[:, ::-1].argmax(axis=1)
        if np.array_equal(first, rows.first_label) and np.array_equal(last, rows.last_label):
            return rows
        rows, tight = replace(rows, first_label=first, last_label=last), []
    return rows if rows.impossible or _can_be_met(rows, counts) else replace(rows, impossible=True)


def _tight_sides(rows: Restrictions, ascending: Floats) -> list[_Side]:
    """Those on which one position can use up what the best ordering leaves.

    For rows that are not exact, the outer limits cover the rounding here.
    """
    if not (m := len(rows.lower)):
        return []
    least, most = sorted_products(rows.matrix, np.column_stack([ascending[::-1], ascending])).T
    room = np.concatenate([rows.upper - least, most - rows.lower])
    # In a long row, one position seldom costs more than a part of the most that it could.
    share = np.where(term_counts(rows.matrix) > FEW_TERMS, 0.3, 1.0)
    tight = np.flatnonzero(room < np.tile(share * row_spans(rows.matrix), 2) * np.ptp(ascending))
    origin, most_rows = rows.origin[:, ::-1].T.ravel(), 1 + int(TABLE_WORK / len(ascending) ** 2)
    return [_Side(k % m, 1.0 if k < m else -1.0, room[k], origin[k]) for k in tight[:most_rows]]


def _by_intervals(rows: Restrictions, levels: Floats) -> Restrictions:
    """Each term gets what the other terms of its row leave, at the ends of their ranges."""
    row, position = row_of_terms(rows.matrix), rows.matrix.indices
    g, m = rows.matrix.data, len(rows.lower)
    first, last = rows.first_label.copy(), rows.last_label.copy()
    rounding = ~rows.exact * 4 * EPSILON * row_sizes(rows.matrix) * np.abs(levels).max()
    for _ in range(1 + int(INTERVAL_WORK / (len(g) + WORK_OF_A_ROUND))):
        width = int((last - first).sum())
        ends = g * levels[first[position]], g * levels[last[position]]
        least, most = np.minimum(*ends), np.maximum(*ends)
        up_to = (least + (rows.upper + rounding - np.bincount(row, least, m))[row]) / g
        down_to = (most + (rows.lower - rounding - np.bincount(row, most, m))[row]) / g
        lowest, highest = np.where(g > 0, down_to, up_to), np.where(g > 0, up_to, down_to)
        np.maximum.at(first, position, np.searchsorted(levels, lowest))
        np.minimum.at(last, position, np.searchsorted(levels, highest, side="right") - 1)
        if np.any(first > last):
            return replace(rows, impossible=True)
        if (last - first).sum() == width:
            break
    return replace(rows, first_label=first, last_label=last)


def _by_table(rows: Restrictions, tight: list[_Side], ascending: Floats, counts: Ints) -> Allowed:
    n, pairs, starts = len(ascending), rows.pairs, np.cumsum(counts) - counts
    allowed, most_rows = rows.allowed(len(counts)), int(TABLE_WORK / n**2)
    for row, sign, room, _ in tight[:most_rows]:
        g = sign * dense_row(rows.matrix, row)
        allowed &= _costs_of_pairs(g, ascending)[:, starts] <= room
    for row in range(min(len(pairs.least), most_rows)):
        own, table = slice(pairs.start[row], pairs.start[row + 1]), np.zeros(allowed.shape)
        table[pairs.position[own], pairs.label[own]] = pairs.coefficient[own]
        allowed = within_row(allowed, table, pairs.least[row], pairs.most[row])
    if allowed.all():
        return allowed
    if rows.steps is not None:
        rows.steps.note(Rule.SORT, [side.origin for side in tight[:most_rows]])
        rows.steps.note_matching(allowed, counts)
    usable = in_some_matching(np.repeat(allowed, counts, axis=1))
    return np.logical_or.reduceat(usable, starts, axis=1)


def _costs_of_pairs(g: Floats, ascending: Floats) -> Floats:
    """By position and rank: how far the least g'x rises if the position has that rank's value.
    The positions between its own rank and that one move over by one."""
    order = np.argsort(-g, kind="stable")
    weights, steps, ranks = g[order], np.diff(ascending), np.arange(len(g))
    raising = np.concatenate([[0], np.cumsum(weights[:-1] * steps)])
    lowering = np.concatenate([[0], np.cumsum(-weights[1:] * steps)])
    shifts = np.where(
        ranks >= ranks[:, None], lowering - lowering[:, None], raising[:, None] - raising
    )
    costs: Floats = weights[:, None] * (ascending - ascending[:, None]) + shifts
    return costs[np.argsort(order)]


def _can_be_met(rows: Restrictions, counts: Ints) -> bool:
    """Whether each position can have a value in its range: earliest deadline first."""
    waiting: list[int] = []
    ranges = zip(rows.first_label.tolist(), rows.last_label.tolist(), strict=True)
    arrivals = sorted(ranges, reverse=True)
    for label in np.repeat(np.arange(len(counts)), counts).tolist():
        while arrivals and arrivals[-1][0] <= label:
            heapq.heappush(waiting, arrivals.pop()[1])
        if not waiting or heapq.heappop(waiting) < label:
            return False
    return True
