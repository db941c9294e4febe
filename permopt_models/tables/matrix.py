"""Square tables, with labels above, beside, both or neither."""

import os
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..models.arrays import Array, Floats
from .block import numbers_in
from .footer import TOTAL
from .grid import Grid, quoted, some
from .opening import read_grid
from .square_labels import column_order
from .square_layout import (
    BLANK_CELLS,
    MISSING_CELLS,
    Layout,
    are_placeholders,
    is_square,
    layout_of,
    width_of,
)


class LabelledMatrix(NamedTuple):
    """`labels` is None where the file has none."""

    labels: tuple[str, ...] | None
    matrix: Floats
    unused: tuple[str, ...] = ()  # the names of columns beside the square
    blank: tuple[int, ...] = ()  # items without any value, which the matrix holds as zeros
    missing: int = 0  # pairs of the other items that are blank both ways


def read_square_matrix(
    path: str | os.PathLike[str],
    *,
    sheet: str | None = None,
    decimal: str | None = None,
    blank_is_zero: bool = False,
) -> LabelledMatrix:
    """Reads a square table; columns are put in the order of the rows' labels.

    A blank on the diagonal is 0. Any other blank takes the value across the diagonal, so that a
    triangle is enough, as suits distances. With `blank_is_zero` it is 0, as suits flows.
    """
    return square_matrix_of(read_grid(path, sheet, decimal), blank_is_zero)


def square_matrix_of(grid: Grid, blank_is_zero: bool) -> LabelledMatrix:
    body, top, side, unused = layout = _square_layout(grid)
    _note_margins(grid, layout)
    n, start = len(body), int(side is not None)

    def title(column: int) -> str:
        return quoted(top[column]) if top else str(column + 1 + start)

    matrix, blank = numbers_in(grid, body, range(start, start + n), title, MISSING_CELLS)
    _refuse_short_rows(grid, layout, blank)
    order = column_order(grid, layout)
    if order != list(range(n)):
        matrix, blank = matrix[:, order], blank[:, order]
    named_above = top and are_placeholders(side) and not (side and are_placeholders(top))
    labels = [top[column] for column in order] if top and named_above else side
    np.fill_diagonal(blank, True)
    absent, missing = np.zeros(n, dtype=bool), 0
    if np.count_nonzero(blank) > n:
        absent = _blank_items(blank)
        gaps = blank & ~absent & ~absent[:, None]
        missing = int(np.count_nonzero(np.triu(gaps & gaps.T, 1)))
        triangle = not missing and any(half(~gaps).sum() == 0 for half in (np.triu, np.tril))
        for i, j in () if triangle else np.argwhere(gaps).tolist():
            cell = body[i].cell(start + order[j])
            if i != j and (cell not in BLANK_CELLS or (blank[j, i] and not blank_is_zero)):
                got = quoted(cell) if cell not in BLANK_CELLS else "an empty cell"
                raise grid.error(
                    body[i], f"in column {title(order[j])}, expected a number, got {got}"
                )
        matrix = matrix if blank_is_zero else np.where(blank, matrix.T, matrix)
    names = tuple(labels) if labels else None
    return LabelledMatrix(names, matrix, unused, tuple(np.flatnonzero(absent).tolist()), missing)


def _blank_items(blank: Array) -> Array:
    """Those without any value in an otherwise full table, as a constant's correlations are."""
    lacking = blank & blank.T
    absent = lacking.all(axis=1)
    others = np.count_nonzero(~absent)
    full = others > 1 and np.count_nonzero(lacking[~absent][:, ~absent]) == others
    return np.asarray(absent & full)


def _square_layout(grid: Grid) -> Layout:
    layout = layout_of(grid)
    n, start = len(layout.body), int(layout.side is not None)
    widths = sorted(len(row.cells) for row in layout.body)
    if (layout.top is None and widths[n // 2] - start == n) or is_square(layout):
        totals = _has_total_column(grid, layout)
        for row in layout.body:
            if len(row.cells) > start + n + totals:
                raise grid.error(
                    row, f"has {len(row.cells) - start} values, but there are {n} rows"
                )
        return layout
    raise InputError(
        f"{grid.path}: expected a square table, got {n} rows of {width_of(layout)} values; "
        f"{_remedy(layout)}"
    )


def _remedy(layout: Layout) -> str:
    top, side = layout.top or [], layout.side or []
    if "" in side:
        return f"remove the row without a name, on line {layout.body[side.index('')].line}"
    rowless = [quoted(label) for label in top if label not in side]
    if 0 < len(rowless) < len(top):
        return f"add a row for {some(rowless)}, or leave the column out with --ignore"
    if len(rowless) < len(top):
        return f"add a column for {some([quoted(label) for label in side if label not in top])}"
    return "give each item a row and a column, or list the pairs as from, to, value"


def _has_total_column(grid: Grid, layout: Layout) -> bool:
    above = [row for row in grid.rows if row.line < layout.body[0].line]
    return bool(
        layout.top
        and layout.side
        and above[-1].cells[-1] not in (*layout.top, "")
        and TOTAL.fullmatch(above[-1].cells[-1])
    )


def _note_margins(grid: Grid, layout: Layout) -> None:
    above = [row for row in grid.rows if row.line < layout.body[0].line]
    for row in above[:-1] if layout.top else above:
        grid.leave_out(row, "above the table")
    for row in grid.rows[len(above) + len(layout.body) :]:
        grid.leave_out(row, "below the table")
    if _has_total_column(grid, layout):
        grid.note(f"left out the last column, {quoted(above[-1].cells[-1])}")


def _refuse_short_rows(grid: Grid, layout: Layout, blank: Array) -> None:
    """A cell that was dropped, and not left empty, moves the rest. Only a triangle may do so."""
    if blank[np.triu_indices(len(blank), 1)].all():
        return
    written = {row.line: row.written for row in grid.rows}
    n, start = len(blank), int(layout.side is not None)
    for row in layout.body:
        if 0 < written[row.line] < start + n:
            raise grid.error(row, f"has {written[row.line] - start} values, but there are {n} rows")
