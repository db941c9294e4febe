"""Penalties for rows on pairs: `G[item, label, row]` counts where the item has that label.

The items past the end of G have no terms.
"""

import numpy as np

from ...models.arrays import Array, Ints
from ..kernels.jit import inlined
from .penalties import Penalties, new_penalties, penalty, set_growth

# Any one move can mend such a row, so its weight may follow within some dozens of updates.
QUICK_GROWTH = 1.05


def pair_penalties(G: Array, lower: Array, upper: Array, rise: float) -> Penalties:
    """`rise` is about what a move changes in the objective."""
    spans = np.ptp(G, axis=1)
    steps = spans.sum(axis=0) / np.maximum(np.count_nonzero(spans, axis=0), 1)
    rows = new_penalties(G, lower, upper, steps, rise)
    set_growth(rows, QUICK_GROWTH)
    return rows


def recount(rows: Penalties, labels: Ints) -> None:
    items = len(rows.G)
    rows.activity[:] = rows.G[np.arange(items), labels[:items]].sum(axis=0)


@inlined
def relabel(rows: Penalties, item: int, old: int, new: int) -> None:
    if item < len(rows.G):
        for row in range(len(rows.lower)):
            rows.activity[row] += rows.G[item, new, row] - rows.G[item, old, row]


@inlined
def penalty_of_swap(rows: Penalties, i: int, j: int, a: int, b: int, enough: float) -> float:
    """Of all rows, if i went from label a to b, and j from b to a. The sum may stop at `enough`."""
    G, total = rows.G, 0.0
    for row in range(len(rows.lower)):
        activity = rows.activity[row]
        if i < len(G):
            activity += G[i, b, row] - G[i, a, row]
        if j < len(G):
            activity += G[j, a, row] - G[j, b, row]
        total += penalty(rows, row, activity)
        if total > enough:
            break
    return total
