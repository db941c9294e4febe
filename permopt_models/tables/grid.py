"""The cells of a table, before anything is known about headers or numbers."""

import logging
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate
from typing import NamedTuple

from ..errors import InputError
from .cells import LongRow, Uncalculated, given
from .doubts import Choice, Doubt

SAMPLE_ROWS = 200  # enough to tell how a table is laid out
TOP_ROWS = 40  # among which the header is looked for
MAX_CELLS = 10_000_000
MAX_BYTES = 500_000_000
BLANKS = " "  # as a delimiter, any run of them

logger = logging.getLogger("permopt")


class Row(NamedTuple):
    line: int
    cells: list[str] | LongRow  # trimmed, and without empty cells at the end
    written: int = 0  # how many cells a line of text had, those empty ones included

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def filled(self) -> list[str] | LongRow:
        if isinstance(self.cells, LongRow):
            return LongRow([cell for cell in self.cells.leading if cell], self.cells.numbers)
        return [cell for cell in self.cells if cell]


class Note(NamedTuple):
    """What a reader assumed or, with their `lines`, which rows it left out and why."""

    text: str
    lines: tuple[int, ...] = ()
    reason: str = ""


@dataclass(frozen=True)
class Grid:
    """The rows that are not empty, and what the user or the format says about them."""

    path: str
    rows: list[Row]
    delimiter: str | None = None  # None unless the cells were text
    decimal: str | None = None
    header: bool | None = None  # whether there is one
    spans: tuple[range, ...] = ()  # the lines of the items
    named: tuple[str, ...] = ()  # the columns that options name
    ignored: dict[int, str] = field(default_factory=dict)  # emptied columns, and their names
    layout: str | None = None
    metric: str | None = None  # how the format gets its distances
    items: tuple[str, ...] = ()  # of a graph that lists them apart from its edges
    hidden_lines: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()
    in_memory: bool = False
    notes: list[Note] = field(default_factory=list)

    def place(self, *rows: Row) -> str:
        word = "row" if self.delimiter is None else "line"
        return f"{word}{'s' * (len(rows) > 1)} {some(self.spans_of(rows).split(','), 6)}"

    def spans_of(self, rows: Iterable[Row]) -> str:
        """As --rows takes them: 2-9,11. A span may pass over empty lines."""
        lines, spans, within = {row.line for row in rows}, list[list[int]](), False
        for line in sorted(lines.union(row.line for row in self.rows)):
            if line in lines and within:
                spans[-1][1:] = [line]
            elif line in lines:
                spans.append([line])
            within = line in lines
        return ",".join("-".join(map(str, span)) for span in spans)

    def error(self, row: Row, problem: str) -> InputError:
        return InputError(f"{self.path}, {self.place(row)}: {problem}")

    def doubt(self, row: Row, problem: str, *choices: Choice) -> Doubt:
        return Doubt(str(self.error(row, problem)), choices)

    def note(self, message: str) -> None:
        self.notes.append(Note(message))

    def leave_out(self, rows: Sequence[Row], reason: str) -> None:
        if rows:
            text = quoted(" ".join(rows[0].filled[:20])) + ", ..." * (len(rows) > 1)
            lines = tuple(row.line for row in rows)
            self.notes.append(
                Note(f"left out {self.place(*rows)}, {reason}: {text}", lines, reason)
            )

    def without_columns(self, names: dict[int, str]) -> "Grid":
        """These columns emptied. The others keep their numbers."""
        rows = (
            row._replace(cells=trimmed(["" if c in names else x for c, x in enumerate(row.cells)]))
            for row in self.rows
        )
        return replace(self, rows=[row for row in rows if row.cells], ignored=self.ignored | names)

    def numbered(self, n: int) -> list[str]:
        """Names for items that have none."""
        return numbered(n, self.in_memory)

    def refuse_uncalculated(self, cell: str) -> None:
        if isinstance(cell, Uncalculated):
            raise InputError(
                f"{self.path}, cell {cell.address}: the formula was never calculated; open the "
                "workbook in a spreadsheet program, recalculate it and save it"
            )


def numbered(n: int, in_memory: bool) -> list[str]:
    """Files count from 1, and Python from 0."""
    return [given(index) if in_memory else str(index + 1) for index in range(n)]


def trimmed(cells: list[str]) -> list[str]:
    while cells and not cells[-1]:
        cells.pop()
    return cells


def filled_in(cells: list[str]) -> list[str]:
    """A label holds for the empty cells after it."""
    return list(accumulate(cells, lambda last, cell: str(cell or last)))


def stem(label: str) -> str | None:
    """What the labels of a series share, as B1 and B12 do, or A and B."""
    if len(label) == 1 and label.isascii() and label.isalpha():
        return "A" if label.isupper() else "a"
    shared, count = re.subn(r"\d+", "0", label)
    return shared if count else None


def quoted(text: str) -> str:
    """A user's text for a message: short, and with control characters escaped."""
    return repr(text if len(text) <= 40 else text[:37] + "...")


def some(titles: list[str], most: int = 12) -> str:
    return ", ".join(titles[:most]) + ", ..." * (len(titles) > most)
