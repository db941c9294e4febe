"""Chooses the order in which `listing` fills the positions, and estimates how long it will take.

A weighted sample of partial points goes down the listing's tree side by side. The next position is
always the one that leaves the sample least room. That makes the tree 5 to 300 times smaller than
the best fixed rule that was tried, which is to fill the outermost position first.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....models.arrays import Floats, Ints
from ...kernels.jit import kernel, subroutine
from ...kernels.lanes import WIDTH, larger, load, spread, store, where_less
from .reduced import Evaluation, Reduced

SAMPLE = 32
_GOLDEN_RATIO = 0.6180339887498949  # its multiples are spread evenly, and stand in for chance
_LEAST_GIVE = 1e-100


class _Sample(NamedTuple):
    """The last axis is over the partial points. Costs are shares of the node's room."""

    W: Floats  # given the positions that are filled
    state: Floats  # the forms' centres, the labels left, the room and the weight
    spare: Floats
    free_room: Floats  # without what the labels left will cost
    ahead: Floats  # by label
    is_filled: NDArray[np.bool_]
    children: Floats  # of all points: parent, atom and room


def order_of_listing(
    node: Reduced, at: Evaluation, room: float, most_picks: float
) -> tuple[Ints, float, float]:
    """The free positions, the first to be filled last; the picks to expect, but not far past the
    most; and the work that this took."""
    m, forms, labels = len(node.linear), len(node.reach), len(node.counts)
    state, spare = np.zeros((2, forms + labels + 2, SAMPLE))
    state[:, 0] = np.concatenate([at.centre, node.counts, [1.0, 1.0]])
    room += 1e-300
    sample = _Sample(
        at.W[:forms, :forms] * room, state, spare, np.zeros(SAMPLE), np.zeros(labels),
        np.zeros(forms, dtype=bool), np.empty((SAMPLE * labels, 3)),
    )  # fmt: skip
    order = np.zeros(m, np.int64)
    cost = np.where(at.wanted, np.minimum(at.cost, 2 * room), 2 * room) / room
    picks, filled = _descend(node, at, sample, cost, room, order, most_picks)
    rest = np.flatnonzero(~sample.is_filled[:m])
    order[filled:] = rest[np.argsort(-np.abs(at.centre[rest] - at.centre[:m].mean()))]
    work = 100_000 + filled * (14 * len(node.value) + 3 * SAMPLE * (forms + labels) + forms**2)
    return order[::-1], picks, work


@kernel
def _descend(
    node: Reduced, at: Evaluation, sample: _Sample, cost: Floats, room: float, order: Ints,
    most_picks: float,
) -> tuple[float, int]:  # fmt: skip
    """Returns the estimate, and how many positions it has put in order."""
    picks, state = 0.0, sample.state
    for filled in range(len(order)):
        _look_ahead(node, sample, cost)
        chosen, least = -1, np.inf
        for j in range(len(order)):
            if not sample.is_filled[j]:
                score = _room_after(node, sample, cost, j)
                if chosen < 0 or score < least:
                    chosen, least = j, score
        order[filled], sample.is_filled[chosen] = chosen, True
        count = _list_children(node, sample, cost, chosen)
        for child in range(count):
            picks += state[-1, int(sample.children[child, 0])]
        if count == 0 or picks > most_picks:
            return picks, filled + 1
        _resample(node, sample, chosen, count, (filled + 1) * _GOLDEN_RATIO % 1)
        _drop_for_rows(node, at, sample, room)
    return picks, len(order)


@subroutine
def _look_ahead(node: Reduced, sample: _Sample, cost: Floats) -> None:
    ahead, state, forms = sample.ahead, sample.state, len(node.reach)
    for label in range(len(ahead)):
        ahead[label] = 2.0
    for j in range(len(node.linear)):
        for atom in range(node.first_atom[j], 0 if sample.is_filled[j] else node.first_atom[j + 1]):
            ahead[node.label[atom]] = min(ahead[node.label[atom]], cost[atom])
    for first in range(0, SAMPLE, WIDTH):
        room = load(state, (len(state) - 2, first))
        for label in range(len(ahead)):
            room = room - spread(ahead[label], state) * load(state, (forms + label, first))
        store(sample.free_room, first, room)


@subroutine
def _room_after(node: Reduced, sample: _Sample, cost: Floats, j: int) -> float:
    """The weighted sum, over the children that filling j would give, of their squared room."""
    state, forms = sample.state, len(node.reach)
    zero, stiffness = spread(0.0, state), spread(1 / sample.W[j, j], state)
    total = zero
    for atom in range(node.first_atom[j], node.first_atom[j + 1]):
        label = node.label[atom]
        value, own = (
            spread(node.value[atom], state),
            spread(cost[atom] - sample.ahead[label], state),
        )
        for first in range(0, SAMPLE if cost[atom] <= 1 else 0, WIDTH):
            off = value - load(state, (j, first))
            room = larger(load(sample.free_room, first) - own - stiffness * off * off, zero)
            weight = load(state, (len(state) - 1, first))
            weight = where_less(zero, load(state, (forms + label, first)), weight, zero)
            total = total + weight * room * room
    store(sample.spare, (0, 0), total)
    score = 0.0
    for lane in range(WIDTH):
        score += sample.spare[0, lane]
    return score


@subroutine
def _list_children(node: Reduced, sample: _Sample, cost: Floats, j: int) -> int:
    state, forms, count = sample.state, len(node.reach), 0
    for point in range(SAMPLE):
        for atom in range(node.first_atom[j], node.first_atom[j + 1] if state[-1, point] else 0):
            label = node.label[atom]
            own = cost[atom] + (node.value[atom] - state[j, point]) ** 2 / sample.W[j, j]
            if state[forms + label, point] and own - sample.ahead[label] <= sample.free_room[point]:
                child = sample.children[count]
                child[0], child[1], child[2] = point, atom, max(state[-2, point] - own, 0.0)
                count += 1
    return count


@subroutine
def _resample(node: Reduced, sample: _Sample, j: int, count: int, offset: float) -> None:
    """Children are kept at equal steps along their summed importance, and weighted to match."""
    state, new, W, children = sample.state, sample.spare, sample.W, sample.children
    forms, total, kept = len(W), 0.0, 0
    for child in range(count):
        total += state[-1, int(children[child, 0])] * (children[child, 2] ** 2 + 1e-9)
    for child in range(count):
        parent, atom, room = int(children[child, 0]), int(children[child, 1]), children[child, 2]
        share = state[-1, parent] * (room * room + 1e-9) / total
        chance = 1.0 if count <= SAMPLE else min(1.0, SAMPLE * share)
        offset += chance
        if offset < 1 or kept == SAMPLE:
            continue
        move = (node.value[atom] - state[j, parent]) / W[j, j]
        for k in range(forms):
            new[k, kept] = state[k, parent] + move * W[j, k]
        for k in range(forms, len(state)):
            new[k, kept] = state[k, parent]
        new[forms + node.label[atom], kept] -= 1
        new[-2, kept], new[-1, kept] = room, state[-1, parent] / chance
        offset, kept = offset - 1, kept + 1
    for k in range(len(state)):
        for point in range(SAMPLE):
            state[k, point] = new[k, point] if point < kept else 0.0
    for i in range(forms):
        if not sample.is_filled[i]:
            factor = W[j, i] / W[j, j]
            for k in range(forms):
                W[i, k] -= factor * W[j, k]
            W[i, i] = max(W[i, i], _LEAST_GIVE)


@subroutine
def _drop_for_rows(node: Reduced, at: Evaluation, sample: _Sample, room: float) -> None:
    m, state = len(node.linear), sample.state
    for row in range(len(node.G)):
        slope, anchor = at.row_slope[row] / room, at.anchor[row]
        low, high = at.limits[row, 0], at.limits[row, 1]
        give = sample.W[m + row, m + row] + 1e-12 * room * at.W[m + row, m + row]
        for point in range(SAMPLE):
            centre = state[m + row, point]
            best = min(max(centre - slope * give / 2, low), high)
            if slope * (best - anchor) + (best - centre) ** 2 / give > state[-2, point]:
                state[-1, point] = 0.0
