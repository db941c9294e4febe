"""Flows and distances, each as a square table or a list of pairs; sites also as coordinates."""

import re
from collections import Counter
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ...errors import InputError
from ...models import limits
from ...models.arrays import Array, Floats
from ...tables.collecting import ItemLimit
from ...tables.doubts import Choice, Doubt, Options, settled
from ...tables.edges import edges_of
from ...tables.grid import Grid, quoted
from ...tables.layouts import ITEMS, MATRIX, item_limit, matrix_in, recognize
from ...tables.matrix import matrix_of
from ...tables.points import place_columns
from ...tables.reading import Reading
from ...tables.source import Source, updated
from ...tables.squares import Square
from ...tables.table import Table
from ..common.options import refuse_options
from ..common.pair_file import digest, note_repeats, stated_edges
from ..common.places import GLOBE, columns_of_points, points_of

MOST_AXES = 3
OF_EACH_TABLE = ("sheet", "layout", "column", "header", "ignore", "rows")


class Side(NamedTuple):
    """The items with their flows, or the sites with their distances."""

    labels: list[str] | None
    matrix: Floats
    reading: Reading
    coordinates: Floats | None = None
    axes: tuple[str, ...] = ()


@dataclass(frozen=True)
class SideFile:
    """The options that say how to read one of the two tables."""

    layout: str | None = None
    column: Any = None
    metric: str | None = None

    def flows(self, source: Source) -> Side:
        """A pair that is blank, or not listed, has no flow."""
        _, table, square = recognize(self._grid(source), self.layout, None)
        if square is not None:
            return self._square(square, blank_is_zero=True)
        return self._listed(table, "similarities")[0]

    def distances(self, source: Source) -> Side:
        """A distance that is blank, or not listed, is that of the way back."""
        grid = self._grid(source)
        found = None if self.layout or self.metric or grid.layout else matrix_in(grid, None, None)
        layout, table, square = found or recognize(grid, self.layout, ITEMS)
        if layout == ITEMS:
            return _sites(table, self.metric)
        refuse_options("a table of distances", metric=self.metric)
        if square is not None:
            return self._square(square, blank_is_zero=False)
        side, given = self._listed(table, "distances")
        np.fill_diagonal(given, True)
        for pair in np.argwhere(~(given | given.T))[:1]:
            one, other = (quoted((side.labels or [])[site]) for site in pair)
            raise table.error(f"lacks the distance between {one} and {other}")
        return side._replace(matrix=np.where(given, side.matrix, side.matrix.T))

    def _grid(self, source: Source) -> Grid:
        def limit_of(first_rows: Grid) -> ItemLimit:
            return item_limit(None, ITEMS)(first_rows)._replace(most=limits.MAX_SITES)

        return source.grid(self.column, limit_of=limit_of)

    def _square(self, square: Square, blank_is_zero: bool) -> Side:
        refuse_options("a square table", column=self.column)
        grid, read = square.table.grid, matrix_of(square, blank_is_zero)
        names = list(read.labels or map(str, range(len(read.matrix))))
        for item in () if blank_is_zero else read.blank:
            name = quoted(names[item]) if read.labels else item + 1
            raise InputError(
                f"{grid.path}: site {name} has no distances; fill them in, or remove it"
            )
        if not blank_is_zero and _is_adjacency(read.matrix):
            grid.note(
                "holds only 0 and 1, so sites with a 0 count as no distance apart; "
                "if a 1 marks neighbours, give the number of steps between each two sites"
            )
        reading = Reading.of(read.columns, MATRIX, names, {"layout": MATRIX})
        return Side(_distinct(grid, names) if read.labels else None, read.matrix, reading)

    def _listed(self, table: Table, meaning: str) -> tuple[Side, Array]:
        """Also says which pairs are given."""
        edges = edges_of(table, self.column, is_stated=self.layout is not None)
        limits.require_at_most(f"{table.grid.path} (names)", len(edges.labels), limits.MAX_SITES)
        if edges.weight_column is None and meaning == "distances":
            raise table.error("lists pairs of sites, but has no column of distances")
        note_repeats(table, edges, meaning)
        given = np.zeros(edges.matrix.shape, dtype=bool)
        given[edges.matrix.row, edges.matrix.col] = True
        reading = Reading.of(edges.columns, "edges", edges.labels, stated_edges(edges))
        return Side(edges.labels, edges.matrix.toarray(), reading), given


def read_sides(flow: tuple[SideFile, Source], distance: tuple[SideFile, Source]) -> list[Side]:
    """Both at once, so that a command which is offered for one also runs for the other."""
    tables = {"flow": (*flow, SideFile.flows), "distance": (*distance, SideFile.distances)}

    def attempt(options: Options) -> list[Side]:
        sides = []
        for role, (file, source, read) in tables.items():
            own = {key.removeprefix(f"{role}_"): value for key, value in options.items()}
            with _naming_flags_of(role):
                sides.append(read(updated(file, own), source.with_options(own)))
        return sides

    return settled(attempt, lambda sides: _question(*sides))


def of_role(role: str, options: Options) -> Options:
    """There are two tables, so each has options of its own."""
    return {f"{role}_{key}" if key in OF_EACH_TABLE else key: v for key, v in options.items()}


def _question(*sides: Side) -> Hashable:
    return digest(*(side.matrix for side in sides))


@contextmanager
def _naming_flags_of(role: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        error.args = (re.sub(rf"--({'|'.join(OF_EACH_TABLE)})\b", rf"--{role}-\1", str(error)),)
        if isinstance(error, Doubt):
            error.choices = [Choice(c.meaning, of_role(role, c.options)) for c in error.choices]
        raise


def _is_adjacency(matrix: Floats) -> bool:
    links = np.count_nonzero(matrix)
    return bool(0 < links == np.count_nonzero(matrix == 1) < matrix.size - len(matrix))


def _sites(table: Table, metric: str | None) -> Side:
    limits.require_at_most(f"{table.grid.path} (sites)", len(table.rows), limits.MAX_SITES)
    columns = columns_of_points(table)
    table = columns.table
    # A site is where it is: its area or its rent is no coordinate.
    axes = place_columns(table, table.numeric)
    if not axes and (metric is not None or table.grid.metric):
        try:
            axes = columns.measures("coordinates", "columns")
        except Doubt as doubt:  # there is no --columns here
            raise InputError(
                f"{str(doubt).partition(';')[0]}; head the coordinates x and y"
            ) from None
    if not 0 < len(axes) <= MOST_AXES:
        raise table.error(
            f"has {len(table.rows)} rows and {len(table.numeric)} columns of numbers; expected a "
            "square table, a list of from, to, distance, or coordinates, which need --metric or "
            "the headings x and y"
        )
    points = points_of(columns, list(map(table.option, axes)), metric=metric)
    if metric is None and GLOBE not in points.source and not table.grid.metric:
        table.grid.note("distances are straight lines; for aisles, pass --metric rectilinear")
    labels = _distinct(table.grid, points.labels)
    reading = Reading.of(columns, ITEMS, labels, {"layout": ITEMS})
    return Side(labels, points.distances, reading, points.coordinates, points.axes)


def _distinct(grid: Grid, labels: list[str]) -> list[str]:
    for label, count in Counter(labels).items():
        if count > 1:
            raise InputError(
                f"{grid.path}: {count} rows are named {label!r}; give each its own name"
            )
    return labels
