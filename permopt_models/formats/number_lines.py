"""Text made of numbers alone, parsed in bulk, with each number's line kept for messages."""

import math
import re
from functools import cached_property

import numpy as np

from ..errors import InputError
from ..models import limits
from ..models.arrays import Floats

COMMENT = re.compile(r"[#%].*")
# Word processors and web pages turn a minus into one of these.
MINUS_SIGNS = "\N{MINUS SIGN}\N{EN DASH}"


class NumberLines:
    """The lines that are neither blank nor comments, here called rows. Row 0 is the header."""

    def __init__(self, text: str) -> None:
        self._text = plain_numbers(text)
        self._lines = self._text.split("\n")
        widths = np.fromiter(map(len, map(str.split, self._lines)), np.int64, len(self._lines))
        self._line_of_row = np.flatnonzero(widths)
        self.widths = widths[self._line_of_row]
        if len(self.widths) == 0:
            raise InputError("holds no numbers")

    def __len__(self) -> int:
        return len(self.widths)

    @cached_property
    def header(self) -> list[float]:
        return self._checked_row(0)

    @cached_property
    def numbers(self) -> Floats:
        """Every number, the header's included."""
        try:
            numbers = np.fromiter(map(float, self._text.split()), np.float64)
            if "_" not in self._text and np.abs(numbers).max() < limits.LARGEST_EXACT_INTEGER:
                return numbers
        except ValueError:
            pass
        # Only a file with a fault pays for the slow pass that finds its line.
        return np.concatenate([self._checked_row(row) for row in range(len(self))])

    def count(self, place: int, what: str, least: int, limit: int) -> int:
        """A whole number of the header, checked before anything of that size is allocated."""
        value = self.header[place]
        if not value.is_integer() or value < least:
            raise self.error(0, f"{what}: expected a whole number from {least}, got {value:g}")
        limits.require_at_most(f"line {self.line(0)}: {what}", int(value), limit)
        return int(value)

    def exactly(self, count: int, after: int, what: str) -> Floats:
        """The numbers that follow the first `after`, of which there must be `count`."""
        found, promise = len(self.numbers) - after, f"{count:,} {what}"
        if found < count:
            message = f"the file ends after {found:,} of the {promise}; is it cut short?"
            raise self.error(len(self) - 1, message)
        if found > count:
            row = self.row_of_number(after + count)
            raise self.error(row, f"the file goes on past the {promise}")
        return self.numbers[after:]

    def text(self, row: int) -> str:
        return self._lines[self.line(row) - 1].strip()

    def line(self, row: int) -> int:
        return int(self._line_of_row[row]) + 1

    def row_of_number(self, index: int) -> int:
        return int(np.searchsorted(np.cumsum(self.widths), index, side="right"))

    def error(self, row: int, message: str) -> InputError:
        return InputError(f"line {self.line(row)}: {message}")

    def _checked_row(self, row: int) -> list[float]:
        words = self.text(row).split()
        numbers = [parse_number(word, self.line(row)) for word in words]
        if any(isinstance(n, int) and abs(n) > limits.LARGEST_EXACT_INTEGER for n in numbers):
            raise self.error(row, "holds an integer past the precision limit of 2^53")
        return [float(number) for number in numbers]


def plain_numbers(text: str) -> str:
    """The text without comments, and with ASCII minus signs."""
    for sign in MINUS_SIGNS:
        text = text.replace(sign, "-")
    return COMMENT.sub("", text) if "#" in text or "%" in text else text


def parse_number(word: str, line: int) -> int | float:
    """An exact int where the word is one, else a finite float."""
    try:
        if "_" not in word and math.isfinite(number := float(word)):
            return int(word) if word.lstrip("+-").isdigit() else number
    except ValueError:
        pass
    advice = "; use spaces between numbers, and a decimal point" if {*word} & {*",;"} else ""
    raise InputError(f"line {line}: expected a number, got {word[:40]!r}{advice}")
