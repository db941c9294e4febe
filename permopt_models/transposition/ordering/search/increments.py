"""What a transposition changes, and the state of a walk that makes one after another.

Swapping the values at positions i and j, with d = x[j] - x[i], changes

    the objective by   d (slope[i] - slope[j]) + d^2 (Q[i,i] + Q[j,j] - 2 Q[i,j])
    a row g by         d (g[i] - g[j])

where slope = 2Qx + c. Kernels name slots a and b, and the positions that hold them i and j.
"""

from typing import NamedTuple

from ....models.arrays import Floats, Ints
from ...kernels.jit import inlined, subroutine
from ...kernels.random_bits import RandomState
from ...search.penalties import Penalties, penalty, penalty_of_exchange, shift
from .data import Objective, OrderingData, Slots

# The entries of `Walk.tally`. REACH is how many labels apart annealing looks for a swap.
VALUE, BEST_VALUE, MOVED_COUNT, REACH = range(4)


class Walk(NamedTuple):
    order: Ints
    slope: Floats
    rows: Penalties  # with G by position
    best_order: Ints  # the best feasible point of this walk, once BEST_VALUE is finite
    moved: Ints  # the slots in which `order` may differ from `best_order`, unless they overflow
    tally: Floats
    random: RandomState


@inlined
def is_allowed(slots: Slots, i: int, j: int, a: int, b: int) -> bool:
    """Whether i may move up to slot b, and j down to slot a."""
    return bool((b <= slots.last[i]) & (a >= slots.first[j]))


@inlined
def coupling(objective: Objective, i: int, j: int) -> float:
    """Q[i, j]."""
    if len(objective.Q):
        return float(objective.Q[i, j])
    low, high = objective.row_start[i], objective.row_start[i + 1]
    while low < high:
        middle = (low + high) >> 1
        if objective.columns[middle] == j:
            return float(objective.entries[middle])
        if objective.columns[middle] < j:
            low = middle + 1
        else:
            high = middle
    return 0.0


@inlined
def increment(diagonal: Floats, slope: Floats, i: int, j: int, d: float, q_ij: float) -> float:
    return float(d * (slope[i] - slope[j] + d * (diagonal[i] + diagonal[j] - 2 * q_ij)))


@inlined
def penalty_after(rows: Penalties, i: int, j: int, d: float) -> float:
    """Of all rows, after a swap. Zero is feasible."""
    if len(rows.listed.start):
        return penalty_of_exchange(rows, (i, j), d)
    total = 0.0
    for row in range(len(rows.lower)):
        total += penalty(rows, row, rows.activity[row] + d * (rows.G[i, row] - rows.G[j, row]))
    return total


@inlined
def swap(data: OrderingData, walk: Walk, a: int, b: int, change: float, feasible: bool) -> None:
    """Moves to the neighbour that is `change` away in value, and keeps it if it is the best."""
    (objective, slots), rows = data, walk.rows
    i, j, d = walk.order[a], walk.order[b], slots.value[b] - slots.value[a]
    walk.order[a], walk.order[b] = j, i
    if len(objective.row_start):
        for k in range(objective.row_start[i], objective.row_start[i + 1]):
            walk.slope[objective.columns[k]] += 2 * d * objective.entries[k]
        for k in range(objective.row_start[j], objective.row_start[j + 1]):
            walk.slope[objective.columns[k]] -= 2 * d * objective.entries[k]
    else:
        _add_difference(walk.slope, 2 * d, objective.Q[i], objective.Q[j])
    if len(rows.listed.start):
        _exchange(rows, i, j, d)
    elif len(rows.lower):
        _add_difference(rows.activity, d, rows.G[i], rows.G[j])

    count = int(walk.tally[MOVED_COUNT])
    if count < len(walk.moved):
        walk.moved[count], walk.moved[count + 1] = a, b
        walk.tally[MOVED_COUNT] += 2
    walk.tally[VALUE] += change
    if feasible and walk.tally[VALUE] < walk.tally[BEST_VALUE] - objective.resolution:
        _keep_as_best(walk.order, walk.best_order, walk.moved, walk.tally)


@subroutine
def _exchange(rows: Penalties, i: int, j: int, d: float) -> None:
    shift(rows, i, d)
    shift(rows, j, -d)


@subroutine
def _add_difference(total: Floats, factor: float, plus: Floats, minus: Floats) -> None:
    for k in range(len(total)):
        total[k] += factor * (plus[k] - minus[k])


@subroutine
def _keep_as_best(order: Ints, best_order: Ints, moved: Ints, tally: Floats) -> None:
    # Copying only what moved keeps a descent on a large sparse problem from costing n a step.
    count = int(tally[MOVED_COUNT])
    overflowed = count >= len(moved)
    for k in range(len(order) if overflowed else count):
        slot = k if overflowed else moved[k]
        best_order[slot] = order[slot]
    tally[BEST_VALUE], tally[MOVED_COUNT] = tally[VALUE], 0
