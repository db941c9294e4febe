"""The depth-first search over movers.

A mover that takes a label with no room left forces one of its holders to move too, so moves come in
chains. At each depth the candidates are tried in turn, and each stays in place for those after it.
Thus every point is reached exactly once.
"""

import math
from typing import NamedTuple

import numpy as np

from ....models.arrays import Floats, Ints
from ...engine import Outcome
from ...kernels.jit import inlined, kernel
from .neighbourhood import Neighbourhood

# Entries of `Chains.counts`. The subtree's own movers fill the depths up to BASE.
DEPTH, BASE, UNVISITED, NODES, STAYING = range(5)
# What a depth's candidates are, if not the holders of a label.
ANYONE, THE_FORCED = -1, -2


class Chains(NamedTuple):
    """Index d is for the node with d movers, and for the mover that it tries."""

    counts: Ints
    decided: Ints  # by position
    excess: Ints  # by label: how many more positions have it than there is room for
    staying: Ints  # a stack of the candidates that have had their turn
    mover: Ints
    label: Ints
    source: Ints  # a label, ANYONE or THE_FORCED
    candidate: Ints  # the index of the next one
    option: Ints  # the index of the mover's next label; -1 while there is no mover
    first_open: Ints  # all positions before this one in the order are decided
    first_staying: Ints
    crowding: Ints  # the sum of the excesses that are positive
    value: Floats
    shares: Floats  # the movers' `half_pair`, summed
    bound: Floats  # on the mover's points and those of the candidates after it


def new_chains(near: Neighbourhood) -> Chains:
    n, depths = len(near.current), near.moves + 2
    decided, staying = np.zeros((2, n), np.int64)
    whole, real = np.zeros((8, depths), np.int64), np.zeros((3, depths))
    return Chains(np.zeros(16, np.int64), decided, -near.spare, staying, *whole, *real)


@kernel
def follow(near: Neighbourhood, chains: Chains, limit: float, work: float) -> int:
    """Goes on to the next point whose change is at or under the limit."""
    counts, option = chains.counts, chains.option
    counts[NODES] = 0
    while work > 0:
        d, work = counts[DEPTH], work - 1
        if counts[UNVISITED]:
            counts[UNVISITED] = 0
            counts[NODES] += 1
            if _open(near, chains, d) and chains.value[d] <= limit and _rows_hold(near, chains, d):
                return Outcome.FOUND
        elif option[d] >= 0:
            before = option[d]
            if _next_label(near, chains, d, limit):
                move(near, chains, d, chains.mover[d], chains.label[d])
                counts[DEPTH], counts[UNVISITED] = d + 1, 1
                work -= (option[d] - before) / 4
            else:
                chains.staying[counts[STAYING]], option[d] = chains.mover[d], -1
                counts[STAYING] += 1
                work -= 1 if d + 1 == near.moves else (len(near.spare) - before) / 4
        elif not _next_mover(near, chains, d, limit):
            if d == counts[BASE]:
                return Outcome.FINISHED
            _close(near, chains, d)
    return Outcome.PAUSED


@kernel
def move(near: Neighbourhood, chains: Chains, d: int, i: int, label: int) -> None:
    """Makes the node at depth d + 1."""
    old, excess = near.current[i], chains.excess
    chains.mover[d], chains.label[d], chains.decided[i] = i, label, 1
    chains.value[d + 1] = chains.value[d] + _change(near, chains, d, i, label)
    chains.shares[d + 1] = chains.shares[d] + near.half_pair[i, label]
    chains.crowding[d + 1] = chains.crowding[d] - (excess[old] > 0) + (excess[label] >= 0)
    chains.first_open[d + 1] = chains.first_open[d]
    excess[old] -= 1
    excess[label] += 1


@inlined
def _open(near: Neighbourhood, chains: Chains, d: int) -> bool:
    """Sets where the node's candidates come from. Returns whether the node itself is a point."""
    source = ANYONE
    for k in range(len(near.must_move)):
        source = source if chains.decided[near.must_move[k]] else THE_FORCED
    for k in range(d):
        source = chains.label[k] if chains.excess[chains.label[k]] > 0 else source
    chains.source[d], chains.option[d], chains.bound[d] = source, -1, -math.inf
    chains.first_staying[d] = chains.counts[STAYING]
    if source >= 0:
        chains.candidate[d] = near.holder_start[source]
    else:
        chains.candidate[d] = chains.first_open[d] if source == ANYONE else 0
    return source == ANYONE


@inlined
def _next_mover(near: Neighbourhood, chains: Chains, d: int, limit: float) -> bool:
    source, left, k = chains.source[d], near.moves - d, chains.candidate[d]
    if left < max(chains.crowding[d], 1 if near.has_spare or source >= 0 else 2):
        return False
    if source >= 0:
        candidates, end = near.holders, near.holder_start[source + 1]
    elif source == ANYONE:
        candidates, end = near.order, len(near.order)
    else:  # it has to move, so nothing comes after its turn
        candidates, end = near.must_move, 0 if k else len(near.must_move)
    while k < end and chains.decided[candidates[k]]:
        k += 1
    if k >= end:
        return False
    if source == ANYONE:
        chains.first_open[d] = k
    chains.bound[d] = chains.value[d] + left * chains.shares[d] + _gains(near, chains, d, left)
    if chains.bound[d] > limit:
        return False
    chains.mover[d], chains.candidate[d], chains.option[d] = candidates[k], k + 1, 0
    chains.decided[candidates[k]] = 1
    chains.first_open[d] += source == ANYONE
    return True


@inlined
def _next_label(near: Neighbourhood, chains: Chains, d: int, limit: float) -> bool:
    i, left, excess = chains.mover[d], near.moves - d - 1, chains.excess
    needs_room = chains.crowding[d] - (excess[near.current[i]] > 0) >= left
    # The last mover can only take a label that another has given up.
    among_movers = left == 0 and not near.has_spare
    known = chains.value[d] + left * chains.shares[d]
    all_gains, fewer_gains = (
        _gains(near, chains, d, left),
        _gains(near, chains, d, max(left - 1, 0)),
    )
    for option in range(chains.option[d], d if among_movers else len(excess)):
        label = near.current[chains.mover[option]] if among_movers else option
        crowds = excess[label] >= 0
        if crowds and needs_room:
            continue
        gains = near.holder_score[label] + fewer_gains if crowds else all_gains
        change = _change(near, chains, d, i, label)
        if known + change + left * near.half_pair[i, label] + gains <= limit:
            chains.label[d], chains.option[d] = label, d if among_movers else option + 1
            return True
    return False


@inlined
def _gains(near: Neighbourhood, chains: Chains, d: int, movers: int) -> float:
    """The most that this many further movers can lower the value by, but for `shares`."""
    first = chains.first_open[d]
    return float(near.best_scores[first + movers] - near.best_scores[first])


@inlined
def _change(near: Neighbourhood, chains: Chains, d: int, i: int, new: int) -> float:
    F, D, old = near.changes.flows, near.changes.distances, near.current[i]
    change = near.changes.own[i, new]
    for t in range(len(F)):
        for k in range(d):
            j, b = chains.mover[k], chains.label[k]
            c = near.current[j]
            change += F[t, j, i] * (D[t, b, new] - D[t, c, new] - D[t, b, old] + D[t, c, old])
    return float(change)


@inlined
def _close(near: Neighbourhood, chains: Chains, d: int) -> None:
    """Returns to the parent, whose mover goes on to its next label."""
    for k in range(chains.first_staying[d], chains.counts[STAYING]):
        chains.decided[chains.staying[k]] = 0
    chains.counts[DEPTH], chains.counts[STAYING] = d - 1, chains.first_staying[d]
    chains.excess[near.current[chains.mover[d - 1]]] += 1
    chains.excess[chains.label[d - 1]] -= 1


@inlined
def _rows_hold(near: Neighbourhood, chains: Chains, d: int) -> bool:
    changes = near.changes
    levels, linear, tables, room = changes.levels, changes.linear, changes.tables, changes.room
    for row in range(len(room)):
        change, table = 0.0, row - linear.shape[1]
        for k in range(d):
            i, new, old = chains.mover[k], chains.label[k], near.current[chains.mover[k]]
            if table < 0:
                change += linear[i, row] * (levels[new] - levels[old])
            else:
                change += tables[i, new, table] - tables[i, old, table]
        if not room[row, 0] <= change <= room[row, 1]:
            return False
    return True
