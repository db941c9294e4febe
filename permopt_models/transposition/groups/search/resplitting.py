"""Exchanges several members between two groups at once, so that their totals come out even.

Single swaps are too coarse to settle several columns at a time. The sums of k members of one group
are entered in a hashed grid, and those of the other looked up in it, moved by the difference that
is wanted. So two lists of 15,000 try 200 million exchanges in about a millisecond.
"""

import math
from typing import NamedTuple

import numpy as np

from ....models.arrays import Floats, Ints
from ...kernels.jit import inlined, subroutine
from ...kernels.random_bits import RandomState, random_below, random_unit
from ..bound.parts import Squares
from .table import GroupData, Table

# Choosing 5 of 20 members gives those lists, and the grid has four times the room.
POOL, MOST_EXCHANGED, GRID_BITS = 20, 5, 16
PAIRS_COMPARED = 3  # of groups; the one with most to gain is resplit
# An entry of the grid is a cell's hash, with the members chosen in place of its lowest bits.
CHOSEN = (1 << POOL) - 1


class Splitter(NamedTuple):
    squares: Squares
    grid: Ints
    pool: Ints  # for each of the two groups
    points: Floats  # the pools' members, in units of a cell
    wanted: Floats  # the change of the first group's totals
    origin: Floats  # for each of the two groups, where its sums start
    sums: Floats  # of the first few members chosen
    chosen: Ints
    mixers: Floats  # the hash of a cell is its product with these


def splitter_for(squares: Squares, rng: np.random.Generator) -> Splitter:
    columns = len(squares.values)
    return Splitter(
        squares=squares,
        grid=np.zeros(1 << GRID_BITS, np.int64),
        pool=np.zeros((2, POOL), np.int64),
        points=np.zeros((2, POOL, columns)),
        wanted=np.zeros(columns),
        origin=np.zeros((2, columns)),
        sums=np.zeros((MOST_EXCHANGED + 1, columns)),
        chosen=np.zeros(MOST_EXCHANGED + 1, np.int64),
        mixers=1 + rng.random(columns),
    )


@subroutine
def propose_resplit(
    data: GroupData, table: Table, splitter: Splitter, random: RandomState, swaps: Ints
) -> tuple[int, int]:
    """Returns the number of swaps, which keep or lower the squares, and of the sums formed."""
    a, b, most, groups = 0, 1, -1.0, len(table.gain)
    for _ in range(PAIRS_COMPARED):
        first = random_below(random, groups)
        second = (first + 1 + random_below(random, groups - 1)) % groups
        gain = _aim(data, table, splitter, first, second, random)
        if gain > most:
            a, b, most = first, second, gain
    gain = _aim(data, table, splitter, a, b, random)
    size = min(data.start[a + 1] - data.start[a], data.start[b + 1] - data.start[b], POOL)
    if not gain > 0 or size < 2:
        return 0, 0
    count = max(min(size // 2, MOST_EXCHANGED) - random_below(random, 4) // 3, 1)
    cell = math.sqrt(gain) * (0.7 + 1.5 * random_unit(random))
    squares = splitter.squares
    for side in range(2):
        _draw_pool(data, table, splitter.pool[side], b if side else a, size, random)
    for k in range(len(squares.values)):
        unit = math.sqrt(squares.curve[k, a] + squares.curve[k, b]) / cell
        for side in range(2):
            for place in range(size):
                splitter.points[side, place, k] = (
                    unit * squares.values[k, splitter.pool[side, place]]
                )
        splitter.origin[1, k] = random_unit(random)
        splitter.origin[0, k] = splitter.origin[1, k] + unit * splitter.wanted[k]
    ours, theirs, sums = _nearest(
        splitter, size, count, 1.001 * gain / cell**2, random_unit(random)
    )
    for side in range(2):
        count, chosen = 0, theirs if side else ours
        for place in range(size):
            swaps[count, side] = splitter.pool[side, place]
            count += chosen >> place & 1
    return count, sums


@subroutine
def _aim(
    data: GroupData, table: Table, splitter: Splitter, a: int, b: int, random: RandomState
) -> float:
    """Sets `wanted`, and returns how far that would lower the squares."""
    squares, gain = splitter.squares, 0.0
    for k in range(len(squares.values)):
        slope, curve = 0.0, squares.curve[k, a] + squares.curve[k, b]
        for group, sign in ((a, 1.0), (b, -1.0)):
            total = 0.0
            for seat in range(data.start[group], data.start[group + 1]):
                total += squares.values[k, table.member[seat]]
            slope += sign * (2 * squares.curve[k, group] * total + squares.slope[k, group])
        wanted = -slope / (2 * curve) if curve > 0 else 0.0
        if squares.whole[k]:  # half a step goes either way
            wanted = np.rint(wanted + 1e-6 * (random_unit(random) - 0.5))
        splitter.wanted[k] = wanted
        gain -= (curve * wanted + slope) * wanted
    return gain


@inlined
def _draw_pool(
    data: GroupData, table: Table, pool: Ints, group: int, size: int, random: RandomState
) -> None:
    drawn = 0
    for seat in range(data.start[group], data.start[group + 1]):
        if random_below(random, data.start[group + 1] - seat) < size - drawn:
            pool[drawn] = table.member[seat]
            drawn += 1


@inlined
def _nearest(
    splitter: Splitter, size: int, count: int, least: float, salt: float
) -> tuple[int, int, int]:
    """Each pool's members, as bits, whose sums are nearest; none unless nearer than `least`."""
    points, sums, chosen, grid = splitter.points, splitter.sums, splitter.chosen, splitter.grid
    best, formed = (0, 0), 0
    for side in range(2):
        for k in range(sums.shape[1]):
            sums[0, k] = splitter.origin[side, k]
        depth, place, bits = 0, 0, 0
        while depth or place <= size - count:
            if place > size - count + depth:
                depth -= 1
                place = chosen[depth] + 1
                bits ^= 1 << chosen[depth]
                continue
            mixed = salt
            for k in range(sums.shape[1]):
                sums[depth + 1, k] = sums[depth, k] + points[side, place, k]
                mixed += np.floor(sums[depth + 1, k]) * splitter.mixers[k]
            if depth + 1 < count:
                chosen[depth], bits = place, bits | 1 << place
                depth += 1
            else:
                formed += 1
                key = np.int64((mixed - np.floor(mixed)) * 2.0**62)
                slot, key = key >> (62 - GRID_BITS), key & ~CHOSEN
                if side == 0:
                    grid[slot] = key | bits | 1 << place
                elif grid[slot] & ~CHOSEN == key:
                    distance = _distance(splitter, grid[slot] & CHOSEN, size, count)
                    if distance < least:
                        least, best = distance, (grid[slot] & CHOSEN, bits | 1 << place)
            place += 1
    return best[0], best[1], formed


@inlined
def _distance(splitter: Splitter, bits: int, size: int, count: int) -> float:
    """Squared, from the first pool's members to the second's latest sum."""
    taken, distance = 0, 0.0
    for place in range(size):
        taken += bits >> place & 1
    for k in range(len(splitter.wanted)):
        apart = splitter.origin[0, k] - splitter.sums[count, k]
        for place in range(size):
            apart += splitter.points[0, place, k] * (bits >> place & 1)
        distance += apart * apart
    return distance if taken == count and bits >> size == 0 else math.inf
