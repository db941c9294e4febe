"""Reads numbers as people write them, and refuses to guess between 1.234 and 1234."""

import math
import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..models.arrays import Floats
from .cells import StoredNumber
from .doubts import Choice, Doubt
from .grid import Grid, quoted

_CURRENCY = r"(?:US|[ACR])?\$|[€£¥₹₩₽₺₪]|USD|EUR|GBP|CHF"
_MASS = r"mg|kg|g|oz|lbs?"
_LENGTH = r"mm|cm|km|mi|m|in|ft"
UNIT = re.compile(
    rf"{_CURRENCY}|(?:{_MASS})(?:[ ·*.-]?(?:{_LENGTH}))?|{_LENGTH}|°|deg|%", re.IGNORECASE
)
SECONDS = "seconds"  # the unit of 21:30 and of 1:02:10
_DRESSED = re.compile(
    rf"([+-]?)\s*({_CURRENCY})?\s*([+-]?[\d.,][\d.,\s'\u2019]*?(?:e[+-]?\d+)?)"
    rf"(\s*)({UNIT.pattern}|°?[^\W\d_]{{1,8}}(?:[/·*. -][^\W\d_]{{1,5}})?[²³.]?)?",
    re.IGNORECASE,
)
_ACCOUNTED = re.compile(rf"(?=.*(?:{_CURRENCY}))(?:([^\d-]*)-([^\d-]*)|([^\d(]*)\((.*)\))")
_TIME = re.compile(r"(?:(\d{1,4}):)?(\d{1,4}):([0-5]\d(?:[.,]\d+)?)")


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


class Numeral(NamedTuple):
    """A cell's value under each decimal mark that makes sense of it, and its unit."""

    values: dict[str, float]
    unit: str = ""

    @property
    def ambiguous(self) -> bool:
        return len(set(self.values.values())) > 1


@lru_cache(maxsize=1 << 16, typed=True)
def numeral(cell: str) -> Numeral:
    if isinstance(cell, StoredNumber) or (cell.isdecimal() and len(cell) < 100):
        return Numeral(dict.fromkeys(".,", float(cell)))
    if time := _TIME.fullmatch(cell):
        seconds = 3600 * int(time[1] or 0) + 60 * int(time[2]) + float(time[3].replace(",", "."))
        return Numeral(dict.fromkeys(".,", seconds), SECONDS)
    text = cell.translate(_NARROWED) if len(cell) < 100 else ""
    if money := _ACCOUNTED.fullmatch(text):  # accountants write 0 as $-, and a loss as ($5)
        text = f"{money[1]}0{money[2]}" if money[4] is None else f"-{money[3]}{money[4]}"
    if not (match := _DRESSED.fullmatch(text)):
        return Numeral({})
    digits, unit = match[1] + match[3], match[2] or match[5] or ""
    # 7A and 2nd are labels, but 3.6V and 2463mAh are measured.
    tight = not match[4] and digits.isdecimal() and match[5] and not UNIT.fullmatch(unit)
    if (tight and (len(digits) < 3 or len(unit) < 2)) or (match[2] and match[5]):
        return Numeral({})
    values = {}
    for mark, spelling in _SPELLINGS.items():
        if spelling.fullmatch(digits):
            plain = re.sub(rf"[^\deE+\-{mark}]", "", digits).replace(mark, ".")
            value = float(f"{plain}e-2" if unit == "%" and "e" not in plain.lower() else plain)
            if math.isfinite(value):
                values[mark] = value
    return Numeral(values, "" if unit == "%" else unit)


def is_number(cell: str) -> bool:
    """Whether it is one by itself. Any other word beside a number needs its column to agree."""
    values, unit = numeral(cell)
    return bool(values) and (not unit or bool(UNIT.fullmatch(unit)))


def is_money(cell: str) -> bool:
    return bool(re.fullmatch(_CURRENCY, numeral(cell).unit))


def unit_key(unit: str) -> str:
    return unit.lower().rstrip(".").removesuffix("s") or unit


def has_sure_point(text: str) -> bool:
    """Whether these plain numbers have a point that cannot be one between thousands."""
    return "." in text and bool(_SURE_POINT.search(text))


def counts_up(cells: Sequence[str]) -> bool:
    """Whether the cells are row numbers: 0 or 1, and then each next integer."""
    if len(cells) < 2 or not all(cell.isdecimal() and len(cell) < 10 for cell in cells):
        return False
    first = int(cells[0])
    return first <= 1 and all(int(cell) == first + step for step, cell in enumerate(cells))


def parse_numbers(
    grid: Grid, cells: Sequence[str], error: Callable[[int, str], InputError]
) -> Floats:
    """Cells that share a decimal mark and a unit. `error(index, problem)` locates a fault."""
    for cell in cells if grid.delimiter is None else ():
        grid.refuse_uncalculated(cell)
    if (plain := _plain_numbers(grid, cells)) is not None:
        return plain
    numerals = [numeral(cell) for cell in cells]
    unit = next((each.unit for each in numerals if each.unit), "")
    for index, each in enumerate(numerals):
        if not each.values:
            got = quoted(cells[index]) if cells[index] else "an empty cell"
            raise error(index, f"expected a number, got {got}")
        if each.unit and unit_key(each.unit) != unit_key(unit):
            raise error(index, f"{quoted(cells[index])} is not in {unit}, as earlier values are")
    mark = grid.decimal or _evident_mark(numerals) or _assumed_mark(grid, cells, numerals, error)
    for index, each in enumerate(numerals):
        if mark not in each.values:
            source = "--decimal" if grid.decimal else "the other values"
            name = "point" if mark == "." else "comma"
            raise error(
                index, f"{quoted(cells[index])} does not fit the decimal {name} of {source}"
            )
    return np.array([each.values[mark] for each in numerals])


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


def _evident_mark(numerals: Sequence[Numeral]) -> str | None:
    marks = [next(iter(each.values)) for each in numerals if len(each.values) == 1]
    return max(".,", key=marks.count) if marks else None


def _assumed_mark(
    grid: Grid,
    cells: Sequence[str],
    numerals: Sequence[Numeral],
    error: Callable[[int, str], InputError],
) -> str:
    """Where every mark has three digits after it, the rest of the file has to tell."""
    index = next((i for i, each in enumerate(numerals) if each.ambiguous), None)
    if index is None:
        return "."
    marks = {
        "." if "." in cell else ","
        for cell, each in zip(cells, numerals, strict=True)
        if each.ambiguous
    }
    others = (numeral(cell).values for row in grid.rows[:1000] for cell in row.cells[:100])
    evident = {next(iter(values)) for values in others if len(values) == 1}
    # Spreadsheets separate by semicolons where the comma is the decimal mark.
    usual = {"," if grid.delimiter == ";" else "."}
    below_a_thousand = any(re.fullmatch(r"\D*\d{3}\D*", cell) for cell in cells)
    if marks == (evident or usual) and len(marks) == 1 and not below_a_thousand:
        return marks.pop()
    if len(evident) == 1 and evident == usual and evident != marks and len(marks) == 1:
        return evident.pop()
    if len(marks) == 1 and is_money(cells[index]):
        return "." if marks == {","} else ","  # money has no three decimals
    point, comma = (f"{numerals[index].values[mark]:.12g}" for mark in ".,")
    problem = f"could be {point} (pass --decimal point) or {comma} (pass --decimal comma)"
    raise decimal_doubt(str(error(index, f"{quoted(cells[index])} {problem}")), point, comma)


def decimal_doubt(problem: str, point: str, comma: str) -> Doubt:
    meanings = {"point": point, "comma": comma}
    return Doubt(problem, [Choice(f"it as {its}", {"decimal": m}) for m, its in meanings.items()])
