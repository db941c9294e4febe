"""Fixing a position on the way down the tree, and freeing it on the way up."""

import numpy as np

from ...kernels.jit import inlined, kernel, subroutine
from .rules import Rules
from .state import Path, Scratch, Slots


@subroutine
def descend(rules: Rules, slots: Slots, path: Path, m: int, position: int, label: int) -> None:
    """Makes the child of the node with m free positions that has this pair."""
    last, value, slot = m - 1, rules.levels[label], slot_of(slots, position)
    _exchange(slots, slot, last, path.row_count[m])
    slots.label[last] = label
    slots.counts[label] -= 1
    _toggle(slots, position)
    path.came_from[last] = slot
    path.constant[last] = path.constant[m] + value * (
        path.linear[m, slot] + value * slots.Q[last, last]
    )
    for i in range(last):
        path.linear[last, i] = path.linear[m, i] + 2 * value * slots.Q[last, i]
        path.point[last, i] = path.point[m, i]
    if slot < last:
        path.linear[last, slot] = path.linear[m, last] + 2 * value * slots.Q[last, slot]
        path.point[last, slot] = path.point[m, last]
    path.row_count[last] = path.row_count[m]
    for row in range(path.row_count[m]):
        path.activity[last, row] = path.activity[m, row] + value * slots.G[row, last]
        path.multipliers[last, row] = path.multipliers[m, row]
    path.spectrum[last, 0], path.spectrum[last, 1] = path.spectrum[m, 0], path.spectrum[m, 1]

    kept = 0
    for k in range(path.symmetry_count[m]):
        symmetry = path.symmetries[k]
        if rules.symmetries[symmetry, position] == position:
            path.symmetries[k], path.symmetries[kept] = path.symmetries[kept], symmetry
            kept += 1
    path.symmetry_count[last] = kept


@kernel
def ascend(slots: Slots, path: Path, m: int) -> None:
    """Returns from the node with m free positions to its parent."""
    slots.counts[slots.label[m]] += 1
    _toggle(slots, slots.position[m])
    _exchange(slots, path.came_from[m], m, path.row_count[m + 1])


@subroutine
def list_values(rules: Rules, slots: Slots, scratch: Scratch) -> None:
    k = 0
    for label in range(len(rules.levels)):
        for _ in range(slots.counts[label]):
            scratch.values[k], scratch.labels[k] = rules.levels[label], label
            k += 1


@inlined
def slot_of(slots: Slots, position: int) -> int:
    slot = 0
    while slots.position[slot] != position:
        slot += 1
    return slot


@subroutine
def _toggle(slots: Slots, position: int) -> None:
    slots.free_set[position >> 6] ^= np.uint64(1) << np.uint64(position & 63)


@subroutine
def _exchange(slots: Slots, a: int, b: int, rows: int) -> None:
    Q, G = slots.Q, slots.G
    for j in range(len(Q)):
        Q[a, j], Q[b, j] = Q[b, j], Q[a, j]
    for i in range(len(Q)):
        Q[i, a], Q[i, b] = Q[i, b], Q[i, a]
    for row in range(rows):
        G[row, a], G[row, b] = G[row, b], G[row, a]
    slots.position[a], slots.position[b] = slots.position[b], slots.position[a]
