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
from ...engine import Outcome
from ...kernels.jit import inlined, kernel, subroutine
from .candidates import Entries

# Entries of `Cover.counts`.
DEPTH, UNVISITED, NODES = range(3)
# Columns of `Cover.span`: a depth's candidates lie in `stack` from START to END, and its children
# in `children` from NEXT to STOP.
START, END, NEXT, STOP = range(4)
# Sums of net costs, none of them negative, are rounded by less than this share.
ROUNDING = 1e-12


class Cover(NamedTuple):
    entries: Entries
    net: Floats
    stock: Ints  # how many more groups may have each entry; the last is for -1
    stack: NDArray[np.int32]
    children: NDArray[np.int32]
    child_bound: Floats
    span: Ints
    chosen: Ints  # by depth
    spent: Floats  # by depth: the net costs of the groups chosen
    bound: Floats  # by depth, like `spent` over the catalogue's base
    share: Floats
    choices: Ints
    counts: Ints
    members: int
    groups: int


@kernel
def walk(cover: Cover, allowance: float, work: float) -> Outcome:
    """Looks for groups whose net costs sum to at most `allowance`. They are left in `chosen`.

    The stack must begin with the candidates of the subtree, up to `span[0, START]`.
    """
    counts, span = cover.counts, cover.span
    counts[NODES] = 0
    while work > 0:
        depth = counts[DEPTH]
        if counts[UNVISITED]:
            counts[UNVISITED] = 0
            counts[NODES] += 1
            if depth == cover.groups:
                return Outcome.FOUND
            work -= 100 + 6 * _visit(cover, depth, allowance)
        elif span[depth, NEXT] < span[depth, STOP]:
            child = span[depth, NEXT]
            span[depth, NEXT] += 1
            if cover.child_bound[child] <= allowance:
                candidate = cover.chosen[depth] = cover.children[child]
                _restock(cover, candidate, -1)
                cover.spent[depth + 1] = cover.spent[depth] + cover.net[candidate]
                cover.bound[depth + 1] = cover.child_bound[child]
                span[depth + 1, START] = span[depth + 1, END] = span[depth, END]
                span[depth + 1, NEXT] = span[depth + 1, STOP] = span[depth, STOP]
                counts[DEPTH], counts[UNVISITED] = depth + 1, 1
        elif depth == 0:
            return Outcome.FINISHED
        else:
            counts[DEPTH] = depth - 1
            _restock(cover, cover.chosen[depth - 1], 1)
    return Outcome.PAUSED


@inlined
def _restock(cover: Cover, candidate: int, change: int) -> None:
    for place in range(cover.entries.shape[1]):
        cover.stock[cover.entries[candidate, place]] += change


@subroutine
def _visit(cover: Cover, depth: int, allowance: float) -> int:
    """Lists the node's candidates and children. Returns how many candidates it read."""
    entries, net, stack, span = cover.entries, cover.net, cover.stack, cover.span
    share, choices, spent = cover.share, cover.choices, cover.spent[depth] * (1 - ROUNDING)
    for member in range(cover.members):
        share[member], choices[member] = math.inf, 0
    first, last = (span[depth - 1, START], span[depth - 1, END]) if depth else (0, span[0, START])
    read, start = first, span[depth, START]
    end = start
    while read < last and spent + net[stack[read]] * (1 - ROUNDING) <= allowance:
        candidate, fits, heads = stack[read], True, -1
        read += 1
        for place in range(entries.shape[1]):
            fits &= cover.stock[entries[candidate, place]] > 0
            heads += entries[candidate, place] >= 0
        if fits:
            stack[end] = candidate
            end += 1
            each = net[candidate] / heads * (1 - ROUNDING)
            for place in range(1, heads + 1):
                share[entries[candidate, place]] = min(share[entries[candidate, place]], each)
    bound = spent
    for member in range(cover.members):
        bound += share[member] if cover.stock[member] else 0.0
    if bound <= allowance:
        span[depth, END] = _sift(cover, start, end, bound, allowance)
        _list_children(cover, depth, bound)
    return int(read - first + 3 * (end - start))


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
        candidate = cover.stack[kept] = cover.stack[index]
        if bound + _excess(cover, candidate) <= allowance:
            kept += 1
            for place in range(1, cover.entries.shape[1]):
                cover.choices[cover.entries[candidate, place]] += 1
    return kept


@inlined
def _list_children(cover: Cover, depth: int, bound: float) -> None:
    """The candidates of the member that has the fewest."""
    span, hardest = cover.span, -1
    for member in range(cover.members):
        if cover.stock[member] and (hardest < 0 or cover.choices[member] < cover.choices[hardest]):
            hardest = member
    for index in range(span[depth, START], span[depth, END]):
        candidate, child = cover.stack[index], span[depth, STOP]
        for place in range(1, cover.entries.shape[1]):
            if cover.entries[candidate, place] == hardest:
                cover.children[child] = candidate
                cover.child_bound[child] = max(
                    bound + _excess(cover, candidate), cover.bound[depth]
                )
                span[depth, STOP] += 1
