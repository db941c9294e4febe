"""Numbers and tables as text, for terminals and spreadsheets."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from permopt_models.models.arrays import Number
from permopt_models.text.escaping import for_spreadsheet, for_terminal

NOTHING = "-"


class Table(NamedTuple):
    """Cells ready to show. The columns named in `words` align left, and numbers right."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    words: Sequence[str]

    def __str__(self) -> str:
        lines = [[for_terminal(cell) for cell in row] for row in (self.header, *self.rows)]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        aligners = [str.ljust if name in self.words else str.rjust for name in self.header]
        return "\n".join(
            "  ".join(
                align(cell, width)
                for align, cell, width in zip(aligners, line, widths, strict=True)
            ).rstrip()
            for line in lines
        )

    def without_empty_columns(self) -> "Table":
        columns = zip(self.header, *self.rows, strict=True)
        kept = [column for column in columns if set(column[1:]) - {"", NOTHING}]
        if not kept:
            return self
        header, *rows = zip(*kept, strict=True)
        return Table(header, rows, self.words)


def csv_text(records: Iterable[Mapping[str, Any]], columns: Sequence[str]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    for record in records:
        cells = (record[column] for column in columns)
        writer.writerow(for_spreadsheet(cell) if isinstance(cell, str) else cell for cell in cells)
    return text.getvalue()


def plain_number(value: Fraction) -> Number:
    return int(value) if value.denominator == 1 else float(value)


def show_number(value: Number | Fraction | None, digits: int = 10) -> str:
    if value is None:
        return NOTHING
    number = plain_number(value) if isinstance(value, Fraction) else value
    if isinstance(number, int):
        return str(number)
    return repr(float(number)) if digits >= 17 else f"{number:.{digits}g}"


def show_measure(value: float | None) -> str:
    """A time or a ratio, to about three digits and never with an exponent."""
    if value is None:
        return NOTHING
    decimals = next((count for count in range(4) if value >= 10 ** (2 - count)), 4)
    return f"{value:,.{decimals}f}"


def show_gap(gap: float | None) -> str:
    if gap is None:
        return NOTHING
    return f"{100 * gap:.3g}%" if abs(gap) < 1 else f"{gap:,.0%}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
