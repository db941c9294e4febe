"""Penalties for rows on pairs: `G[item, label, row]` counts where the item has that label.

The items past the end of G have no terms. Listed rows have the variable `item * labels + label`.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...models.arrays import Array, Floats, Ints
from ...models.sparse_rows import Csr, item_ranges
from ..kernels.jit import inlined, subroutine
from . import penalties
from .penalties import NOT_LISTED, Listed, Penalties, penalty, penalty_of_exchange, shift

# Any one move can mend such a row, so its weight may follow within some dozens of updates.
QUICK_GROWTH = 1.05


class PairRows(NamedTuple):
    """What all walks share."""

    G: Array
    listed: Listed
    lower: Array
    upper: Array
    steps: Floats  # what moving an item that has terms may change


def pair_rows_of_table(G: Array, lower: Array, upper: Array) -> PairRows:
    items, labels, rows = G.shape
    if penalties.is_worth_listing(rows, items * labels, int(np.count_nonzero(G))):
        by_row = sparse.csr_array(G.reshape(-1, rows), dtype=np.float64).T.tocsr()
        listed = pair_rows_of_matrix(by_row, labels, lower, upper)
        return listed._replace(G=listed.G.astype(G.dtype))
    spans = np.ptp(G, axis=1)
    steps = spans.sum(axis=0) / np.maximum(np.count_nonzero(spans, axis=0), 1)
    return PairRows(G, NOT_LISTED, lower, upper, steps)


def pair_rows_of_matrix(matrix: Csr, labels: int, lower: Array, upper: Array) -> PairRows:
    """Of rows by items times labels."""
    (row, least, most), m = item_ranges(matrix, labels), len(lower)
    steps = np.bincount(row, most - least, m) / np.maximum(np.bincount(row, most > least, m), 1)
    shape = matrix.shape[1] // labels, labels, 0
    return PairRows(np.zeros(shape), penalties.listed_by_variable(matrix), lower, upper, steps)


def pair_penalties(shared: PairRows, rise: float) -> Penalties:
    """`rise` is about what a move changes in the objective."""
    rows = penalties.new_penalties(*shared, rise)
    penalties.set_growth(rows, QUICK_GROWTH)
    return rows


def recount(rows: Penalties, labels: Ints) -> None:
    items, labels = np.arange(len(rows.G)), labels[: len(rows.G)]
    if len(rows.listed.start):
        pairs = items * rows.G.shape[1] + labels
        rows.activity[:] = penalties.activity_at(rows.listed, len(rows.lower), pairs, 1.0)
        penalties.restate(rows)
    else:
        rows.activity[:] = rows.G[items, labels].sum(axis=0)


@inlined
def relabel(rows: Penalties, item: int, old: int, new: int) -> None:
    if item < len(rows.G):
        for row in range(rows.G.shape[2]):
            rows.activity[row] += rows.G[item, new, row] - rows.G[item, old, row]
        if len(rows.listed.start):
            _relabel_listed(rows, item * rows.G.shape[1] + old, item * rows.G.shape[1] + new)


@subroutine
def _relabel_listed(rows: Penalties, old: int, new: int) -> None:
    shift(rows, old, -1.0)
    shift(rows, new, 1.0)


@inlined
def penalty_of_swap(rows: Penalties, i: int, j: int, a: int, b: int, enough: float) -> float:
    """Of all rows, if i went from label a to b, and j from b to a. The sum may stop at `enough`."""
    G, total = rows.G, 0.0
    if len(rows.listed.start):
        labels = G.shape[1]
        of_i, of_j = (i if i < len(G) else -1) * labels, (j if j < len(G) else -1) * labels
        return penalty_of_exchange(rows, (of_i + b, of_i + a, of_j + a, of_j + b), 1.0)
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
