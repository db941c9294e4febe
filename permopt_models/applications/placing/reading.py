"""Flows and distances, each as a square table or a list of pairs; sites also as coordinates."""

import re
from collections import Counter
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ...errors import InputError
from ...formats.two_sum import checked_square
from ...models import limits
from ...models.arrays import Floats, dense
from ...tables.collecting import ItemLimit
from ...tables.doubts import Choice, Doubt, Options, merged, settled
from ...tables.edges import Edges, edges_of
from ...tables.grid import Grid, Note, quoted
from ...tables.layouts import ITEMS, MATRIX, item_limit, matrix_in, recognize
from ...tables.letter_pairs import letter_pairs_in
from ...tables.matrix import matrix_of
from ...tables.points import place_columns
from ...tables.reading import Reading
from ...tables.source import Source, updated
from ...tables.squares import Square
from ...tables.table import Table
from ...text.files import held
from ..common.digits import lost_in_repeats
from ..common.options import refuse_options, require_choice
from ..common.pair_file import digest, note_repeats, stated_edges
from ..common.places import GLOBE, METRICS, columns_of_points, distances_of, points_of
from .sites import grid_sites, hops_between

MOST_AXES = 3
GRID_AXES, HOPS = ("column", "row"), "in a graph, with distances in hops"
IN_HOPS = Choice("the distances counted in hops", {"hops": True})
OF_EACH_TABLE = ("sheet", "layout", "column", "header", "ignore", "rows")
TABLE_OPTIONS = [f"{role}_{what}" for role in ("flow", "distance") for what in OF_EACH_TABLE]


class Side(NamedTuple):
    """The items with their flows, or the sites with their distances."""

    labels: list[str] | None
    matrix: Any  # flows may be sparse
    reading: Reading
    coordinates: Floats | None = None
    axes: tuple[str, ...] = ()
    kind: str = "with their distances"  # of sites, for a summary
    lost: float = 0.0  # to rounding, where repeated flows were added up


@dataclass(frozen=True)
class SideFile:
    """The options that say how to read one of the two tables."""

    layout: str | None = None
    column: Any = None
    metric: str | None = None
    hops: bool | None = None
    asks_about_hops: bool = False  # and does not just give a notice

    def flows(self, source: Source) -> Side:
        """A pair that is blank, or not listed, has no flow."""
        if side := self._array(source):
            return side
        grid = self._grid(source)
        if edges := self._letter_pairs(grid):
            return _listed(edges, "similarities")
        _, table, square = recognize(grid, self.layout, None)
        if square is not None:
            return self._square(square, blank_is_zero=True)
        return _listed(self._edges(table), "similarities")

    def distances(self, source: Source) -> Side:
        """A distance that is blank, or not listed, is that of the way back."""
        if self.hops:
            return self._in_hops(source)
        if side := self._array(source):
            return self._unless_links(source, side._replace(matrix=dense(side.matrix)))
        grid = self._grid(source)
        if edges := self._letter_pairs(grid):
            return _complete(edges)
        found = None if self.layout or self.metric or grid.layout else matrix_in(grid, None, None)
        layout, table, square = found or recognize(grid, self.layout, ITEMS)
        if layout == ITEMS:
            return _sites(table, self.metric)
        refuse_options("a table of distances", metric=self.metric)
        if square is not None:
            return self._unless_links(source, self._square(square, blank_is_zero=False))
        edges = self._edges(table)
        if edges.weight_column is None:
            problem = f"{grid.path}: lists pairs of sites, but has no column of distances"
            if self.asks_about_hops:
                raise Doubt(f"{problem}; if they are neighbours, pass --hops", [IN_HOPS])
            raise InputError(f"{problem}; permopt layout can count the hops")
        return _complete(edges)

    def _in_hops(self, source: Source) -> Side:
        """Links are read as flows are."""
        refuse_options("--hops", metric=self.metric)
        links = self.flows(source)
        names, numbers = list(links.reading.names), sparse.coo_array(links.matrix).data
        if not np.isin(numbers, (0, 1)).all():
            links = _noting(links, "each pair with a number but 0 is one hop, whatever the number")
        hops = hops_between(links.matrix, names, source.name)
        return links._replace(matrix=hops, kind=HOPS)

    def _unless_links(self, source: Source, side: Side) -> Side:
        """In a table of links, sites that are far apart would count as no distance apart."""
        if self.hops is not None or not (seen := _like_links(side.matrix)):
            return side
        problem = f"{seen}, so sites with a 0 count as no distance apart"
        if not self.asks_about_hops:
            return _noting(
                side, f"{problem}; for steps between neighbours, use permopt layout --hops"
            )
        raise Doubt(
            f"{source.name}: {problem}; if it marks neighbours, pass --hops",
            [IN_HOPS, Choice("its numbers as the distances", {"hops": False})],
        )

    def _array(self, source: Source) -> Side | None:
        """A matrix in memory needs no reading, unless options say that it is something else."""
        data = source.data
        options = (
            self.column,
            self.metric,
            source.ignore,
            source.rows,
            source.header,
            source.sheet,
        )
        is_plain = self.layout in (None, MATRIX) and all(each in (None, ()) for each in options)
        is_square = type(data) is np.ndarray and data.shape == (len(data),) * 2
        if not (sparse.issparse(data) or (is_square and is_plain and _is_finite(data))):
            return None
        if not is_plain:
            raise InputError(f"{source.name}: a sparse matrix takes no options for reading it")
        limits.require_at_most(source.name, data.shape[0], limits.MAX_SITES)
        matrix = checked_square(source.name, data).astype(np.float64)
        names = [str(number) for number in range(data.shape[0])]
        return Side(None, matrix, Reading(source.name, MATRIX, names, None, {}, [], [], {}))

    def _grid(self, source: Source) -> Grid:
        def limit_of(first_rows: Grid) -> ItemLimit:
            return item_limit(None, ITEMS)(first_rows)._replace(most=limits.MAX_SITES)

        return source.grid(self.column, limit_of=limit_of)

    def _letter_pairs(self, grid: Grid) -> Edges | None:
        return letter_pairs_in(grid) if self.layout in (None, "edges") and not self.metric else None

    def _edges(self, table: Table) -> Edges:
        return edges_of(table, self.column, is_stated=self.layout is not None)

    def _square(self, square: Square, blank_is_zero: bool) -> Side:
        refuse_options("a square table", column=self.column)
        grid, read = square.table.grid, matrix_of(square, blank_is_zero)
        names = list(read.labels or map(str, range(len(read.matrix))))
        for item in () if blank_is_zero else read.blank:
            name = quoted(names[item]) if read.labels else item + 1
            raise InputError(
                f"{grid.path}: site {name} has no distances; fill them in, or remove it"
            )
        reading = Reading.of(read.columns, MATRIX, names, {"layout": MATRIX})
        return Side(_distinct(grid, names) if read.labels else None, read.matrix, reading)


def read_tables(flow: Any, distance: Any, options: Options) -> list[Side]:
    """Both at once, so that a command which is offered for one also runs for the other.

    `options` are named as the flags. Without "hops" among them, that is not asked about.
    """
    if (distance is None) == (options.get("grid") is None):
        raise InputError("expected the sites, in either --distance or --grid")
    asks = "hops" in options and not options.get("maximize")
    files = {"flow": SideFile(), "distance": SideFile(asks_about_hops=asks)}
    tables = {"flow": (flow, SideFile.flows), "distance": (distance, SideFile.distances)}
    sources = {role: Source(held(data), called=role) for role, (data, _) in tables.items()}
    stated = {key: value for key, value in options.items() if value is not None}

    def attempt(more: Options) -> list[Side]:
        sides = []
        for role, (data, read) in tables.items():
            own = {
                key.removeprefix(f"{role}_"): value for key, value in merged(stated, more).items()
            }
            if role == "flow":
                own.pop("metric", None)
            elif data is None:
                sides.append(_on_a_grid(stated))
                break
            with _naming_flags_of(role):
                sides.append(read(updated(files[role], own), sources[role].with_options(own)))
        return sides

    return settled(attempt, lambda sides: _question(*sides))


def _on_a_grid(stated: Options) -> Side:
    of_a_table = {key: True for key in stated if key.startswith("distance_") or key == "hops"}
    refuse_options("--grid", **of_a_table)
    metric = stated.get("metric", "rectilinear")
    require_choice("--metric", metric, tuple(each for each in METRICS if each != GLOBE))
    names, cells = grid_sites(stated["grid"])
    distances = distances_of(cells, metric)
    reading = Reading("the grid", "grid", names, None, {}, [], [], {})
    return Side(
        names, distances, reading, cells, GRID_AXES,
        f"on a grid, with {metric} distances",
    )  # fmt: skip


def _listed(edges: Edges, meaning: str) -> Side:
    table = edges.columns.table
    limits.require_at_most(f"{table.grid.path} (names)", len(edges.labels), limits.MAX_SITES)
    note_repeats(table, edges, meaning)
    reading = Reading.of(edges.columns, "edges", edges.labels, stated_edges(edges))
    matrix = sparse.csr_array(edges.matrix)
    return Side(edges.labels, matrix, reading, lost=lost_in_repeats(edges.matrix))


def _complete(edges: Edges) -> Side:
    """A list of distances must have each pair, one way or both."""
    side, given = _listed(edges, "distances"), np.eye(len(edges.labels), dtype=bool)
    given[edges.matrix.row, edges.matrix.col] = True
    for pair in np.argwhere(~(given | given.T))[:1]:
        one, other = (quoted(edges.labels[site]) for site in pair)
        raise edges.columns.table.error(f"lacks the distance between {one} and {other}")
    matrix = side.matrix.toarray()
    return side._replace(matrix=np.where(given, matrix, matrix.T))


def _noting(side: Side, text: str) -> Side:
    return side._replace(reading=replace(side.reading, notes=[*side.reading.notes, Note(text)]))


def _is_finite(data: Any) -> bool:
    return data.dtype.kind in "biuf" and bool(np.isfinite(data).all())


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


def _like_links(matrix: Floats) -> str:
    """What makes it look like a table of links, if anything."""
    links, pairs = np.count_nonzero(matrix), matrix.size - len(matrix)
    if 0 < links == np.count_nonzero(matrix == 1) < pairs:
        return "holds only 0 and 1"
    is_triangle = links < pairs and not (np.triu(matrix, 1).any() and np.tril(matrix, -1).any())
    return "holds mostly 0" * bool(0 < 2 * links < pairs and not is_triangle)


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
    kind = f"as {points.source}"
    return Side(labels, points.distances, reading, points.coordinates, points.axes, kind)


def _distinct(grid: Grid, labels: list[str]) -> list[str]:
    for label, count in Counter(labels).items():
        if count > 1:
            raise InputError(
                f"{grid.path}: {count} rows are named {label!r}; give each its own name"
            )
    return labels
