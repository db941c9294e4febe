"""How much each pair of items gains from sharing a group."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ...errors import InputError
from ...formats.two_sum import checked_square, pair_weights
from ...models import arrays, limits
from ...models.arrays import Floats, Ints, Matrix
from ...models.large_matrices import is_symmetric
from ...models.row_tolerance import is_whole
from ...tables.columns import Columns
from ...tables.doubts import Options
from ...tables.edges import Edges, edges_of
from ...tables.grid import numbered
from ...tables.headings import meaning_in
from ...tables.matrix import matrix_of
from ...tables.opening import is_path
from ...tables.source import Source
from ...tables.squares import Square
from ...tables.table import Table
from ..common.digits import sample_of
from ..common.meanings import could_be_distances, has_no_shortcuts, meaning_doubt, said_of
from ..common.pair_file import (
    described,
    edge_pairs,
    market_pairs,
    note_repeats,
    seem_distances,
    stated_edges,
)

DENSE_SHARE = 0.25  # of all pairs. With fewer, the values cannot be distances


@dataclass(frozen=True)
class Likings:
    weights: Matrix  # symmetric, with a zero diagonal
    are_distances: bool  # then the least total is wanted
    source: str

    @property
    def word(self) -> str:
        return "distance" if self.are_distances else "liking"

    @property
    def sign(self) -> int:
        return 1 if self.are_distances else -1

    def only(self, items: Ints) -> "Likings":
        return replace(self, weights=self.weights[items][:, items])

    def shares(self, group_of: Ints, groups: int) -> Floats:
        return shares_within(self.weights, group_of, groups)

    def totals(self, group_of: Ints, groups: int) -> Floats:
        shares = self.shares(group_of, groups)
        return np.bincount(group_of.clip(0), shares, groups)[:groups].astype(np.float64)


def shares_within(pairs: Matrix, group_of: Ints, groups: int) -> Floats:
    """For each item, half of its pairs in its group. Only groups 0 to `groups` - 1 count."""
    shares, counts = np.zeros(len(group_of)), (group_of >= 0) & (group_of < groups)
    if isinstance(pairs, np.ndarray):
        order = np.argsort(group_of, kind="stable")
        for members in np.split(order, np.flatnonzero(np.diff(group_of[order])) + 1):
            shares[members] = pairs[members[:, None], members].sum(axis=1)
    else:
        one, other, values = arrays.nonzeros_of(pairs)
        shares += np.bincount(one, values * (group_of[one] == group_of[other]), len(shares))
    return np.asarray(shares * counts / 2)


def combined(likings: list[Likings]) -> Likings | None:
    """Wishes and avoidances as one."""
    if len(likings) < 2:
        return likings[0] if likings else None
    return replace(likings[0], weights=likings[0].weights + likings[1].weights)


class Liked(NamedTuple):
    labels: list[str]
    likings: Likings
    columns: Columns | None
    options: Options  # that state how the table was read


def sparse_likings(source: Source, values: str | None) -> Liked:
    if is_path(source.data):
        pairs = market_pairs(source.data)
        return Liked(pairs.labels, _likings(source, pairs.weights, pairs.source, values), None, {})
    matrix = checked_square(source.name, source.data)
    labels = numbered(matrix.shape[0], in_memory=True)
    return Liked(labels, _likings(source, matrix, "a sparse matrix", values), None, {})


def square_likings(source: Source, square: Square, values: str | None) -> Liked:
    read = matrix_of(square, blank_is_zero=True)
    labels = list(read.labels or square.table.grid.numbered(len(read.matrix)))
    likings = _likings(source, read.matrix, "a square table", values, said_of(square.table, labels))
    return Liked(labels, likings, read.columns, {"layout": "matrix"})


def edge_likings(
    source: Source, table: Table, column: Any, values: str | None, is_stated: bool
) -> Liked:
    edges = edges_of(table, column, is_stated=is_stated)
    matrix: Any = edges.matrix.tocsr()
    if edges.weight_column is None:
        matrix, said = matrix.sign(), None
    elif table.grid.metric:
        matrix, said = edge_pairs(table, column, is_stated).weights, "distances"
    else:
        said = meaning_in(table.headings[edges.weight_column])
        note_repeats(table, edges, values or said)
    likings = _likings(source, matrix, described(edges), values, said, edges)
    return Liked(edges.labels, likings, edges.columns, stated_edges(edges))


def _likings(
    source: Source,
    matrix: Any,
    words: str,
    values: str | None,
    said: str | None = None,
    edges: Edges | None = None,
) -> Likings:
    """A wish that both have counts twice, unless the table merely repeats each pair."""
    limits.require_at_most(f"{source.name} (items)", matrix.shape[0], limits.MAX_SITES)
    n, are_distances = matrix.shape[0], (values or said) == "distances"
    wishes = edges is not None and len({row.line for row in edges.rows}) < len(edges.rows)
    given: Any
    if isinstance(matrix, np.ndarray) or DENSE_SHARE * n * n <= matrix.nnz:
        given = np.array(arrays.dense(matrix), np.float64)
        like_distances = could_be_distances(given)
        np.fill_diagonal(given, 0)
    else:
        given = sparse.csr_array(sparse.triu(matrix, 1) + sparse.tril(matrix, -1), dtype=np.float64)
        like_distances = False
    if is_symmetric(given) and not wishes:
        weights = given
    elif are_distances or (_is_symmetric_but_for_rounding(given) and not wishes):
        weights = pair_weights(source.name, given)
    else:
        weights = given + given.T
        words += ", with both directions of a pair added" * bool((given * given.T != 0).sum())
    complete = np.count_nonzero(arrays.entries_of(weights)) == n * (n - 1)
    if are_distances and not complete and not isinstance(matrix, np.ndarray):
        raise InputError(
            f"{source.name}: lacks the distances of some pairs; add them, "
            "or pass --values similarities if larger values mean closer"
        )
    if values is None and are_distances:
        source.note(
            "is read as distances, so near items share a group; if not, pass --values similarities"
        )
    elif values is None and said is None and like_distances and complete:
        if is_path(source.data) and seem_distances(weights, edges):
            raise meaning_doubt(source.name, "has a value for every pair, much as distances have")
        if has_no_shortcuts(weights):
            source.note(
                "could hold distances, but is read as likings; if so, pass --values distances"
            )
    return Likings(weights, are_distances, words)


def _is_symmetric_but_for_rounding(given: Any) -> bool:
    """A computed table may differ in its last bits, or by a billionth of how its values vary.

    An offset common to all values widens neither.
    """
    rows, columns = (given != given.T).nonzero()
    if not len(rows):
        return True
    there, back = given[rows, columns], given[columns, rows]
    sample = sample_of(arrays.entries_of(given))
    sample = np.append(sample[sample != 0], there[0])
    variation = np.median(np.abs(sample - np.median(sample)))
    last_bits = limits.ROUNDING * np.abs(there) * ~(is_whole(there) & is_whole(back))
    small = limits.RELATIVE_TOLERANCE * np.minimum(variation, np.abs(there))
    return bool(np.all(np.abs(there - back) <= np.maximum(last_bits, small)))
