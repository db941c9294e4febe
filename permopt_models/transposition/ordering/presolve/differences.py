"""Rows on the difference of two positions: their chains, and their cycles."""

from dataclasses import replace
from graphlib import TopologicalSorter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ....models.arrays import Floats, Ints
from ....models.certificate_format import Rule
from ....models.limits import EPSILON
from ....models.sparse_rows import term_counts, terms_of
from ..restrictions import Restrictions

MOST_POSITIONS_COUNTED = 20_000  # the sets of all predecessors take n^2 bits


class Differences(NamedTuple):
    """`x[later] - x[earlier] >= least`, which is one side of a row."""

    row: Ints
    earlier: Ints
    later: Ints
    least: Floats
    sure: Floats  # from this difference on, that side is certain to hold

    def where(self, keep: NDArray[np.bool_]) -> "Differences":
        return Differences(
            self.row[keep], self.earlier[keep], self.later[keep], self.least[keep], self.sure[keep]
        )


def differences_of(rows: Restrictions) -> Differences:
    G = rows.matrix
    row = np.flatnonzero(term_counts(G) == 2)
    row = row[G.data[G.indptr[row]] == -G.data[G.indptr[row] + 1]]
    first = G.indptr[row]  # presolve has made its coefficient positive
    plus, minus, weight = G.indices[first], G.indices[first + 1], G.data[first]
    both = Differences(
        np.tile(row, 2),
        np.concatenate([minus, plus], dtype=np.int64),
        np.concatenate([plus, minus], dtype=np.int64),
        np.concatenate([rows.lower[row] / weight, -rows.upper[row] / weight]),
        np.concatenate([rows.sure[row, 0] / weight, -rows.sure[row, 1] / weight]),
    )
    return both.where(np.isfinite(both.least))


def least_gap(levels: Floats) -> float:
    """No two different values are closer, whatever rounding made of them."""
    if np.array_equal(levels, np.rint(levels)):
        return float(np.diff(levels).min(initial=np.inf))
    return float(np.diff(levels).min(initial=np.inf) - 4 * EPSILON * np.abs(levels).max())


def with_precedences(rows: Restrictions, levels: Floats, counts: Ints) -> Restrictions:
    if not np.any(term_counts(rows.matrix) == 2):
        return rows
    differences = differences_of(rows)
    # A difference that cannot be as low as minus the least gap cannot be negative at all.
    ordered = differences.where(differences.least > -least_gap(levels))
    if not len(ordered.row):
        return rows
    from scipy.sparse import csgraph  # slow to import, and most models never get here

    n, (_, earlier, later, least, _) = len(rows.first_label), ordered
    graph = sparse.coo_array((np.ones(len(earlier)), (earlier, later)), shape=(n, n))
    cycle = csgraph.connected_components(graph, connection="strong")[1]
    on_a_cycle = cycle[earlier] == cycle[later]  # all of whose positions have one value
    if np.any(on_a_cycle & (least > 0)) or np.bincount(cycle).max() > counts.max():
        return replace(rows, impossible=True)
    if counts.max() == 1:
        rows = _with_gaps(rows, ordered, levels)
        if rows.steps is not None:
            rows.steps.note(Rule.EQUATIONS, rows.origin[rows.lower > rows.upper])
    edges = np.column_stack([earlier, later])[~on_a_cycle]
    top = len(levels) - 1
    first = _along_chains(edges, rows.first_label, counts)
    last = top - _along_chains(edges[:, ::-1], top - rows.last_label, counts[::-1])
    return replace(
        rows, precedences=edges, first_label=first, last_label=last,
        impossible=bool(np.any(first > last) or np.any(rows.lower > rows.upper)),
    )  # fmt: skip


def predecessors_in_order(edges: Ints) -> dict[int, list[int]]:
    """The direct ones, of each position that has an edge. Each comes after all of its own."""
    direct: dict[int, list[int]] = {}
    for earlier, later in edges.tolist():
        direct.setdefault(later, []).append(earlier)
    return {each: direct.get(each, []) for each in TopologicalSorter(direct).static_order()}


def _with_gaps(rows: Restrictions, ordered: Differences, levels: Floats) -> Restrictions:
    """Values that all differ do so by the least gap at least."""
    lower, upper, least = rows.lower.copy(), rows.upper.copy(), least_gap(levels)
    rounding = 4 * (len(levels) + 4) * EPSILON * np.abs(levels).max()
    for row, later in zip(ordered.row, ordered.later, strict=True):
        # The limits stay outer ones: a row of floats may be summed to a little under its value.
        gap = least - (0.0 if rows.exact[row] else rounding)
        (plus, _), (weight, _) = terms_of(rows.matrix, row)
        if later == plus:
            lower[row] = max(lower[row], gap * weight)
        else:
            upper[row] = min(upper[row], -gap * weight)
    return replace(rows, lower=lower, upper=upper)


def _along_chains(edges: Ints, first: Ints, counts: Ints) -> Ints:
    """Among equal values, put each position after its predecessors. Its rank then exceeds each of
    theirs, and is no less than their number."""
    starts = np.cumsum(counts) - counts
    rank, sets = starts[first].tolist(), dict[int, int]()
    for position, direct in predecessors_in_order(edges).items():
        members = 0
        for earlier in direct:
            rank[position] = max(rank[position], rank[earlier] + 1)
            if len(first) <= MOST_POSITIONS_COUNTED:
                members |= sets[earlier] | 1 << earlier
        sets[position], rank[position] = members, max(rank[position], members.bit_count())
    return np.asarray(np.searchsorted(np.cumsum(counts), rank, side="right"))
