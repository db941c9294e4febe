"""Flows and distances, each as a square table or a list of pairs; sites also as coordinates."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ...models import limits
from ...models.arrays import Array, Floats
from ...tables.collecting import ItemLimit
from ...tables.columns import Columns
from ...tables.edges import edges_of
from ...tables.grid import Grid, quoted
from ...tables.layouts import ITEMS, is_matrix, item_limit, recognize
from ...tables.matrix import square_matrix_of
from ...tables.opening import read_grid
from ...tables.points import place_columns, points_of
from ...tables.table import Table
from ..common.options import refuse_options
from ..common.pair_file import note_repeats

MOST_AXES = 3


class Side(NamedTuple):
    """The items with their flows, or the sites with their distances."""

    labels: list[str] | None
    matrix: Floats
    unused: list[str]
    coordinates: Floats | None = None
    axes: tuple[str, ...] = ()


def open_side(
    path: str, sheet: str | None, decimal: str | None, header: bool | None, ignore: str | None
) -> Grid:
    def limit_of(first_rows: Grid) -> ItemLimit:
        return item_limit(None, ITEMS)(first_rows)._replace(most=limits.MAX_SITES)

    return read_grid(path, sheet, decimal, header=header, ignore=ignore, limit_of=limit_of)


def flows_of(grid: Grid, layout: str | None, column: str | None) -> Side:
    """A pair that is blank, or not listed, has no flow."""
    table = recognize(grid, layout, None).table
    if table is None:
        return _square(grid, column, blank_is_zero=True)
    return _listed(table, column, "similarities")[0]


def distances_of(grid: Grid, layout: str | None, column: str | None, metric: str | None) -> Side:
    """A distance that is blank, or not listed, is that of the way back."""
    if layout is None and metric is None and is_matrix(grid, grid.layout, None):
        layout = "matrix"
    layout, table = recognize(grid, layout, ITEMS)
    if layout != ITEMS:
        refuse_options("a table of distances", metric=metric)
    if table is None:
        return _square(grid, column, blank_is_zero=False)
    if layout == ITEMS:
        return _sites(table, metric)
    side, given = _listed(table, column, "distances")
    np.fill_diagonal(given, True)
    for pair in np.argwhere(~(given | given.T))[:1]:
        one, other = (quoted((side.labels or [])[site]) for site in pair)
        raise table.error(f"lacks the distance between {one} and {other}")
    return side._replace(matrix=np.where(given, side.matrix, side.matrix.T))


@contextmanager
def naming_flags_of(role: str) -> Iterator[None]:
    """There are two tables, so each has flags of its own."""
    try:
        yield
    except InputError as error:
        message = re.sub(r"--(sheet|layout|column|ignore|header)\b", rf"--{role}-\1", str(error))
        raise InputError(message) from None


def _square(grid: Grid, column: str | None, blank_is_zero: bool) -> Side:
    refuse_options("a square table", column=column)
    square = square_matrix_of(grid, blank_is_zero)
    for item in () if blank_is_zero else square.blank:
        name = quoted(square.labels[item]) if square.labels else item + 1
        raise InputError(f"{grid.path}: site {name} has no distances; fill them in, or remove it")
    labels = None if square.labels is None else _distinct(grid, list(square.labels))
    return Side(labels, square.matrix, list(square.unused))


def _listed(table: Table, column: str | None, meaning: str) -> tuple[Side, Array]:
    """Also says which pairs are given."""
    edges = edges_of(table, column)
    limits.require_at_most(f"{table.grid.path} (names)", len(edges.labels), limits.MAX_SITES)
    if edges.weight_column is None and meaning == "distances":
        raise table.error("lists pairs of sites, but has no column of distances")
    note_repeats(table, edges, meaning)
    given = np.zeros(edges.matrix.shape, dtype=bool)
    given[edges.matrix.row, edges.matrix.col] = True
    return Side(edges.labels, edges.matrix.toarray(), edges.unused), given


def _sites(table: Table, metric: str | None) -> Side:
    limits.require_at_most(f"{table.grid.path} (sites)", len(table.rows), limits.MAX_SITES)
    columns = Columns(table)
    # A site is where it is: its area or its rent is no coordinate.
    place = place_columns(table, columns.measures())
    if not place and (metric is None or len(columns.measures()) > MOST_AXES):
        raise table.error(
            f"has {len(table.rows)} rows and {len(table.numeric)} columns of numbers; expected a "
            "square table, a list of from, to, distance, or coordinates, which need --metric or "
            "the headings x and y"
        )
    points = points_of(columns, [table.headings[c] for c in place] or None, metric=metric)
    if metric is None and "great-circle" not in points.source:
        table.grid.note("distances are straight lines; for aisles, pass --metric rectilinear")
    labels = _distinct(table.grid, points.labels)
    return Side(labels, points.distances, columns.unused, points.coordinates, points.axes)


def _distinct(grid: Grid, labels: list[str]) -> list[str]:
    for label, count in Counter(labels).items():
        if count > 1:
            raise InputError(
                f"{grid.path}: {count} rows are named {label!r}; give each its own name"
            )
    return labels
