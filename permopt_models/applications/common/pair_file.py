"""Items and a number for each pair of them, from a table of any layout."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from scipy import linalg, sparse

from ...errors import InputError
from ...formats.matrix_market import read_market_weights
from ...formats.two_sum import pair_weights
from ...models.arrays import Floats, Matrix, entries_of
from ...tables.columns import Columns
from ...tables.edges import Edges, edges_of
from ...tables.grid import Grid, numbered, quoted, some
from ...tables.headings import meaning_in
from ...tables.matrix import square_matrix_of
from ...tables.numerals import is_number
from ...tables.opening import is_path
from ...tables.points import points_of
from ...tables.square_contents import could_be_distances, has_no_shortcuts
from ...tables.table import Table

MEANINGS = ("distances", "similarities")


@dataclass(frozen=True)
class Pairs:
    labels: list[str]
    weights: Matrix  # as `pair_weights` gives them
    meaning: str | None  # one of MEANINGS, where the table shows which
    source: str  # how the table was read, in words
    unused: list[str] = field(default_factory=list)
    missing: int = 0  # pairs that the table does not mention
    like_distances: bool = False  # without a meaning: a square table that could hold them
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


def is_sparse_source(source: Any) -> bool:
    """Whether it is a SciPy sparse matrix or a Matrix Market file."""
    if not is_path(source):
        return bool(sparse.issparse(source))
    file = Path(source)
    if file.suffix.lower() == ".mtx" or not file.is_file():
        return file.suffix.lower() == ".mtx"
    with file.open("rb") as opened:
        return b"%matrixmarket" in opened.read(200).replace(b"\0", b"").lower()


def market_pairs(source: Any, unweighted: bool = False) -> Pairs:
    """From what `is_sparse_source` accepts."""
    if is_path(source):
        weights, kind = read_market_weights(source, unweighted), "a Matrix Market file"
    else:
        weights, kind = pair_weights("data", source, unweighted), "a sparse matrix"
    missing = 0 if isinstance(weights, np.ndarray) else _unmentioned(weights)
    labels = numbered(weights.shape[0], in_memory=not is_path(source))
    return Pairs(labels, weights, "similarities", kind, missing=missing)


def matrix_pairs(
    grid: Grid, blank_is_zero: bool, unweighted: bool = False, keep_blank: bool = True
) -> Pairs:
    """Without `keep_blank`, an item that has no value at all is left out."""
    square = square_matrix_of(grid, blank_is_zero)
    matrix, labels = square.matrix, list(square.labels or grid.numbered(len(square.matrix)))
    kept = sorted(set(range(len(labels))) - set(square.blank)) if square.blank else None
    valued = matrix if kept is None else matrix[np.ix_(kept, kept)]
    meaning, missing = _meaning_of(valued, _caption(grid)), square.missing
    if kept is not None:
        names = some([quoted(labels[item]) for item in square.blank])
        if keep_blank and meaning != "distances":
            grid.note(f"{names} has no values, and so no link to any other item")
            kept = None
        else:
            grid.note(f"left out {names}, for lack of any value")
            matrix, labels = valued, [labels[item] for item in kept]
    weights: Matrix = matrix
    if linalg.issymmetric(matrix) and not unweighted:  # which spares a large table many passes
        np.fill_diagonal(matrix, 0)
    else:
        weights = pair_weights(grid.path, matrix, unweighted)
        if not unweighted and _has_two_values_a_pair(matrix):
            grid.note("is not symmetric, so each pair has the mean of its two values")
    return Pairs(
        labels, weights, meaning, "a square table", list(square.unused), missing,
        like_distances=meaning is None, kept=kept,
    )  # fmt: skip


def edge_pairs(table: Table, column: Any, unweighted: bool = False) -> Pairs:
    edges, path = edges_of(table, column, unweighted), table.grid.path
    missing = _unmentioned(edges.matrix)
    if edges.weight_column is None:
        weights = pair_weights(path, edges.matrix, unweighted=True)
        return Pairs(edges.labels, weights, "similarities", "an edge list", edges.unused, missing)
    meaning = meaning_in(table.headings[edges.weight_column])
    stacked = not missing and np.count_nonzero(edges.matrix.row == edges.matrix.col) == len(
        edges.labels
    )
    if meaning is None and stacked:
        meaning = _meaning_of(edges.matrix.toarray(), _caption(table.grid))
    note_repeats(table, edges, meaning)
    source = f"an edge list with weights in column {table.title(edges.weight_column)}"
    weights = pair_weights(path, edges.matrix)
    return Pairs(
        edges.labels, weights, meaning, source, edges.unused, missing, stacked and not meaning
    )


def point_pairs(
    columns: Columns, wanted: Any, label: Any, standardize: bool, metric: str | None
) -> Pairs:
    points = points_of(columns, wanted, label, standardize, metric)
    return Pairs(
        points.labels, points.distances, "distances", points.source, columns.unused,
        points=points.coordinates, axes=points.axes,
    )  # fmt: skip


def note_repeats(table: Table, edges: Edges, meaning: str | None) -> None:
    codes = edges.matrix.row.astype(np.int64) * len(edges.labels) + edges.matrix.col
    _, first_rows = np.unique(codes, return_index=True)
    for index in np.setdiff1d(np.arange(len(codes)), first_rows)[:1]:
        row = edges.rows[index]
        if meaning == "distances":
            raise table.grid.error(row, "gives a second distance for the same pair")
        table.grid.note(f"{table.grid.place(row)} repeats a pair; repeated weights are added")


def _meaning_of(matrix: Floats, caption: str) -> str | None:
    if not could_be_distances(matrix):
        return "similarities"
    return meaning_in(caption) or ("distances" if has_no_shortcuts(matrix) else None)


def _caption(grid: Grid) -> str:
    """The words that may say what a table holds: its file's name, and its title or corner."""
    corner = grid.rows[0].cell(0)
    return f"{Path(grid.path).stem} {corner * (len(corner) > 1 and not is_number(corner))}"


def _has_two_values_a_pair(matrix: Floats) -> bool:
    there, back = matrix[differs := matrix != matrix.T], matrix.T[differs]
    return bool(np.any((there != 0) & (back != 0) & ~np.isclose(there, back, 1e-9, 0)))


def _unmentioned(matrix: Any) -> int:
    entries, n = matrix.tocoo(), matrix.shape[0]
    low, high = np.sort([entries.row, entries.col], axis=0).astype(np.int64)
    return int(n * (n - 1) // 2 - len(np.unique((low * n + high)[low < high])))
