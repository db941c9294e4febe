"""How much each pair of items gains from sharing a group."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError
from ...formats.two_sum import checked_square
from ...models import arrays, limits
from ...models.arrays import Floats, Ints
from ...tables.edges import edges_of
from ...tables.grid import Grid, numbered
from ...tables.headings import meaning_in
from ...tables.matrix import square_matrix_of
from ...tables.opening import is_path
from ...tables.square_contents import could_be_distances, has_no_shortcuts
from ...tables.table import Table
from ..common.job import Job
from ..common.pair_file import market_pairs, note_repeats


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


def sparse_likings(job: Job, values: str | None) -> tuple[list[str], Likings]:
    if is_path(job.source):
        pairs = market_pairs(job.source)
        return pairs.labels, _likings(job, pairs.weights, pairs.source, values)
    matrix = checked_square(job.name, job.source)
    labels = numbered(matrix.shape[0], in_memory=True)
    return labels, _likings(job, matrix, "a sparse matrix", values)


def square_likings(job: Job, grid: Grid, values: str | None) -> tuple[list[str], Likings]:
    square = square_matrix_of(grid, blank_is_zero=True)
    labels = list(square.labels or grid.numbered(len(square.matrix)))
    job.note_unused(list(square.unused))
    corner = grid.rows[0].cell(0)
    caption = f"{Path(grid.path).stem} {corner * (len(corner) > 1 and corner not in labels)}"
    return labels, _likings(job, square.matrix, "a square table", values, caption)


def edge_likings(
    job: Job, table: Table, column: Any, values: str | None
) -> tuple[list[str], Likings]:
    edges = edges_of(table, column)
    job.note_unused(edges.unused)
    if edges.weight_column is None:
        return edges.labels, _likings(job, edges.matrix.tocsr().sign(), "an edge list", values)
    heading = table.headings[edges.weight_column]
    note_repeats(table, edges, values or meaning_in(heading))
    source = f"an edge list with weights in column {table.title(edges.weight_column)}"
    return edges.labels, _likings(job, edges.matrix.tocsr(), source, values, heading)


def _likings(job: Job, matrix: Any, source: str, values: str | None, caption: str = "") -> Likings:
    """A wish that both have counts twice, unless the table merely repeats each pair."""
    limits.require_at_most(f"{job.name} (items)", matrix.shape[0], limits.MAX_SITES)
    given = np.array(arrays.dense(matrix), np.float64)
    like_distances = could_be_distances(given)
    are_distances = (values or meaning_in(caption)) == "distances"
    np.fill_diagonal(given, 0)
    mutual = (given != 0) & (given.T != 0)
    weights = given + given.T
    if are_distances or np.allclose(given, given.T, 1e-9, 0):
        weights[mutual] /= 2
    elif mutual.any():
        source += ", with both directions of a pair added"
    complete = np.count_nonzero(weights) == weights.size - len(weights)
    if are_distances and not complete and not isinstance(matrix, np.ndarray):
        raise InputError(
            f"{job.name}: lacks the distances of some pairs; add them, "
            "or pass --values similarities if larger values mean closer"
        )
    if values is None and are_distances:
        job.note(
            "is read as distances, so near items share a group; if not, pass --values similarities"
        )
    elif values is None and like_distances and complete and has_no_shortcuts(weights):
        job.note("could hold distances, but is read as likings; if not, pass --values distances")
    return Likings(weights, are_distances, source)
