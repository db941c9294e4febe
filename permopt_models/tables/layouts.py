"""Tells what a table is: a square matrix, an edge list, points, or rows by columns."""

from dataclasses import replace
from itertools import permutations
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..models import limits
from ..models.arrays import Floats
from .collecting import ItemLimit, LimitOf
from .contents import Links, value_of
from .doubts import Choice, Doubt
from .ends import MOST_EDGE_COLUMNS, end_columns, is_edge_list
from .grid import Grid, Row
from .headings import LABEL, are_end_headings, heading_key
from .kinds import DATE, NUMBER, TEXT, kind_of
from .matrix import not_square
from .numerals import counts_up
from .points import MAX_POINTS, place_columns
from .squares import Square, are_placeholders, square_in
from .table import Table, table_of, without_side_notes

MATRIX, EDGES = "matrix", "edges"
# What a job makes of any other table: one item a row, or a table whose rows and columns both are
# items. A job that takes neither passes None.
ITEMS, ROWS_BY_COLUMNS = "points", "table"
MEANINGS = {
    MATRIX: "a square table", EDGES: "an edge list", ITEMS: "one item a row",
    ROWS_BY_COLUMNS: "rows by columns", "grid": "a grid", "results": "one result a row",
    "ballots": "one ballot a row", "ranks": "one ballot of ranks a row",
    "judges": "one ballot of ranks a column",
}  # fmt: skip
CORNER_SIZE = 30  # this much of a table shows whether it is symmetric
NEARLY = 0.02  # of the values' range: rounding, or a way back that is a little longer


class Recognized(NamedTuple):
    layout: str
    table: Table
    square: Square | None = None  # for a matrix


def recognize(
    grid: Grid, stated: str | None, otherwise: str | None, by_rows: bool = False
) -> Recognized:
    """`by_rows`: the user has named columns, in options that are for one item a row."""
    if stated not in (None, MATRIX, EDGES, otherwise, otherwise and ITEMS):
        raise InputError(f"--layout: expected matrix, edges or {otherwise}; got {stated!r}")
    stated = stated or grid.layout
    if (stated == MATRIX or not (stated or by_rows)) and (
        found := matrix_in(grid, stated, otherwise)
    ):
        return found
    if stated == MATRIX:
        raise not_square(grid)
    table = table_of(grid)
    if stated is not None:
        return Recognized(stated, table)
    if not by_rows and _is_truncated_matrix(table):
        raise not_square(grid)
    edges = not by_rows and is_edge_list(table, expected=otherwise != ITEMS)
    if edges or (edges is None and otherwise is None):
        return Recognized(EDGES, table)
    if otherwise is None:
        raise not_square(grid)
    if edges is None:
        start, end = end_columns(table)
        rival = "measures, or number" if start in table.numeric else "about each row, or name"
        seen = f"columns {table.titles([start, end])} could be {rival} the ends of edges"
        raise _doubt(grid, seen, otherwise, EDGES)
    return Recognized(ITEMS if place_columns(table, table.numeric) else otherwise, table)


def matrix_in(grid: Grid, stated: str | None, otherwise: str | None) -> Recognized | None:
    trial = replace(grid, notes=[])
    square = square_in(trial if grid.in_memory else without_side_notes(trial))
    if square is None or not (stated or square.crossed or _is_matrix(square, otherwise)):
        return None
    grid.notes.extend(trial.notes)
    table = replace(square.table, grid=replace(square.table.grid, notes=grid.notes))
    return Recognized(MATRIX, table, square._replace(table=table))


def item_limit(stated: str | None, otherwise: str | None) -> LimitOf:
    """How many items a table may have, by what its first rows show."""

    def limit_of(first_rows: Grid) -> ItemLimit:
        layout, table, _ = recognize(first_rows, stated, otherwise)
        if layout == EDGES:
            return ItemLimit("items", limits.MAX_POSITIONS, end_columns(table))
        return ItemLimit("rows", MAX_POINTS)

    return limit_of


def _is_matrix(square: Square, otherwise: str | None) -> bool:
    """As many rows as columns may also be chance."""
    table, top, side, n = square.table, square.top, square.beside, len(square.columns)
    grid, keys = table.grid, [heading_key(label) for label in top or ()]
    cells = [
        [row.cell(c) for row in table.rows[:CORNER_SIZE]] for c in square.columns[:CORNER_SIZE]
    ]
    kinds = ([kind_of(x) for i, x in enumerate(column) if i != j] for j, column in enumerate(cells))
    worded = any(each.count(TEXT) + each.count(DATE) > each.count(NUMBER) for each in kinds)
    ends = any(are_end_headings(*pair) for pair in permutations(keys[:4], 2))
    if worded or ends or {"x", "y"} <= set(keys):
        return False
    values = _corner(table.rows, square.columns)
    diagonal = set(np.nan_to_num(values.diagonal()).round(12).tolist())
    # Two edges such as "1 2" and "2 3" are symmetric only by chance.
    symmetric = (n > 2 or len(diagonal) == 1) and _is_nearly_symmetric(values)
    level = len(diagonal) == 1 and n > 2
    if not (are_placeholders(top) or are_placeholders(side)):
        return (symmetric and level) or (otherwise is None and n > 2)
    if top and not are_placeholders(top) and all(value_of(label) is not None for label in top):
        return symmetric and level  # or else its top is one more row
    if diagonal == {0} or symmetric:
        return True
    links = Links(*cells[:2]) if 1 < n <= MOST_EDGE_COLUMNS and side is None else None
    listed = links and not links.loops and all(map(str.isdecimal, links.nodes)) and not top
    if listed and not grid.in_memory and (otherwise is None or (otherwise != ITEMS and n > 2)):
        raise _doubt(grid, f"could be a square table, or {n} edges", MATRIX, EDGES)
    if otherwise is None:
        return True
    if top and side is None and n > 2 and counts_up(cells[0]):
        return False
    bare = are_placeholders(top) and are_placeholders(side)
    if otherwise == ITEMS:
        named_rows = LABEL.fullmatch(heading_key(table.headings[0]))
        if level or not (bare and n > MOST_EDGE_COLUMNS and not named_rows):
            return level
    elif n <= 2 or grid.in_memory or _is_about_pairs(values):
        return n > 2 or grid.in_memory or bool(top and side)
    raise _doubt(grid, "is square, but not symmetric", MATRIX, otherwise)


def _corner(rows: list[Row], columns: list[int]) -> Floats:
    size = min(len(rows), len(columns), CORNER_SIZE)
    cells = [[row.cell(column) for column in columns[:size]] for row in rows[:size]]
    return np.array([[value_of(cell) for cell in row] for row in cells], dtype=float)


def _is_nearly_symmetric(values: Floats) -> bool:
    """A blank matches anything, so a triangle counts too."""
    values = np.where(np.eye(len(values)), np.nan, values)
    known = values[~np.isnan(values)]
    if len(values) < 2 or not known.size:
        return len(values) > 1
    allowed = NEARLY * np.ptp(known) * (len(values) > 3) + 1e-9 * np.abs(known).max()
    return not np.any(np.abs(values - values.T) > allowed)


def _is_about_pairs(values: Floats) -> bool:
    """Whether the diagonal stands out, or cells are much like those across it."""
    values = np.nan_to_num(values)
    above, below = values[upper := np.triu_indices(len(values), 1)], values.T[upper]
    extreme = any(
        np.mean(values.diagonal() == end(values, axis=1)) > 0.7 for end in (np.min, np.max)
    )
    alike = np.var(above - below) < 0.5 * (np.var(above) + np.var(below))
    return bool(extreme or alike or np.ptp(values.diagonal()) == 0)


def _is_truncated_matrix(table: Table) -> bool:
    """A matrix that has lost a row or a column must get an error, and not pass for points."""
    n, width = len(table.rows), len(table.numeric)
    # The corner of a large table with few entries is symmetric by chance.
    nearly_square = abs(width - n) <= 2 if n > CORNER_SIZE else n / 2 < width < 2 * n
    if min(n, width) <= MOST_EDGE_COLUMNS or not nearly_square or (table.header and table.worded):
        return False
    values = _corner(table.rows, table.numeric)
    return 2 * int(np.count_nonzero(np.nan_to_num(values))) > values.size and _is_nearly_symmetric(
        values
    )


def _doubt(grid: Grid, seen: str, *layouts: str) -> Doubt:
    flags = " or ".join(f"--layout {layout}" for layout in layouts)
    choices = [Choice(f"it as {MEANINGS[layout]}", {"layout": layout}) for layout in layouts]
    return Doubt(f"{grid.path}: {seen}; pass {flags}", choices)
