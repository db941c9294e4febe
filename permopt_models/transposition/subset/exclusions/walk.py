"""The walk over compatible choices. A node is a choice, and its candidates are what may join it.

A child is a rank among those. It chooses that candidate, and keeps only the ones before it.
"""

import math
from typing import NamedTuple

import numpy as np

from ....models.arrays import Floats, Ints
from ...kernels.jit import inlined, kernel, merged
from ...tree.stack import DEPTH, WORK, Move, Stack, next_move, push_next, step_down, step_up
from .colouring import Bits, Palette, add_best_pairs, bit_of, colour, insert, least_of_colours


class Data(NamedTuple):
    clashes: Bits
    pairs: Floats  # zero where two clash; empty if all are zero
    weights: Floats  # by item and side
    margin: float  # covers the rounding of a value


class Path(NamedTuple):
    """By depth."""

    candidates: Ints
    size: Ints
    gains: Floats  # by item
    value: Floats
    room: Floats  # by side
    counts: Ints  # not by depth: how many the subtree's root needs, and has room for


@kernel
def walk(data: Data, path: Path, palette: Palette, stack: Stack, cutoff: float) -> Move:
    """After FOUND, the deepest node's own choice is the point."""
    while True:
        move, depth = next_move(stack, cutoff), stack.counts[DEPTH]
        if move == Move.VISIT:
            if path.counts[1] > depth:
                _branch(data, path, palette, stack, depth, cutoff)
            if depth >= path.counts[0] and path.value[depth] - data.margin <= cutoff:
                is_feasible = True
                for room in path.room[depth]:
                    is_feasible &= room >= 0
                if is_feasible:
                    return Move.FOUND
        elif move == Move.DOWN:
            rank = step_down(stack)[0]
            _descend(data, path, depth, rank)
            stack.clock[WORK] += 40 + 2 * rank
        elif move == Move.UP:
            step_up(stack)
        else:
            return move


@inlined
def _descend(data: Data, path: Path, depth: int, rank: int) -> None:
    item, kept, size = path.candidates[depth, rank], path.candidates[depth + 1], 0
    path.value[depth + 1] = path.value[depth] + path.gains[depth, item]
    for side in range(path.room.shape[1]):
        path.room[depth + 1, side] = path.room[depth, side] - data.weights[item, side]
    for other in path.candidates[depth, :rank]:
        kept[size] = other
        size += (data.clashes[item, other >> 6] & bit_of(other)) == 0
    path.size[depth + 1] = size
    for other in kept[:size]:
        pair = data.pairs[item, np.uint64(other)] if len(data.pairs) else 0.0
        path.gains[depth + 1, np.uint64(other)] = path.gains[depth, np.uint64(other)] + pair


@inlined
def _keep_those_that_fit(data: Data, path: Path, depth: int) -> int:
    """Returns how many they are."""
    candidates, size = path.candidates[depth], path.size[depth]
    for side in range(path.room.shape[1]):
        room, kept = path.room[depth, side], 0
        for item in candidates[:size]:
            room -= min(data.weights[item, side], 0.0)
        for rank in range(size):
            candidates[kept] = candidates[rank]
            kept += max(data.weights[candidates[rank], side], 0.0) <= room
        size = kept
    path.size[depth] = size
    return int(size)


@merged
def _branch(
    data: Data, path: Path, palette: Palette, stack: Stack, depth: int, cutoff: float
) -> None:
    need, room = path.counts[0] - depth - 1, path.counts[1] - depth - 1  # beside a child's own
    stack.clock[WORK] += 3 * path.size[depth] * path.room.shape[1]
    order = path.candidates[depth, : _keep_those_that_fit(data, path, depth)]
    if len(order) <= max(need, 0):
        return
    for item in order:
        palette.uncoloured[item >> 6] |= bit_of(item)
    colours, rank = colour(data.clashes, palette, order), 0
    add_best_pairs(data.pairs, palette, order, colours, room)
    for each in range(colours):
        rest = path.value[depth] - data.margin + least_of_colours(palette.minima, each, need, room)
        least = math.inf
        while rank < palette.ends[each]:
            score = path.gains[depth, order[rank]] + palette.scores[rank]
            if rest + score <= cutoff:
                push_next(stack, rank, 0, rest + score)
            least, rank = min(least, score), rank + 1
        insert(palette.minima, each, least)
    per_candidate = 20 + len(palette.fitting) + (0.6 * rank if len(data.pairs) else 0.0)
    stack.clock[WORK] += 40 + rank * per_candidate + colours * colours
