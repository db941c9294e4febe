"""Annealing by *chains* of flips, each of which mends what the ones before it broke.

A chain begins by adding or dropping one item. An item that is added ejects those that it excludes.
While the chain is not yet worth taking, it goes on with a flip that helps a row it has broken. So
it becomes a swap under a fixed count, a reassignment under a one-of-k row, and an ejection chain
under capacities. It may end with rows broken, if that is worth their penalties.
"""

import math
from typing import NamedTuple

import numpy as np

from ....models.arrays import Floats, Ints
from ...kernels.jit import inlined, kernel, subroutine
from ...kernels.random_bits import RandomState, random_below
from ...ordering.search.increments import coupling
from ...search.cooling import MOVES_LEFT, Cooling, allowed_rise, cool
from ...search.penalties import BROKEN, Penalties, adapt_weights, penalty, shift, total_penalty
from .data import ChainData

LONGEST_CHAIN = 64  # flips; only ejections take one past `LONGEST_MENDING`
LONGEST_MENDING = 12  # which lets three items change places in turn
SHORT_ROW = 32  # terms, of which a chain may weigh all
BATCH = 16  # chains between two updates of the weights, and one more for so many rows
FEW_EJECTIONS = 2  # a first flip with more is seldom taken, and so seldom tried
# Entries of `Walk.tally`. The walk's point is the best one if IS_BEST, and is then not yet copied.
VALUE, BEST_VALUE, IS_BEST, WORK, LAST_ROW = range(5)
_NONE: int = np.int64(0)  # type: ignore[assignment]  # a literal would compile each callee twice


class Walk(NamedTuple):
    chosen: Ints
    slope: Floats  # what adding each item would change, or dropping it save; without the chain
    blockers: Ints  # how many chosen items exclude each
    is_locked: Ints  # it is in the chain, or presolve has settled it
    rows: Penalties
    chain: Ints
    best: Ints
    tally: Floats
    random: RandomState


@kernel
def try_chains(data: ChainData, walk: Walk, cooling: Cooling, work: float) -> float:
    rows, tally = walk.rows, walk.tally
    tally[WORK], batch = 0.0, BATCH + len(rows.lower) // BATCH
    while tally[WORK] < work and cooling[MOVES_LEFT] > 0:
        temperature = cool(cooling, batch)
        for _ in range(batch):
            _try_chain(data, walk, total_penalty(rows) + allowed_rise(walk.random, temperature))
        for row in range(len(rows.lower)):
            if data.is_kept[row]:
                rows.weight[row] = max(rows.weight[row], rows.first_weight[row])
        adapt_weights(rows)
        tally[WORK] += 25 * batch + 5 * len(rows.lower)
    _copy_if_best(walk)
    return float(tally[WORK])


@inlined
def _try_chain(data: ChainData, walk: Walk, limit: float) -> None:
    item, length, change = _first_item(data, walk), _NONE, 0.0
    longest = 2 + random_below(walk.random, LONGEST_MENDING - 1)
    while item >= 0:
        change += _change_of(data, walk, item, length)
        _flip(data, walk, item)
        walk.chain[length], length = item, length + 1
        item = _clashing_item(data, walk, length)
        if item >= 0:
            item = -1 if walk.is_locked[item] or length == LONGEST_CHAIN else item
        elif change + total_penalty(walk.rows) <= limit:
            _take(data, walk, length, change)
            return
        elif length < LONGEST_MENDING:
            row = _broken_row(data, walk, length)
            if row >= 0 and (length < longest or data.is_kept[row]):
                item = _mending_item(data, walk, row, length)
    for step in range(length):
        _flip(data, walk, walk.chain[step])


@inlined
def _first_item(data: ChainData, walk: Walk) -> int:
    """Or -1. While rows are broken, some chains begin at one of those."""
    rows, draw = walk.rows, random_below(walk.random, 8)
    if rows.standing[BROKEN] and draw < 2:
        row = int(walk.tally[LAST_ROW])
        for _ in range(min(len(rows.lower), 64)):
            walk.tally[LAST_ROW] = row = row + 1 if row + 1 < len(rows.lower) else 0
            if not rows.lower[row] <= rows.activity[row] <= rows.upper[row]:
                return _mending_item(data, walk, row, _NONE)
    item = int(data.movable[random_below(walk.random, len(data.movable))])
    is_hopeless = walk.blockers[item] > FEW_EJECTIONS and draw < 7
    return -1 if walk.is_locked[item] or is_hopeless else item


@inlined
def _change_of(data: ChainData, walk: Walk, item: int, length: int) -> float:
    """Of the objective, by flipping the item after the chain."""
    slope = walk.slope[item]
    for step in range(length):
        other = walk.chain[step]
        slope += (2 * walk.chosen[other] - 1) * coupling(data.objective, other, item)
    return float((1 - 2 * walk.chosen[item]) * slope)


@inlined
def _flip(data: ChainData, walk: Walk, item: int) -> None:
    """Into the chain, or back out of it."""
    sign, exclusions, start = 1 - 2 * walk.chosen[item], data.exclusions, walk.rows.listed.start
    walk.chosen[item] += sign
    walk.is_locked[item] ^= 1
    shift(walk.rows, item, float(sign))
    for other in exclusions.row[exclusions.start[item] : exclusions.start[item + 1]]:
        walk.blockers[np.uint32(other)] += sign
    degree = exclusions.start[item + 1] - exclusions.start[item]
    walk.tally[WORK] += 15 + degree + 5 * (start[item + 1] - start[item])


@inlined
def _clashing_item(data: ChainData, walk: Walk, length: int) -> int:
    """One that is chosen, though an item of the chain excludes it; or -1."""
    exclusions = data.exclusions
    for step in range(length if len(exclusions.row) else 0):
        item = walk.chain[step]
        if walk.chosen[item] and walk.blockers[item]:
            for other in exclusions.row[exclusions.start[item] : exclusions.start[item + 1]]:
                if walk.chosen[np.uint32(other)]:
                    return int(other)
    return -1


@inlined
def _broken_row(data: ChainData, walk: Walk, length: int) -> int:
    """The most urgent one of the latest item in the chain that has any; or -1."""
    rows, found, count = walk.rows, -1, 0
    for step in range(length - 1, -1 if rows.standing[BROKEN] else length, -1):
        item = walk.chain[step]
        for term in range(rows.listed.start[item], rows.listed.start[item + 1]):
            row = int(rows.listed.row[term])
            if rows.lower[row] <= rows.activity[row] <= rows.upper[row]:
                continue
            if found < 0 or data.urgency[row] < data.urgency[found]:
                found, count = row, 1
            elif data.urgency[row] == data.urgency[found]:
                count += 1
                found = row if random_below(walk.random, count) == 0 else found
        if found >= 0:
            break
    return found


@subroutine
def _mending_item(data: ChainData, walk: Walk, row: int, length: int) -> int:
    """The best of some items whose flip helps the row; or -1. Ejections count against an item."""
    rows, by_row, listed = walk.rows, data.by_row, walk.rows.listed
    first, end = by_row.start[row], by_row.start[row + 1]
    is_over, draw = rows.activity[row] > rows.upper[row], random_below(walk.random, 4)
    tries = SHORT_ROW if data.is_kept[row] and end - first <= SHORT_ROW and draw else 1 + draw // 2
    term, best, lowest, fewest = first + random_below(walk.random, end - first), -1, math.inf, 2**62
    work = 20
    for _ in range(end - first):
        term, work = term + 1 if term + 1 < end else first, work + 2
        item = int(by_row.row[term])
        sign = 1 - 2 * walk.chosen[item]
        if (sign * by_row.entry[term] < 0) != is_over or walk.is_locked[item]:
            continue
        ejections, score = walk.blockers[item], _change_of(data, walk, item, length)
        for own in range(listed.start[item], listed.start[item + 1]):
            other = listed.row[own]
            score += penalty(rows, other, rows.activity[other] + sign * listed.entry[own])
            score -= penalty(rows, other, rows.activity[other])
        work += 5 + 2 * length + 4 * (listed.start[item + 1] - listed.start[item])
        if ejections < fewest or (ejections == fewest and score < lowest):
            best, lowest, fewest = item, score, ejections
        tries -= 1
        if tries <= (-SHORT_ROW if fewest else 0):
            break
    walk.tally[WORK] += work
    return best


@subroutine
def _take(data: ChainData, walk: Walk, length: int, change: float) -> None:
    objective, tally, chain = data.objective, walk.tally, walk.chain[:length]
    tally[VALUE] += change
    is_record = tally[VALUE] < tally[BEST_VALUE] - objective.resolution
    if is_record and not walk.rows.standing[BROKEN]:
        tally[BEST_VALUE], tally[IS_BEST] = tally[VALUE], 1
    elif _copy_if_best(walk):
        for item in chain:
            walk.best[item] ^= 1
    for item in chain:
        sign, walk.is_locked[item] = 2.0 * walk.chosen[item] - 1, 0
        if len(objective.row_start):
            for k in range(objective.row_start[item], objective.row_start[item + 1]):
                walk.slope[objective.columns[k]] += sign * objective.entries[k]
        else:
            for other in range(len(walk.slope)):
                walk.slope[other] += sign * objective.Q[item, other]
    tally[WORK] += length * (10 + objective.update_work / 2)


@inlined
def _copy_if_best(walk: Walk) -> bool:
    if not walk.tally[IS_BEST]:
        return False
    for item in range(len(walk.best)):
        walk.best[item] = walk.chosen[item]
    walk.tally[IS_BEST] = 0
    walk.tally[WORK] += len(walk.best) / 4
    return True
