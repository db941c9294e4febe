"""Tells what a table is: a square matrix, an edge list, points, or rows by columns."""

from itertools import permutations
from typing import NamedTuple

from ..errors import InputError
from ..models import limits
from .collecting import ItemLimit, LimitOf
from .ends import MOST_EDGE_COLUMNS, end_columns, is_edge_list, with_edge_header
from .grid import Grid
from .header import DOUBTFUL_HEADER, may_be_numbered_header
from .headings import LABEL, are_end_headings, heading_key
from .numerals import counts_up
from .points import MAX_POINTS, place_columns
from .square_contents import CORNER_SIZE, diagonal_of, holds_names, is_nearly_symmetric
from .square_layout import (
    Layout,
    are_placeholders,
    is_cross_table,
    is_square,
    layout_of,
    names_every_row,
)
from .table import Table, table_of

# What a job makes of a table that is neither square nor an edge list: one item a row, or a
# table whose rows and columns both are items. A job that takes neither passes None.
ITEMS, ROWS_BY_COLUMNS = "points", "table"


class Recognized(NamedTuple):
    layout: str  # "matrix", "edges", "points" or "table"
    table: Table | None  # None for a matrix


def recognize(grid: Grid, stated: str | None, otherwise: str | None) -> Recognized:
    if stated not in (None, "matrix", "edges", otherwise, otherwise and ITEMS):
        raise InputError(f"--layout: expected matrix, edges or {otherwise}; got {stated!r}")
    stated = stated or grid.layout
    if is_matrix(grid, stated, otherwise):
        return Recognized("matrix", None)
    table = table_of(grid)
    if stated in (ITEMS, ROWS_BY_COLUMNS):
        return Recognized(stated, table)
    table = with_edge_header(table)
    edges = stated == "edges" or is_edge_list(table, expected=otherwise != ITEMS)
    if edges or (edges is None and otherwise is None):
        return Recognized("edges", table)
    if otherwise is None:
        return Recognized("matrix", None)  # whose reader says what is amiss
    if edges is None and may_be_numbered_header(grid, table.headings, table.rows):
        raise grid.error(table.rows[0], DOUBTFUL_HEADER)
    if edges is None:
        columns = table.titles(list(end_columns(table)))
        raise _unclear(
            grid,
            f"columns {columns} could be measures, or number the ends of edges",
            otherwise,
            "edges",
        )
    return Recognized(ITEMS if place_columns(table, table.numeric) else otherwise, table)


def item_limit(stated: str | None, otherwise: str | None) -> LimitOf:
    """How many items a table may have, by what its first rows show."""

    def limit_of(first_rows: Grid) -> ItemLimit:
        layout, table = recognize(first_rows, stated, otherwise)
        if table is not None and layout == "edges":
            return ItemLimit("items", limits.MAX_POSITIONS, end_columns(table))
        return ItemLimit("rows", MAX_POINTS)

    return limit_of


def is_matrix(grid: Grid, stated: str | None, otherwise: str | None) -> bool:
    if stated is not None:
        return stated == "matrix"
    layout = layout_of(grid)
    if names_every_row(layout) and not are_placeholders(layout.side):
        return True
    if holds_names(layout):
        return False
    counted = are_placeholders(layout.top) and are_placeholders(layout.side)
    if is_cross_table(layout) and not counted:
        return True
    if _has_coordinate_or_edge_headings(layout) or holds_names(layout, anywhere=True):
        return False
    if not is_square(layout):
        return len(layout.body) > MOST_EDGE_COLUMNS and _is_truncated_matrix(layout)
    return _is_square_by_nature(grid, layout, otherwise)


def _is_square_by_nature(grid: Grid, layout: Layout, otherwise: str | None) -> bool:
    """As many rows as columns may also be chance."""
    n, diagonal = len(layout.body), diagonal_of(layout)
    top, side = layout.top, layout.side
    # Two edges such as "1 2" and "2 3" are symmetric only by chance.
    symmetric = (n > 2 or len(diagonal) == 1) and is_nearly_symmetric(layout)
    if top and side and not (are_placeholders(top) or are_placeholders(side)):
        return otherwise is None or (symmetric and len(diagonal) == 1 and n > 2)
    if not any(diagonal) or symmetric or (top and top == side and otherwise != ITEMS):
        return True
    numbered_rows = n > 2 and counts_up([row.cell(0) for row in layout.body])
    if top and side is None and numbered_rows and otherwise is not None:
        return False
    bare = are_placeholders(top) and are_placeholders(side)
    if otherwise == ITEMS:
        if (top and top == side) or (n > 2 and len(diagonal - {None}) == 1):
            return True
        named_rows = LABEL.fullmatch(heading_key(grid.rows[0].cell(0)))
        if bare and n > MOST_EDGE_COLUMNS and not named_rows:
            raise _unclear(grid, "is square, but not symmetric", "matrix", otherwise)
        return False
    if otherwise is not None and (n <= MOST_EDGE_COLUMNS if side is None else n <= 2 and not top):
        if n > 2 and not grid.in_memory:
            raise _unclear(grid, "could be a square table, or three edges", "matrix", "edges")
        return grid.in_memory
    return bare or otherwise is None or not (top and side)


def _has_coordinate_or_edge_headings(layout: Layout) -> bool:
    keys = [heading_key(label) for label in layout.top or ()]
    ends = any(are_end_headings(*pair) for pair in permutations(keys[:4], 2))
    return ends or {"x", "y"} <= set(keys)


def _is_truncated_matrix(layout: Layout) -> bool:
    """A matrix that has lost a row or a column must get an error, and not pass for points."""
    body, top, side, _ = layout
    n, width = len(body), max(len(row.cells) for row in body) - (side is not None)
    # The corner of a large table with few entries is symmetric by chance.
    nearly_square = abs(width - n) <= 2 if n > CORNER_SIZE else n / 2 < width < 2 * n
    named_apart = top and side and not are_placeholders(side) and set(top).isdisjoint(side)
    if width <= MOST_EDGE_COLUMNS or not nearly_square or named_apart:
        return False
    return is_nearly_symmetric(layout._replace(body=body[:width]))


def _unclear(grid: Grid, seen: str, one: str, other: str) -> InputError:
    return InputError(f"{grid.path}: {seen}; pass --layout {one} or --layout {other}")
