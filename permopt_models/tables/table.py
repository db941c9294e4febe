"""Tables with one item a row, from CSV, TSV or xlsx files as people save them."""

import os
import re
from dataclasses import dataclass, replace
from functools import cached_property

from ..errors import InputError
from ..models.arrays import Floats
from .footer import without_footer
from .grid import Grid, Row, quoted, some, trimmed
from .header import split_header
from .headings import LABEL, heading_key
from .matrix import LabelledMatrix, read_square_matrix
from .names import column_numbered, columns_headed
from .numerals import counts_up, is_number, numeric_columns, parse_numbers
from .opening import read_grid

__all__ = ["LabelledMatrix", "Table", "read_square_matrix", "read_table", "table_of", "upright"]


@dataclass(frozen=True)
class Table:
    """Rows of text cells. Columns are counted from 0, and a missing heading is ""."""

    grid: Grid
    headings: list[str]
    rows: list[Row]

    def text(self, column: int) -> list[str]:
        return [row.cell(column) for row in self.rows]

    def only(self, rows: list[int]) -> "Table":
        return replace(self, rows=[self.rows[row] for row in rows])

    def numbers(self, column: int) -> Floats:
        def error(index: int, problem: str) -> InputError:
            return self.grid.error(self.rows[index], f"in column {self.title(column)}, {problem}")

        return parse_numbers(self.grid, self.text(column), error)

    def title(self, column: int) -> str:
        """What to call a column in a message."""
        return quoted(self.headings[column]) if self.headings[column] else str(column + 1)

    def titles(self, columns: list[int]) -> str:
        return some([self.title(column) for column in columns[:13]])

    @cached_property
    def columns(self) -> list[int]:
        """Those that are not empty."""
        return [c for c in range(len(self.headings)) if any(row.cell(c) for row in self.rows)]

    @cached_property
    def numeric(self) -> list[int]:
        """The columns that hold mostly numbers."""
        return numeric_columns(self.rows)

    def key(self, column: int) -> str:
        return heading_key(self.headings[column])

    def identifies(self, column: int) -> bool:
        """Whether a column names or counts the rows, and so measures nothing."""
        counts = self.rows[0].cell(column) in ("0", "1") and counts_up(self.text(column))
        return counts or bool(LABEL.fullmatch(self.key(column)))

    def find(self, wanted: object, option: str) -> int:
        """The column that a user means by a heading in any case, or by a number from 1."""
        name = str(wanted)
        matches = columns_headed(self.headings, name)
        if len(matches) > 1:
            numbers = " or ".join(str(column + 1) for column in matches)
            raise self.error(f"several columns are named {name!r}; pass {option} {numbers}")
        column = matches[0] if matches else column_numbered(name, len(self.headings))
        if column is None:
            raise self.error(f"{option}: no column {name!r}; there are {self.titles(self.columns)}")
        return column

    def names_of_unused(self, columns: list[int]) -> list[str]:
        """These, the ignored ones and those that have only a heading, in the table's order."""
        empty = {c for c, heading in enumerate(self.headings) if heading} - set(self.columns)
        names = {c: str(self.headings[c]) or f"column {c + 1}" for c in (*columns, *empty)}
        names |= self.grid.ignored
        return [names[column] for column in sorted(names)]

    def label_column(self, taken: list[int]) -> int | None:
        """The column that best names the rows: a distinct name each, and words before numbers."""

        def merit(column: int) -> tuple[bool, bool, bool]:
            cells = self.text(column)
            named = bool(LABEL.fullmatch(self.key(column)))
            return len(set(cells)) == len(cells), named, not is_number(cells[0])

        free, numeric = sorted(set(self.columns) - set(taken)), set(self.numeric)
        candidates = [c for c in free if c not in numeric or self.identifies(c)]
        best = max(candidates, key=merit, default=None)
        if best is None or 2 * len(set(self.text(best))) <= len(self.rows):
            return None  # a category or a remark, which would not tell the rows apart
        return best

    def labels(self, column: int | None) -> list[str]:
        """A name for each row: its cell in the column, or else its number."""
        cells = [""] * len(self.rows) if column is None else self.text(column)
        return [
            cell or number
            for cell, number in zip(cells, self.grid.numbered(len(cells)), strict=True)
        ]

    def error(self, problem: str) -> InputError:
        return InputError(f"{self.grid.path}: {problem}")


def read_table(
    path: str | os.PathLike[str], *, sheet: str | None = None, decimal: str | None = None
) -> Table:
    """Reads a table with one item a row. `decimal` is "point" or "comma", where it is unclear."""
    return table_of(upright(read_grid(path, sheet, decimal, one_column=True)))


def upright(grid: Grid, heading: re.Pattern[str] | None = None) -> Grid:
    """A list may run along one or two rows, or along more if one of them has the `heading`."""
    rows, width = grid.rows, len(grid.rows[-1].cells)
    if grid.in_memory or width < max(4, len(rows) + 1) or len(rows[0].cells) != width:
        return grid
    listing = [row for row in rows if all(map(is_number, row.cells[1:]))]
    headed = heading and any(
        heading.search(heading_key(row.cell(0))) for row in listing if row.cells[1:]
    )
    if not (headed or (len(rows) <= 2 and rows[-1] in listing)):
        return grid
    turned = (
        Row(rows[-1].line, trimmed([row.cell(column) for row in rows])) for column in range(width)
    )
    return replace(grid, rows=list(turned), header=None)


def table_of(grid: Grid) -> Table:
    header, body = split_header(grid)
    body = without_footer(grid, body)
    if header is not None and not is_number(header.cell(0)):
        for row in body:
            if row.cells == header.cells:
                raise grid.error(row, "the header comes again; keep one table in a file")
    _refuse_ragged(grid, header, body)
    headings = list(header.cells) if header else []
    width = max(len(row.cells) for row in body)
    return Table(grid, headings + [""] * (width - len(headings)), body)


def _refuse_ragged(grid: Grid, header: Row | None, body: list[Row]) -> None:
    """A cell too many or too few may have moved the others into the wrong columns."""
    widths = sorted(len(row.cells) for row in body)
    expected = len(header.cells) if header else widths[(len(widths) - 1) // 2]
    model = " as in the header" if header else " as in most rows"
    last_number = max((c for c in numeric_columns(body) if c < expected), default=0)
    for row in body:
        extra = row.cells[expected:]
        # A workbook's cells cannot slip, and a remark beside a row is not a slipped number.
        slipped = extra and grid.delimiter is not None and any(map(is_number, extra))
        short = 0 < row.written <= last_number
        if slipped or short or (grid.delimiter == " " and len(row.cells) != expected):
            comma = bool(slipped) and grid.delimiter == ","
            hint = "; is there a comma inside a number or a name?" * comma
            raise grid.error(row, f"expected {expected} cells{model}, got {len(row.cells)}{hint}")
