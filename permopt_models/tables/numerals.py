"""Reads numbers as people write them, and refuses to guess between 1.234 and 1234."""

import math
import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..models.arrays import Floats
from .cells import LongRow, StoredNumber
from .grid import SAMPLE_ROWS, Grid, Row, quoted

_CURRENCY = r"[$€£¥₹]|USD|EUR|GBP|CHF"
_MASS = r"mg|kg|g|oz|lbs?"
_LENGTH = r"mm|cm|km|mi|m|in|ft"
UNIT = rf"{_CURRENCY}|(?:{_MASS})(?:[ ·*.-]?(?:{_LENGTH}))?|{_LENGTH}|°|deg|%"
_DRESSED = re.compile(
    rf"([+-]?)\s*({_CURRENCY})?\s*([+-]?[\d.,][\d.,\s'\u2019]*?(?:e[+-]?\d+)?)\s*({UNIT})?",
    re.IGNORECASE,
)


def _spelling(mark: str, other: str) -> re.Pattern[str]:
    gap = rf"[{other}\s'\u2019]"
    grouped = rf"[1-9]\d{{0,2}}(?:{gap}\d{{3}})+|[1-9]\d?(?:[{other}]\d\d)+[{other}]\d{{3}}"
    digits = rf"(?:{grouped})(?:[{mark}]\d*)?|(?:\d+(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d+)?"
    return re.compile(rf"[+-]?(?:{digits})")


_SPELLINGS = {".": _spelling(".", ","), ",": _spelling(",", ".")}
# The true minus sign, and the full-width forms of East Asian text.
_NARROWED = {0x2212: ord("-")} | {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)}
_NOT_PLAIN = re.compile(r"[^0-9.eE+\-;]")
_SURE_POINT = re.compile(r"\.(?!\d{3}(?![\deE]))|(?<!\d)0\.|\d{4}\.")


class Reading(NamedTuple):
    """A cell's value under each decimal mark that makes sense of it, and its unit."""

    values: dict[str, float]
    unit: str

    @property
    def ambiguous(self) -> bool:
        return len(set(self.values.values())) > 1


@lru_cache(maxsize=1 << 16, typed=True)
def reading(cell: str) -> Reading:
    if isinstance(cell, StoredNumber):
        return Reading(dict.fromkeys(".,", float(cell)), "")
    match = _DRESSED.fullmatch(cell.translate(_NARROWED)) if len(cell) < 100 else None
    if match is None:
        return Reading({}, "")
    digits, unit = match[1] + match[3], match[2] or match[4] or ""
    values = {}
    for mark, spelling in _SPELLINGS.items():
        if spelling.fullmatch(digits):
            plain = re.sub(rf"[^\deE+\-{mark}]", "", digits).replace(mark, ".")
            value = float(f"{plain}e-2" if unit == "%" and "e" not in plain.lower() else plain)
            if math.isfinite(value):
                values[mark] = value
    return Reading(values, "" if unit == "%" else unit)


def is_number(cell: str) -> bool:
    return bool(reading(cell).values)


def has_sure_point(text: str) -> bool:
    """Whether these plain numbers have a point that cannot be one between thousands."""
    return "." in text and bool(_SURE_POINT.search(text))


def counts_up(cells: Sequence[str]) -> bool:
    """Whether the cells are row numbers: 0 or 1, and then each next integer."""
    if len(cells) < 2 or not all(cell.isdecimal() and len(cell) < 10 for cell in cells):
        return False
    first = int(cells[0])
    return first <= 1 and all(int(cell) == first + step for step, cell in enumerate(cells))


def numeric_columns(rows: list[Row]) -> list[int]:
    """The columns that hold mostly numbers."""
    sample = rows[-SAMPLE_ROWS:]
    wide = [row for row in sample if len(row.filled) > 1]
    long = [row.cells for row in sample if isinstance(row.cells, LongRow)]
    parsed = range(0)
    if 2 * len(long) > len(sample):
        parsed = range(len(long[0].leading), min(map(len, long)))
    columns = []
    for column in range(max((len(row.cells) for row in sample), default=0)):
        if column in parsed:
            columns.append(column)
            continue
        cells = [cell for row in wide if (cell := row.cell(column))]
        cells = cells or [cell for row in sample if (cell := row.cell(column))]
        if 2 * sum(map(is_number, cells)) >= len(cells) > 0:
            columns.append(column)
    return columns


def parse_numbers(
    grid: Grid, cells: Sequence[str], error: Callable[[int, str], InputError]
) -> Floats:
    """Cells that share a decimal mark and a unit. `error(index, problem)` locates a fault."""
    for cell in cells if grid.delimiter is None else ():
        grid.refuse_uncalculated(cell)
    if (plain := _plain_numbers(grid, cells)) is not None:
        return plain
    readings = [reading(cell) for cell in cells]
    unit = next((each.unit for each in readings if each.unit), "")
    for index, each in enumerate(readings):
        if not each.values:
            got = quoted(cells[index]) if cells[index] else "an empty cell"
            raise error(index, f"expected a number, got {got}")
        if each.unit and each.unit.lower() != unit.lower():
            raise error(index, f"{quoted(cells[index])} is not in {unit}, as earlier values are")
    mark = grid.decimal or _evident_mark(readings) or _assumed_mark(grid, cells, readings, error)
    for index, each in enumerate(readings):
        if mark not in each.values:
            source = "--decimal" if grid.decimal else "the other values"
            name = "point" if mark == "." else "comma"
            raise error(
                index, f"{quoted(cells[index])} does not fit the decimal {name} of {source}"
            )
    return np.array([each.values[mark] for each in readings])


def _plain_numbers(grid: Grid, cells: Sequence[str]) -> Floats | None:
    """The quick way, for large tables written by programs."""
    joined = ";".join(cells) + ";"
    if _NOT_PLAIN.search(joined):
        return None
    if "." in joined and (grid.decimal == "," or not (grid.decimal or has_sure_point(joined))):
        return None
    try:
        values = np.array([float(cell) for cell in cells])
    except ValueError:
        return None
    return values if np.isfinite(values).all() else None


def _evident_mark(readings: Sequence[Reading]) -> str | None:
    marks = [next(iter(each.values)) for each in readings if len(each.values) == 1]
    return max(".,", key=marks.count) if marks else None


def _assumed_mark(
    grid: Grid,
    cells: Sequence[str],
    readings: Sequence[Reading],
    error: Callable[[int, str], InputError],
) -> str:
    """Where every mark has three digits after it, the rest of the file has to tell."""
    index = next((i for i, each in enumerate(readings) if each.ambiguous), None)
    if index is None:
        return "."
    marks = {
        "." if "." in cell else ","
        for cell, each in zip(cells, readings, strict=True)
        if each.ambiguous
    }
    others = (reading(cell).values for row in grid.rows[:1000] for cell in row.cells[:100])
    evident = {next(iter(values)) for values in others if len(values) == 1}
    # Spreadsheets separate by semicolons where the comma is the decimal mark.
    usual = {"," if grid.delimiter == ";" else "."}
    below_a_thousand = any(re.fullmatch(r"\D*\d{3}\D*", cell) for cell in cells)
    if marks == (evident or usual) and len(marks) == 1 and not below_a_thousand:
        return marks.pop()
    if len(evident) == 1 and evident == usual and evident != marks and len(marks) == 1:
        return evident.pop()
    point, comma = (readings[index].values[mark] for mark in ".,")
    raise error(
        index,
        f"{quoted(cells[index])} could be {point:.12g} (pass --decimal point) "
        f"or {comma:.12g} (pass --decimal comma)",
    )
