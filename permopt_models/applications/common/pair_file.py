"""Items and a number for each pair of them, from a table of any layout."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy import linalg, sparse

from ...errors import InputError
from ...formats.matrix_market import read_market_weights
from ...formats.two_sum import pair_weights
from ...models import limits
from ...models.arrays import Floats, Matrix, dense, entries_of
from ...tables.columns import Columns
from ...tables.doubts import Options
from ...tables.edges import Edges, edges_of
from ...tables.grid import numbered, quoted, some
from ...tables.headings import EFFORT, all_words, meaning_in
from ...tables.layouts import EDGES, ITEMS, MATRIX
from ...tables.matrix import matrix_of
from ...tables.opening import is_path
from ...tables.reading import Reading
from ...tables.source import Source
from ...tables.squares import Square
from ...tables.table import Table
from ...text.files import opened
from .meanings import TELLING_ITEMS, could_be_distances, has_no_shortcuts, meaning_of, said_of
from .places import points_of


@dataclass(frozen=True)
class Pairs:
    labels: list[str]
    weights: Matrix  # as `pair_weights` gives them
    meaning: str | None  # one of MEANINGS, where the table shows which
    source: str  # how the table was read, in words
    columns: Columns | None  # None for a sparse matrix
    options: Options  # that state its layout and its columns
    missing: int = 0  # pairs that the table does not mention
    like_distances: bool = False  # without a meaning: a square table that could hold them
    in_doubt: bool = False  # without a meaning: an edge list that seems to hold them
    points: Floats | None = None
    axes: tuple[str, ...] = ()
    kept: list[int] | None = None  # the table's rows that are items, if not all

    @property
    def count(self) -> int:
        """How many pairs have a weight."""
        return int(np.count_nonzero(entries_of(self.weights))) // 2

    def require_all_distances(self) -> None:
        if self.missing:
            n = len(self.labels)
            raise InputError(
                f"lacks the distance of {self.missing:,} of the {n * (n - 1) // 2:,} pairs; "
                "add them, or pass --values similarities if larger values mean closer"
            )

    def reading(self, source: Source) -> Reading:
        stated = self.options | ({"values": self.meaning} if self.points is None else {})
        return reading_of(source, self.columns, self.labels, stated)


def reading_of(source: Source, columns: Columns | None, names: list[str], own: Options) -> Reading:
    if columns is None:
        return Reading(source.name, MATRIX, names, None, {}, [], source.notes, own)
    return Reading.of(columns, own["layout"], names, own)


def digest(*arrays: Any) -> Hashable:
    """Equal for equal numbers."""
    parts: list[Any] = []
    for array in arrays:
        parts += [array.data, array.indices, array.indptr] if hasattr(array, "indptr") else [array]
    return tuple(None if part is None else hash(np.asarray(part).tobytes()) for part in parts)


def is_sparse_source(data: Any) -> bool:
    """Whether it is a SciPy sparse matrix or a Matrix Market file."""
    if not is_path(data):
        return bool(sparse.issparse(data))
    with opened(data) as file:
        start = file.read(200).replace(b"\0", b"").lower()
    return Path(data).suffix.lower() == ".mtx" or b"%matrixmarket" in start


def uncondensed(source: Source, values: str | None) -> Source:
    """SciPy lists the pairs of a square table in one line, as `pdist` does."""
    data = source.data
    n = math.isqrt(2 * len(data)) + 1 if isinstance(data, np.ndarray) and data.ndim == 1 else 0
    if n < 2 or n * (n - 1) != 2 * len(data) or data.dtype.kind not in "iuf":
        return source
    if values is None:
        source.note(f"is read as points on a line; if it lists the pairs of {n} items, set values")
        return source
    square = np.zeros((n, n))
    square[np.triu_indices(n, 1)] = data
    return replace(source, data=square + square.T)


def market_pairs(data: Any, unweighted: bool = False) -> Pairs:
    """From what `is_sparse_source` accepts."""
    if is_path(data):
        weights, kind = read_market_weights(data, unweighted), "a Matrix Market file"
    else:
        weights, kind = pair_weights("data", data, unweighted), "a sparse matrix"
    missing = 0 if isinstance(weights, np.ndarray) else _unmentioned(weights)
    labels = numbered(weights.shape[0], in_memory=not is_path(data))
    return Pairs(labels, weights, "similarities", kind, None, {}, missing)


def matrix_pairs(
    square: Square,
    blank_is_zero: bool,
    unweighted: bool = False,
    keep_blank: bool = True,
    columns: Columns | None = None,
) -> Pairs:
    """Without `keep_blank`, an item that has no value at all is left out."""
    grid, read = square.table.grid, matrix_of(square, blank_is_zero, columns)
    matrix, labels = read.matrix, list(read.labels or grid.numbered(len(read.matrix)))
    kept = sorted(set(range(len(labels))) - set(read.blank)) if read.blank else None
    valued = matrix if kept is None else matrix[np.ix_(kept, kept)]
    meaning = meaning_of(valued, said_of(square.table, labels))
    if kept is not None:
        names = some([quoted(labels[item]) for item in read.blank])
        if keep_blank and meaning != "distances":
            grid.note(f"{names} has no values, and so no link to any other item")
            kept = None
        else:
            grid.note(f"left out {names}, for lack of any value")
            matrix, labels = valued, [labels[item] for item in kept]
    weights: Matrix = matrix
    if linalg.issymmetric(matrix) and not unweighted:  # which spares a large table many passes
        np.fill_diagonal(matrix, 0)
    elif not unweighted and _has_two_values_a_pair(matrix):
        grid.note("is not symmetric, so each pair has the mean of its two values")
        weights = pair_weights(grid.path, matrix / 2 + matrix.T / 2)
    else:
        weights = pair_weights(grid.path, matrix, unweighted)
    return Pairs(
        labels, weights, meaning, "a square table", read.columns, {"layout": MATRIX}, read.missing,
        like_distances=meaning is None, kept=kept,
    )  # fmt: skip


def edge_pairs(table: Table, column: Any, is_stated: bool, unweighted: bool = False) -> Pairs:
    edges, path = edges_of(table, column, unweighted, is_stated), table.grid.path
    missing, weighted = _unmentioned(edges.matrix), edges.weight_column is not None
    pairs = Pairs(
        edges.labels, pair_weights(path, edges.matrix, not weighted), "similarities",
        described(edges), edges.columns, stated_edges(edges), missing,
    )  # fmt: skip
    if edges.weight_column is None:
        return pairs
    if table.grid.metric == "paths":
        return replace(pairs, weights=_shortest_paths(table, edges), meaning="distances", missing=0)
    meaning, n = meaning_in(table.headings[edges.weight_column]), len(edges.labels)
    stacked = not missing and np.count_nonzero(edges.matrix.row == edges.matrix.col) == n
    if meaning is None and stacked:
        meaning = meaning_of(edges.matrix.toarray(), said_of(table, edges.labels))
    note_repeats(table, edges, meaning)
    doubtful = not (meaning or missing or stacked) and seem_distances(dense(pairs.weights), edges)
    return replace(
        pairs, meaning=meaning, like_distances=stacked and not meaning, in_doubt=doubtful
    )


def point_pairs(
    columns: Columns, wanted: Any, label: Any, standardize: bool, metric: str | None
) -> Pairs:
    points = points_of(columns, wanted, label, standardize, metric)
    return Pairs(
        points.labels, points.distances, "distances", points.source, columns,
        {"layout": ITEMS} | points.options, points=points.coordinates, axes=points.axes,
    )  # fmt: skip


def described(edges: Edges) -> str:
    return f"an edge list with {edges.columns.described('ends', 'weights')}"


def stated_edges(edges: Edges) -> Options:
    return {"layout": EDGES} | edges.columns.stated(column="weights")


def seem_distances(weights: Floats, edges: Edges | None) -> bool:
    """Of a value for every pair: by the lack of shortcuts, or by a heading such as minutes."""
    column = None if edges is None else edges.weight_column
    heading = "" if edges is None or column is None else edges.columns.table.headings[column]
    telling = len(weights) >= TELLING_ITEMS and has_no_shortcuts(weights)
    return could_be_distances(weights) and bool(telling or EFFORT.search(all_words(heading)))


def note_repeats(table: Table, edges: Edges, meaning: str | None) -> None:
    codes = edges.matrix.row.astype(np.int64) * len(edges.labels) + edges.matrix.col
    _, first_rows = np.unique(codes, return_index=True)
    for index in np.setdiff1d(np.arange(len(codes)), first_rows)[:1]:
        row = edges.rows[index]
        if meaning == "distances":
            raise table.grid.error(row, "gives a second distance for the same pair")
        table.grid.note(f"{table.grid.place(row)} repeats a pair; repeated weights are added")


def _shortest_paths(table: Table, edges: Edges) -> Floats:
    """In DIMACS' format for shortest paths, the numbers are the lengths of roads."""
    from scipy.sparse.csgraph import dijkstra

    n, arcs = len(edges.labels), edges.matrix
    limits.require_at_most(f"{table.grid.path} (items)", n, limits.MAX_SITES)
    lengths = np.full((n, n), np.inf)
    np.minimum.at(lengths, (arcs.row, arcs.col), arcs.data)
    ways = dijkstra(lengths, directed=False) if arcs.data.min() > 0 else np.full((n, n), np.inf)
    if np.isinf(ways).any():
        raise table.error(
            "needs arcs of positive length that join all its nodes, to give distances"
        )
    table.grid.note("the distances are those of the shortest paths, along arcs in either direction")
    return np.asarray(ways)


def _has_two_values_a_pair(matrix: Floats) -> bool:
    there, back = matrix[differs := matrix != matrix.T], matrix.T[differs]
    return bool(np.any((there != 0) & (back != 0) & ~np.isclose(there, back, 1e-9, 0)))


def _unmentioned(matrix: Any) -> int:
    entries, n = matrix.tocoo(), matrix.shape[0]
    low, high = np.sort([entries.row, entries.col], axis=0).astype(np.int64)
    return int(n * (n - 1) // 2 - len(np.unique((low * n + high)[low < high])))
