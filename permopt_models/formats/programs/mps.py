"""Screens a file in the MPS format, free or fixed, with its sections for products."""

import math
import re
from collections.abc import Callable, Iterator
from contextlib import suppress

from ...algebraic.program import OBJECTIVE
from ...errors import InputError
from .screened import Screened, at_line, number_in, shown, unsupported

REFUSED = {
    "SOS": "SOS constraints",
    "SETS": "SOS constraints",
    "INDICATORS": "indicator constraints",
}
PRODUCTS = ("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX")
HEADINGS = ("NAME", "OBJSENSE", "OBJSENS", "OBJNAME", "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS")
# The sides that each kind of bound sets, and whether it needs a number.
BOUNDS = {
    "UP": ("u", True), "LO": ("l", True), "FX": ("lu", True), "UI": ("u", True), "LI": ("l", True),
    "MI": ("l", False), "PL": ("u", False), "FR": ("lu", False), "BV": ("", False),
}  # fmt: skip
FIXED_FIELDS = ((1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61))


def screened_mps(text: str) -> Screened:
    """Only in the fixed layout may names have spaces."""
    try:
        return _Reader(str.split).read(text)
    except InputError:
        with suppress(InputError):
            return _Reader(_fixed_fields).read(text)
        raise


def _fixed_fields(line: str) -> list[str]:
    fields = [field for start, end in FIXED_FIELDS if (field := line[start:end].strip())]
    if " ".join(fields).split() != line.split():
        raise InputError("is not in the fixed layout")
    return fields


class _Reader:
    def __init__(self, fields_of: Callable[[str], list[str]]) -> None:
        self._fields_of, self._screened = fields_of, Screened(row_names=["the objective"])
        self._line, self._section, self._argument = 0, "", ""
        self._rows: dict[str, int] = {}
        self._lines: dict[str, list[str]] = {
            "ROWS": [" N r0"],
            "RHS": [],
            "RANGES": [],
            "BOUNDS": [],
        }
        self._entries: dict[int, list[str]] = {}  # by column, which HiGHS needs in one piece
        self._integers: set[int] = set()
        self._is_integer = False
        self._seen: set[tuple[object, ...]] = set()
        self._negative: dict[int, int] = {}  # the line of each upper bound under 0
        self._set_names: dict[str, str] = {}

    def read(self, text: str) -> Screened:
        for line in text.split("\n"):
            self._line += 1
            if sense := re.match(r"\*\s*SENSE:\s*(max|min)", line, re.IGNORECASE):  # PuLP's way
                self._screened.sense = sense[1].lower()
            elif line.strip() and not line.lstrip().startswith("*"):
                self._take(line)
        if self._section != "ENDATA":
            raise at_line(text.rstrip().count("\n") + 1, "the file has no ENDATA; is it cut short?")
        for column, number in self._negative.items():
            if ("BOUNDS", column, "l") not in self._seen:
                raise at_line(number, "solvers differ on a negative upper bound; add a lower one")
        self._screened.text = ["NAME", *self._rewritten(), "ENDATA"]
        return self._screened

    def _take(self, line: str) -> None:
        word, *rest = line.split(maxsplit=1)
        heading = word.upper()
        if self._section == "ENDATA":
            raise self._error("comes after ENDATA, so it would be ignored")
        takes_argument = heading in ("NAME", "OBJSENSE", "OBJSENS", "OBJNAME", *PRODUCTS[2:])
        if line[0].isspace() or (rest and not takes_argument):
            self._data(self._fields_of(line))
        elif heading in REFUSED:
            raise unsupported(self._line, REFUSED[heading])
        elif heading in (*HEADINGS, *PRODUCTS, "ENDATA"):
            self._section, self._argument = heading, "".join(rest).strip()
            if rest and heading.startswith("OBJ"):
                self._data([self._argument])
        else:
            self._data([word], is_flush=True)

    def _data(self, fields: list[str], is_flush: bool = False) -> None:
        section = self._section
        if section.startswith("OBJSENS") and re.fullmatch(
            "(?i)(max|min)(imi[sz]e)?", " ".join(fields)
        ):
            self._screened.sense = fields[0][:3].lower()
        elif section == "OBJNAME" and len(fields) == 1:
            self._set_names["N"] = fields[0]
        elif section == "ROWS" and len(fields) == 2 and fields[0].upper() in ("N", "E", "L", "G"):
            self._row(fields[0].upper(), fields[1])
        elif section == "COLUMNS" and len(fields) == 3 and fields[1].strip("'") == "MARKER":
            if fields[2].strip("'") not in ("INTORG", "INTEND"):
                raise unsupported(self._line, f"markers such as {fields[2]}")
            self._is_integer = "INTORG" in fields[2]
        elif section == "COLUMNS" and len(fields) in (3, 5):
            self._column(fields[0], fields[1:])
        elif section in ("RHS", "RANGES") and 2 <= len(fields) <= 5:
            self._sides(fields[0] if len(fields) % 2 else "", fields[len(fields) % 2 :])
        elif section == "BOUNDS" and 2 <= len(fields) <= 4:
            self._bound(fields[0].upper(), fields[1:])
        elif section in PRODUCTS and len(fields) == 3:
            self._product(*fields)
        else:
            expected = (
                "a section of an MPS file" if is_flush or not section else f"a line of {section}"
            )
            raise self._error(f"expected {expected}, got {shown(' '.join(fields))}")

    def _row(self, kind: str, name: str) -> None:
        self._once(f"the row {name}", name)
        names = self._screened.row_names
        if kind != "N":
            self._rows[name] = len(names)
            self._lines["ROWS"].append(f" {kind} r{len(names)}")
            names.append(name)
        elif self._set_names.setdefault("N", name) == name:
            self._rows[name], names[OBJECTIVE] = OBJECTIVE, name
        else:
            raise self._error(f"{name} is a second row of type N; keep only the objective")

    def _column(self, name: str, pairs: list[str]) -> None:
        column = self._screened.column(name)
        self._integers.update([column] * self._is_integer)
        for row, value in self._pairs(pairs):
            self._once(f"{name} in {self._screened.row_names[row]}", row, column)
            self._screened.note_coefficient(self._line, row, value)
            self._entries.setdefault(column, []).append(f" v{column} r{row} {value}")

    def _sides(self, set_name: str, pairs: list[str]) -> None:
        self._in_one_set(set_name)
        for row, value in self._pairs(pairs):
            self._once(f"a number for {self._screened.row_names[row]}", row)
            if row == OBJECTIVE and self._section == "RANGES":
                raise self._error("gives the objective a range")
            self._lines[self._section].append(f" S r{row} {value}")

    def _bound(self, kind: str, fields: list[str]) -> None:
        if kind not in BOUNDS:
            what = "semi-continuous variables" if kind in ("SC", "SI") else f"bounds of type {kind}"
            raise unsupported(self._line, what)
        (sides, has_value), known = BOUNDS[kind], self._screened.columns
        has_more = len(fields) == 3 or (len(fields) == 2 and fields[1] not in known)
        value = self._number(fields.pop()) if has_value or has_more else 0.0
        column = self._known(known, "variable", "".join(fields[-1:]))
        self._in_one_set("".join(fields[:-1]))
        for side in sides:
            self._once(f"that bound of {fields[-1]}", column, side)
        if kind in ("BV", "UI", "LI"):
            self._integers.add(column)
        if sides == "u" and value < 0:
            self._negative[column] = self._line
        if kind == "BV":
            self._screened.binaries.add(column)
        else:
            self._lines["BOUNDS"].append(f" {kind} B v{column} {value if has_value else ''}")

    def _product(self, first: str, second: str, number: str) -> None:
        """QUADOBJ and QSECTION list one triangle of a matrix. Only QCMATRIX is not halved."""
        a, b = (self._known(self._screened.columns, "variable", name) for name in (first, second))
        row = self._known(self._rows, "row", self._argument) if self._argument else OBJECTIVE
        is_triangle = self._section in ("QUADOBJ", "QSECTION")
        self._once(f"{first} * {second}", row, *(sorted((a, b)) if is_triangle else (a, b)))
        share = 1 if self._section == "QCMATRIX" or (is_triangle and a != b) else 0.5
        if math.isinf(value := self._number(number)):
            raise self._error("has an infinite coefficient")
        self._screened.products.append((row, a, b, share * value))

    def _pairs(self, fields: list[str]) -> Iterator[tuple[int, float]]:
        for name, number in zip(fields[::2], fields[1::2], strict=True):
            yield self._known(self._rows, "row", name), self._number(number)

    def _known(self, numbers: dict[str, int], noun: str, name: str) -> int:
        if name not in numbers:
            raise self._error(f"{shown(name)} is no {noun} of this file")
        return numbers[name]

    def _number(self, word: str) -> float:
        return number_in(word, self._line)

    def _once(self, what: str, *key: object) -> None:
        if (self._section, *key) in self._seen:
            raise self._error(f"gives {what} a second time")
        self._seen.add((self._section, *key))

    def _in_one_set(self, name: str) -> None:
        if name and self._set_names.setdefault(self._section, name) != name:
            raise self._error(f"{name} is a second set of {self._section}; keep one")

    def _error(self, problem: str) -> InputError:
        return at_line(self._line, problem)

    def _rewritten(self) -> Iterator[str]:
        yield from ("ROWS", *self._lines["ROWS"], "COLUMNS")
        for column, lines in self._entries.items():
            is_integer = column in self._integers
            yield from [" M 'MARKER' 'INTORG'"] * is_integer + lines
            yield from [" M 'MARKER' 'INTEND'"] * is_integer
        for section in ("RHS", "RANGES", "BOUNDS"):
            yield from (section, *self._lines[section])
