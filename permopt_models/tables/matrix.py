"""The numbers of a square table, and its items' names."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..models.arrays import Array, Floats
from .aggregates import Samples
from .block import numbers_in
from .columns import Columns
from .contents import BLANK_CELLS, MISSING_CELLS, are_distinct
from .doubts import Choice, Doubt
from .grid import Grid, Row, quoted
from .headings import TOTAL
from .identifiers import Nature, nature_of
from .kinds import TEXT, kind_of
from .numerals import is_number
from .squares import NO_COLUMN, Square, are_placeholders


class LabelledMatrix(NamedTuple):
    """`labels` is None where the file has none."""

    labels: tuple[str, ...] | None
    matrix: Floats
    columns: Columns
    blank: tuple[int, ...] = ()  # items without any value, which the matrix holds as zeros
    missing: int = 0  # pairs of the other items that are blank both ways


def columns_of(square: Square) -> Columns:
    """With the block and its labels taken, so that a job can give the others a role."""
    table = square.table
    width = max(len(row.cells) for row in table.rows)
    columns = Columns(
        replace(table, headings=table.headings + [""] * (width - len(table.headings)))
    )
    columns.roles = {column: "values" for column in square.columns if column != NO_COLUMN}
    if square.side is not None:
        columns.roles[square.side] = "names"
    return columns


def matrix_of(
    square: Square, blank_is_zero: bool, columns: Columns | None = None
) -> LabelledMatrix:
    """A blank or a mark on the diagonal is 0. Any other blank takes the value across the diagonal,
    so that a triangle is enough, as suits distances. With `blank_is_zero` it is 0, as suits flows.
    """
    grid, columns = square.table.grid, columns or columns_of(square)
    _require_square(square, columns)
    labels, order = _labels(square, columns), square.columns
    body, n = _without_diagonal_marks(square), len(order)

    def title(item: int) -> str:
        return columns.table.title(order[item]) if order[item] != NO_COLUMN else str(item + 1)

    matrix, blank = numbers_in(grid, body, order, title, MISSING_CELLS)
    if not blank[np.triu_indices(n, 1)].all() and NO_COLUMN not in order:
        for row in (row for row in body if 0 < row.written <= max(order)):
            # A cell that was dropped, and not left empty, moves the rest.
            raise grid.error(row, f"has {row.written - min(order)} values, but there are {n} rows")
    np.fill_diagonal(blank, True)
    absent, missing = np.zeros(n, dtype=bool), 0
    if np.count_nonzero(blank) > n:
        absent = _blank_items(blank)
        gaps = blank & ~absent & ~absent[:, None]
        missing = int(np.count_nonzero(np.triu(gaps & gaps.T, 1)))
        triangle = not missing and any(half(~gaps).sum() == 0 for half in (np.triu, np.tril))
        for i, j in () if triangle else np.argwhere(gaps).tolist():
            cell = body[i].cell(order[j])
            if i != j and (cell not in BLANK_CELLS or (blank[j, i] and not blank_is_zero)):
                got = quoted(cell) if cell not in BLANK_CELLS else "an empty cell"
                raise grid.error(body[i], f"in column {title(j)}, expected a number, got {got}")
        matrix = matrix if blank_is_zero else np.where(blank, matrix.T, matrix)
    _note_margins(grid, square)
    return LabelledMatrix(labels, matrix, columns, tuple(np.flatnonzero(absent).tolist()), missing)


def _require_square(square: Square, columns: Columns) -> None:
    table, n = columns.table, len(square.columns)
    grid, top, side = table.grid, square.top, square.beside
    unmatched = not square.crossed and not (are_placeholders(top) or are_placeholders(side))
    for row in table.rows[:unmatched] or square.strays:
        name = row.cell(square.side or 0)
        problem = f"the row {quoted(name)} has no column of its own with that name"
        if unmatched or set(table.numeric) & set(columns.free):
            raise grid.error(row, problem)
        choice = Choice("it left out", {"rows": grid.spans_of(table.rows)})
        raise grid.doubt(row, f"expected a square table, but {problem}", choice)
    last = max(*columns.roles, len(square.table.headings) - 1)
    for row in table.rows if grid.delimiter is not None else ():
        if is_number(row.cell(last + 1)):
            count = len(row.cells) - min(square.columns)
            raise grid.error(row, f"has {count} values, but there are {n} rows")
    spare = [c for c in columns.free if c in table.numeric and table.headings[c]]
    spare = [
        c for c in spare if nature_of(table, c) is Nature.MEASURE and not _is_margin(square, c)
    ]
    if spare:
        raise Doubt(
            f"{grid.path}: expected a square table, got {n} rows of {n + len(spare)} values; add a "
            f"row for {table.titles(spare)}, or leave the column out with --ignore",
            [Choice(f"{table.titles(spare)} left out", {"ignore": [*map(table.option, spare)]})],
        )


def _is_margin(square: Square, column: int) -> bool:
    """Whether it sums up each row."""
    if TOTAL.fullmatch(square.table.headings[column]):
        return True
    return sums_up_rows(square.table.rows, square.columns, column)


def sums_up_rows(rows: list[Row], parts: list[int], column: int) -> bool:
    found = [
        Samples([Row(0, [row.cell(c)]) for c in parts], [0]).matches(Row(0, [row.cell(column)]))
        for row in rows[:20]
        if any(row.cell(c) for c in parts)
    ]
    common = {"sum", "mean"}.intersection(*({match.statistic for match in f} for f in found))
    return len(parts) > 1 and len(found) > 2 and bool(common)


def _labels(square: Square, columns: Columns) -> tuple[str, ...] | None:
    """Words name items better than numbers do."""
    table, top, side = columns.table, square.top, square.beside
    if side and square.crossed and all(map(str.isdecimal, side)) and not table.grid.in_memory:
        for column in (c for c in columns.free if c in table.worded and c < min(square.columns)):
            if all(names := table.text(column)) and are_distinct(names):
                columns.roles |= {square.side or 0: "numbers", column: "names"}
                return tuple(names)
    named_above = top and are_placeholders(side) and not (side and are_placeholders(top))
    labels = top if named_above and not square.crossed else side
    return tuple(labels) if labels else None


def _without_diagonal_marks(square: Square) -> list[Row]:
    cells = list(zip(square.table.rows, square.columns, strict=True))
    marks = {row.cell(column).casefold() for row, column in cells} - MISSING_CELLS
    if len(marks) != 1 or kind_of(marks.pop()) != TEXT:
        return square.table.rows
    return [row._replace(cells=[*row.cells[:c], "", *row.cells[c + 1 :]]) for row, c in cells]


def _blank_items(blank: Array) -> Array:
    """Those without any value in an otherwise full table, as a constant's correlations are."""
    lacking = blank & blank.T
    absent = lacking.all(axis=1)
    others = np.count_nonzero(~absent)
    full = others > 1 and np.count_nonzero(lacking[~absent][:, ~absent]) == others
    return np.asarray(absent & full)


def _note_margins(grid: Grid, square: Square) -> None:
    lines = {row.line for row in (*square.table.header, *square.table.rows)}
    for row in (row for row in grid.rows if row.line not in lines):
        above = row.line < square.table.rows[0].line
        grid.leave_out([row], f"{'above' if above else 'below'} the table")
    if lines & grid.hidden_lines or grid.hidden_columns.intersection(square.columns):
        grid.note("has hidden rows or columns, which are read, since the table is square with them")


def not_square(grid: Grid) -> InputError:
    rows = [row for row in grid.rows if any(map(is_number, row.cells[:9]))]
    width = max((sum(map(is_number, row.cells)) for row in rows[:9]), default=0)
    return InputError(
        f"{grid.path}: expected a square table, got {len(rows)} rows of {width} values; give each "
        "item a row and a column, or list the pairs as from, to, value"
    )
