"""The depth-first walk that covers every member once with listed groups.

Each node keeps the candidates that still fit, in the order of their net costs. A member's *share*
is the least net cost per head among its candidates. No group costs less than its members' shares,
so their sum is a bound, and a candidate that exceeds them by more than the gap is dropped.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....models.arrays import Floats, Ints
from ...kernels.jit import inlined, kernel, subroutine
from ...tree.stack import DEPTH, WORK, Move, Stack, next_move, push_next, step_down, step_up
from .candidates import Entries

# Sums of net costs, none of them negative, are rounded by less than this share.
ROUNDING = 1e-12


class Cover(NamedTuple):
    entries: Entries
    net: Floats
    base: float  # what a point is worth beside its net costs
    stock: Ints  # how many more groups may have each entry; the last is for -1
    # The subtree's candidates, and then those of each depth d, from `edges[d + 1]` to the next.
    fitting: NDArray[np.int32]
    edges: Ints
    spent: Floats  # by depth: the net costs of the groups chosen
    share: Floats
    choices: Ints
    members: int
    groups: int


@kernel
def walk(cover: Cover, stack: Stack, cutoff: float) -> Move:
    """A child is a candidate, and a 0."""
    while True:
        move, depth = next_move(stack, cutoff), stack.counts[DEPTH]
        if move == Move.VISIT:
            if depth == cover.groups:
                return Move.FOUND
            bound, read = _visit(cover, depth, cutoff - cover.base)
            stack.clock[WORK] += 100 + 6 * read
            if bound <= cutoff - cover.base:
                _list_children(cover, stack, depth, bound)
        elif move == Move.DOWN:
            candidate = step_down(stack)[0]
            _restock(cover, candidate, -1)
            cover.spent[depth + 1] = cover.spent[depth] + cover.net[candidate]
        elif move == Move.UP:
            _restock(cover, step_up(stack)[0], 1)
        else:
            return move


@inlined
def _restock(cover: Cover, candidate: int, change: int) -> None:
    for place in range(cover.entries.shape[1]):
        cover.stock[cover.entries[candidate, place]] += change


@subroutine
def _visit(cover: Cover, depth: int, allowance: float) -> tuple[float, int]:
    """Lists the node's candidates. Returns its bound over the base, and how many it read."""
    entries, net, fitting = cover.entries, cover.net, cover.fitting
    share, choices, spent = cover.share, cover.choices, cover.spent[depth] * (1 - ROUNDING)
    for member in range(cover.members):
        share[member], choices[member] = math.inf, 0
    first, start = cover.edges[depth], cover.edges[depth + 1]
    read, end = first, start
    while read < start and spent + net[fitting[read]] * (1 - ROUNDING) <= allowance:
        candidate, fits, heads = fitting[read], True, -1
        read += 1
        for place in range(entries.shape[1]):
            fits &= cover.stock[entries[candidate, place]] > 0
            heads += entries[candidate, place] >= 0
        if fits:
            fitting[end] = candidate
            end += 1
            each = net[candidate] / heads * (1 - ROUNDING)
            for place in range(1, heads + 1):
                share[entries[candidate, place]] = min(share[entries[candidate, place]], each)
    bound = spent
    for member in range(cover.members):
        bound += share[member] if cover.stock[member] else 0.0
    if bound <= allowance:
        cover.edges[depth + 2] = _sift(cover, start, end, bound, allowance)
    return bound, int(read - first + 3 * (end - start))


@inlined
def _excess(cover: Cover, candidate: int) -> float:
    """Of its net cost over its members' shares."""
    excess = cover.net[candidate] * (1 - ROUNDING)
    for place in range(1, cover.entries.shape[1]):
        excess -= cover.share[cover.entries[candidate, place]]
    return float(excess)


@inlined
def _sift(cover: Cover, start: int, end: int, bound: float, allowance: float) -> int:
    """Drops the candidates that are too dear, and counts each member's choices."""
    kept = start
    for index in range(start, end):
        candidate = cover.fitting[kept] = cover.fitting[index]
        if bound + _excess(cover, candidate) <= allowance:
            kept += 1
            for place in range(1, cover.entries.shape[1]):
                cover.choices[cover.entries[candidate, place]] += 1
    return kept


@inlined
def _list_children(cover: Cover, stack: Stack, depth: int, bound: float) -> None:
    """The candidates of the member that has the fewest. The cheapest goes first."""
    hardest = -1
    for member in range(cover.members):
        if cover.stock[member] and (hardest < 0 or cover.choices[member] < cover.choices[hardest]):
            hardest = member
    for index in range(cover.edges[depth + 2] - 1, cover.edges[depth + 1] - 1, -1):
        candidate = cover.fitting[index]
        for place in range(1, cover.entries.shape[1]):
            if cover.entries[candidate, place] == hardest:
                push_next(stack, candidate, 0, cover.base + (bound + _excess(cover, candidate)))
