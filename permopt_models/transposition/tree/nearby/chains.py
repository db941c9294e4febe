"""The depth-first search over movers.

A mover that takes a label with no room left forces one of its holders to move too, so moves come in
chains. At each depth the candidates are tried in turn, and each stays in place for those after it.
Thus every point is reached exactly once.
"""

from typing import NamedTuple

import numpy as np

from ....models.arrays import Floats, Ints
from ...kernels.jit import inlined, kernel
from ..stack import WORK, Move, Stack, next_move, push_next, raise_bound, step_down, step_up
from .neighbourhood import Neighbourhood

# Entries of `Chains.counts`.
MOVERS, STAYING = range(2)
# What the candidates are, if not the holders of a label.
ANYONE, THE_FORCED, NOT_YET_KNOWN = -1, -2, -3


class Chains(NamedTuple):
    """Index d is for the nodes with d movers, and for the mover that they try."""

    counts: Ints
    decided: Ints  # by position
    excess: Ints  # by label: how many more positions have it than there is room for
    staying: Ints  # a stack of the candidates that have had their turn
    mover: Ints
    label: Ints
    source: Ints  # a label, or one of the names above
    candidate: Ints  # the index of the next one
    first_open: Ints  # all positions before this one in the order are decided
    first_staying: Ints
    crowding: Ints  # the sum of the excesses that are positive
    value: Floats
    shares: Floats  # the movers' `half_pair`, summed


def new_chains(near: Neighbourhood) -> Chains:
    n, depths = len(near.current), near.moves + 2
    decided, staying = np.zeros((2, n), np.int64)
    whole, real = np.zeros((7, depths), np.int64), np.zeros((2, depths))
    return Chains(np.zeros(16, np.int64), decided, -near.spare, staying, *whole, *real)


@kernel
def walk(near: Neighbourhood, chains: Chains, stack: Stack, cutoff: float) -> Move:
    """A node's children give one candidate each of its labels, and last of all its own."""
    while True:
        move, d = next_move(stack, cutoff), chains.counts[MOVERS]
        if move == Move.VISIT:
            is_point = chains.source[d] == NOT_YET_KNOWN and _open(near, chains, d)
            _branch(near, chains, stack, d, cutoff)
            if is_point and chains.value[d] <= cutoff and _rows_hold(near, chains, d):
                return Move.FOUND
        elif move == Move.DOWN:
            i, label = step_down(stack)
            if label != near.current[i]:
                _add_mover(near, chains, d, i, label)
        elif move == Move.UP:
            i, label = step_up(stack)
            if label != near.current[i]:
                _drop_mover(near, chains, d)
        else:
            return move


@inlined
def _add_mover(near: Neighbourhood, chains: Chains, d: int, i: int, label: int) -> None:
    old, excess = near.current[i], chains.excess
    chains.mover[d], chains.label[d], chains.counts[MOVERS] = i, label, d + 1
    chains.value[d + 1] = chains.value[d] + _change(near, chains, d, i, label)
    chains.shares[d + 1] = chains.shares[d] + near.half_pair[i, label]
    chains.crowding[d + 1] = chains.crowding[d] - (excess[old] > 0) + (excess[label] >= 0)
    chains.first_open[d + 1], chains.source[d + 1] = chains.first_open[d], NOT_YET_KNOWN
    excess[old] -= 1
    excess[label] += 1


@inlined
def _drop_mover(near: Neighbourhood, chains: Chains, d: int) -> None:
    for k in range(chains.first_staying[d], chains.counts[STAYING]):
        chains.decided[chains.staying[k]] = 0
    chains.counts[MOVERS], chains.counts[STAYING] = d - 1, chains.first_staying[d]
    chains.excess[near.current[chains.mover[d - 1]]] += 1
    chains.excess[chains.label[d - 1]] -= 1


@inlined
def _open(near: Neighbourhood, chains: Chains, d: int) -> bool:
    """Sets where the node's candidates come from. Returns whether the node itself is a point."""
    source = ANYONE
    for k in range(len(near.must_move)):
        source = source if chains.decided[near.must_move[k]] else THE_FORCED
    for k in range(d):
        source = chains.label[k] if chains.excess[chains.label[k]] > 0 else source
    chains.source[d], chains.first_staying[d] = source, chains.counts[STAYING]
    if source >= 0:
        chains.candidate[d] = near.holder_start[source]
    else:
        chains.candidate[d] = chains.first_open[d] if source == ANYONE else 0
    return source == ANYONE


@inlined
def _branch(near: Neighbourhood, chains: Chains, stack: Stack, d: int, cutoff: float) -> None:
    """On the first candidate that has a label worth trying. Those before it stay."""
    left, work = near.moves - d, 30.0
    while True:
        i = _next_candidate(near, chains, d)
        if i < 0:
            break
        bound = chains.value[d] + left * chains.shares[d] + _gains(near, chains, d, left)
        if bound > cutoff:
            break
        chains.decided[i], chains.staying[chains.counts[STAYING]] = 1, i
        chains.counts[STAYING] += 1
        chains.first_open[d] += chains.source[d] == ANYONE
        work += 30.0 if left == 1 else 20 + 2.5 * len(near.spare)
        if _push_labels(near, chains, stack, d, i, cutoff):
            raise_bound(stack, bound)
            break
    stack.clock[WORK] += work


@inlined
def _next_candidate(near: Neighbourhood, chains: Chains, d: int) -> int:
    """-1 if there is none."""
    source, k = chains.source[d], chains.candidate[d]
    if near.moves - d < max(chains.crowding[d], 1 if near.has_spare or source >= 0 else 2):
        return -1
    if source >= 0:
        candidates, end = near.holders, near.holder_start[source + 1]
    elif source == ANYONE:
        candidates, end = near.order, len(near.order)
    else:  # it has to move, so nothing comes after its turn
        candidates, end = near.must_move, 0 if k else len(near.must_move)
    while k < end and chains.decided[candidates[k]]:
        k += 1
    if k >= end:
        return -1
    if source == ANYONE:
        chains.first_open[d] = k
    chains.candidate[d] = k + 1
    return int(candidates[k])


@inlined
def _push_labels(
    near: Neighbourhood, chains: Chains, stack: Stack, d: int, i: int, cutoff: float
) -> bool:
    """Returns whether there were any."""
    left, excess, pushed = near.moves - d - 1, chains.excess, False
    needs_room = chains.crowding[d] - (excess[near.current[i]] > 0) >= left
    # The last mover can only take a label that another has given up.
    among_movers = left == 0 and not near.has_spare
    known = chains.value[d] + left * chains.shares[d]
    all_gains = _gains(near, chains, d, left)
    fewer_gains = _gains(near, chains, d, max(left - 1, 0))
    for option in range((d if among_movers else len(excess)) - 1, -1, -1):
        label = near.current[chains.mover[option]] if among_movers else option
        crowds = excess[label] >= 0
        if crowds and needs_room:
            continue
        gains = near.holder_score[label] + fewer_gains if crowds else all_gains
        change = _change(near, chains, d, i, label)
        bound = known + change + left * near.half_pair[i, label] + gains
        if bound <= cutoff:
            if not pushed and chains.source[d] != THE_FORCED:
                push_next(stack, i, near.current[i], -np.inf)
            push_next(stack, i, label, bound)
            pushed = True
            if among_movers:
                break
    return pushed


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
