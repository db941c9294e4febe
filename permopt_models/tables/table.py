"""Tables with one item a row: the header and the items, without what stands around them."""

import re
from dataclasses import dataclass, replace
from functools import cached_property

from ..errors import InputError
from ..models.arrays import Floats
from .footer import FooterFinder
from .grid import BLANKS, SAMPLE_ROWS, Grid, Row, quoted, some, trimmed
from .header import TopFinder, headings_of
from .headings import heading_key
from .kinds import BLANK, TEXT, Shape, column_kinds, holds_numbers, kind_of
from .names import column_numbered, columns_headed
from .numerals import is_number, parse_numbers

OPEN_END = 10**12  # of a span such as 5-


@dataclass(frozen=True)
class Table:
    """Rows of text cells. Columns are counted from 0, and a missing heading is ""."""

    grid: Grid
    headings: list[str]
    rows: list[Row]
    header: tuple[Row, ...] = ()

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

    def name(self, column: int) -> str:
        """What to call a column in an answer."""
        return str(self.headings[column]) or f"column {column + 1}"

    def option(self, column: int) -> str:
        """What to call a column in an option."""
        heading, number = str(self.headings[column]), str(column + 1)
        plain = re.fullmatch(r"\w[^,=]{0,39}", heading) and heading.isprintable()
        if plain and self.headings.count(heading) == 1:
            return heading
        return f"#{number}" if columns_headed(self.headings, number) else number

    @cached_property
    def kinds(self) -> list[str]:
        kinds = column_kinds(self.rows)
        return kinds + [BLANK] * (len(self.headings) - len(kinds))

    @cached_property
    def columns(self) -> list[int]:
        """Those that are neither empty nor hidden."""
        hidden = self.grid.hidden_columns
        return [c for c, kind in enumerate(self.kinds) if kind != BLANK and c not in hidden]

    @cached_property
    def numeric(self) -> list[int]:
        return [column for column in self.columns if holds_numbers(self.kinds[column])]

    @cached_property
    def worded(self) -> list[int]:
        return [column for column in self.columns if self.kinds[column] == TEXT]

    def key(self, column: int) -> str:
        return heading_key(self.headings[column])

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

    def labels(self, *columns: int) -> list[str]:
        """A name for each row: its cells in these columns, or else its number."""
        cells = self.text(columns[0]) if columns else [""] * len(self.rows)
        for column in columns[1:]:
            cells = [f"{a} {b}".strip() for a, b in zip(cells, self.text(column), strict=True)]
        numbers = cells if all(cells) else self.grid.numbered(len(cells))
        return [cell or number for cell, number in zip(cells, numbers, strict=True)]

    def error(self, problem: str) -> InputError:
        return InputError(f"{self.grid.path}: {problem}")


def upright(grid: Grid, heading: re.Pattern[str] | None = None) -> Grid:
    """A list may run along one or two rows, or along more if one of them has the `heading`."""
    rows, width = grid.rows, len(grid.rows[-1].cells)
    if grid.in_memory or grid.spans or width < max(4, len(rows) + 1) or len(rows[0].cells) != width:
        return grid
    listing = [row for row in rows if all(map(is_number, row.cells[1:]))]
    headed = heading and any(
        heading.search(heading_key(row.cell(0))) for row in listing if row.cells[1:]
    )
    if not (headed or (len(rows) <= 2 and rows[-1] in listing)):
        return grid
    grid.note("has an item in each column, so its columns are counted as its rows")
    turned = (Row(c + 1, trimmed([row.cell(c) for row in rows])) for c in range(width))
    return replace(grid, rows=[row for row in turned if row.cells], delimiter=None)


def table_of(grid: Grid) -> Table:
    if grid.in_memory or (grid.layout and grid.header):  # a program's rows are all items
        header, body = grid.rows[:1], stated_rows(grid, grid.rows[1:])
    else:
        grid = without_side_notes(grid)
        header, body = _parts(grid)
    headings = headings_of(header)
    width = max(len(row.cells) for row in body)
    table = Table(grid, headings + [""] * (width - len(headings)), body, tuple(header))
    _refuse_ragged(table, len(headings))
    return table


def stated_rows(grid: Grid, rows: list[Row]) -> list[Row]:
    """Those among them that --rows names."""
    if not grid.spans:
        return rows
    stated = {row.line for row in rows if any(row.line in span for span in grid.spans)}
    if not stated:
        raise InputError(f"{grid.path}: --rows: names none of {grid.place(*rows)}")
    grid.leave_out([row for row in rows if row.line not in stated], "not in --rows")
    return [row for row in rows if row.line in stated]


def _parts(grid: Grid) -> tuple[list[Row], list[Row]]:
    shape = Shape(grid.rows)
    header, first = TopFinder(grid, shape).find()
    for row in grid.rows[:first]:
        if row not in header:
            grid.leave_out([row], "above the table")
    body = stated_rows(grid, grid.rows[first:])
    if not body:
        raise grid.error(header[0], "looks like a header, but no rows follow it")
    for row in body if header and not is_number(header[0].cell(0)) else ():
        if row.cells == header[0].cells:
            raise grid.error(row, "the header comes again; keep one table in a file")
    if grid.spans and grid.spans[-1].stop < OPEN_END:
        return header, body
    shown = [row for row in body if row.line not in grid.hidden_lines] or body
    hidden = [row for row in body if row.line in grid.hidden_lines] * (len(shown) < len(body))
    items = FooterFinder(grid, shape, shown, hidden).items()
    if hidden:
        grid.leave_out(
            hidden, f"hidden in the sheet (--rows {grid.spans_of(items + hidden)} takes all)"
        )
    return header, items


def without_side_notes(grid: Grid) -> Grid:
    """Past an empty column there may be a calculation, whose rows are not the table's."""
    rows = grid.rows[:SAMPLE_ROWS]
    if grid.delimiter == BLANKS or max(len(row.cells) for row in rows) > SAMPLE_ROWS:
        return grid
    used = {c for row in rows for c, cell in enumerate(row.cells) if cell} | grid.ignored.keys()
    gaps = [c for c in range(min(used) + 1, max(used)) if c not in used and c + 1 in used]
    for gap in gaps:
        counts = [sum(map(bool, row.cells[:gap])) for row in rows]
        inner = [i for i, count in enumerate(counts) if count >= max(counts) - (max(counts) > 2)]
        beside = {
            i: cells for i, row in enumerate(rows) if (cells := list(filter(None, row.cells[gap:])))
        }
        labelled = sum(len(cells) > 1 and kind_of(cells[0]) == TEXT for cells in beside.values())
        partial = not beside.keys() >= set(inner[: 1 + len(inner) // 2]) or len(beside) < len(inner)
        top = beside.get(inner[0])
        headed = top is not None and not any(map(is_number, top))
        summary = 2 * labelled > len(beside) > max(beside, default=0) - min(beside, default=0)
        named = any(
            columns_headed(top or (), name)
            or (name.isdecimal() and gap < int(name) <= max(used) + 1)
            for name in grid.named
        )
        if (
            beside
            and partial
            and (summary or not headed)
            and (labelled or top is None)
            and not named
        ):
            names = {c: f"column {c + 1}" for c in sorted(used) if c > gap} | grid.ignored
            grid.note(f"left out what stands beside the table, from column {gap + 2} on")
            return grid.without_columns(names)
    return grid


def _refuse_ragged(table: Table, headed: int) -> None:
    """A cell too many or too few may have moved the others into the wrong columns."""
    grid, widths = table.grid, sorted(len(row.cells) for row in table.rows)
    if grid.delimiter is None:  # a workbook's cells cannot slip
        return
    expected = headed or widths[(len(widths) - 1) // 2]
    model = " as in the header" if headed else " as in most rows"
    last_number = max((c for c in table.numeric if c < expected), default=0)
    # A remark beside a row is not a slipped number, unless blanks part the cells of words too.
    spaced = grid.delimiter == BLANKS
    room = max(expected, table.header[0].written if headed and widths[0] == widths[-1] else 0)
    for row in table.rows:
        extra = row.cells[room:]
        slipped = any(map(is_number, extra)) or (spaced and extra and last_number < expected - 1)
        if slipped or 0 < row.written <= last_number or (spaced and len(row.cells) < expected):
            comma = bool(slipped) and grid.delimiter == ","
            hint = "; is there a comma inside a number or a name?" * comma
            raise grid.error(row, f"expected {expected} cells{model}, got {len(row.cells)}{hint}")
