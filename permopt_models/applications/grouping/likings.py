"""How much each pair of items gains from sharing a group."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ...errors import InputError
from ...formats.two_sum import checked_square
from ...models import arrays, limits
from ...models.arrays import Floats, Ints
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
from ..common.meanings import could_be_distances, has_no_shortcuts, meaning_doubt, said_of
from ..common.pair_file import (
    described,
    edge_pairs,
    market_pairs,
    note_repeats,
    seem_distances,
    stated_edges,
)


@dataclass(frozen=True)
class Likings:
    weights: Floats  # symmetric, with a zero diagonal
    are_distances: bool  # then the least total is wanted
    source: str

    @property
    def word(self) -> str:
        return "distance" if self.are_distances else "liking"

    def totals(self, groups: list[Ints]) -> list[float]:
        return [float(f"{self.weights[np.ix_(g, g)].sum() / 2:.15g}") for g in groups]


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
    given = np.array(arrays.dense(matrix), np.float64)
    like_distances = could_be_distances(given)
    are_distances = (values or said) == "distances"
    np.fill_diagonal(given, 0)
    mutual = (given != 0) & (given.T != 0)
    weights = given + given.T
    repeated = np.allclose(
        given, given.T, 1e-15, 1e-9 * np.ptp(given[mutual]) if mutual.any() else 0
    )
    wishes = edges is not None and len({row.line for row in edges.rows}) < len(edges.rows)
    if are_distances or (repeated and not wishes):
        weights[mutual] /= 2
    elif mutual.any():
        words += ", with both directions of a pair added"
    complete = np.count_nonzero(weights) == weights.size - len(weights)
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
