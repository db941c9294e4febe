"""An LP or MPS file, checked and rewritten so that HiGHS's reader cannot misread it.

That reader names no line, stumbles over many names, and refuses products in rows. It also drops a
row's constant, a repeated entry, a second objective and some spellings of "maximize".
"""

import math
import re
from dataclasses import dataclass, field

from ...errors import InputError

NUMBER = r"(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?+"
VALUE = re.compile(rf"[-+]?(?:{NUMBER}|inf|infinity)", re.IGNORECASE)
SMALLEST_COEFFICIENT = 1e-12  # HiGHS drops smaller ones, and cannot be told not to
LONGEST_SHOWN = 40


@dataclass
class Screened:
    """In `text`, column j is named vj and row i is ri. Row 0 is the objective."""

    text: list[str] = field(default_factory=list)
    sense: str = "min"
    columns: dict[str, int] = field(default_factory=dict)
    row_names: list[str] = field(default_factory=list)
    binaries: set[int] = field(default_factory=set)
    # What is kept from HiGHS: by row, and for products also by their two columns.
    constants: dict[int, float] = field(default_factory=dict)
    products: list[tuple[int, int, int, float]] = field(default_factory=list)
    tiny: list[tuple[int, int, float]] = field(default_factory=list)  # line, row and value

    def column(self, name: str) -> int:
        return self.columns.setdefault(name, len(self.columns))

    def note_coefficient(self, line: int, row: int, value: float) -> None:
        if not math.isfinite(value):
            raise at_line(line, "has a coefficient that is past the range of a float")
        if 0 < abs(value) <= SMALLEST_COEFFICIENT:
            self.tiny.append((line, row, value))


def number_in(word: str, line: int) -> float:
    if not VALUE.fullmatch(number := word.lower().replace("d", "e")):  # Fortran writes 1D+3
        raise at_line(line, f"expected a number, got {shown(word)}")
    return float(number)


def at_line(line: int, problem: str) -> InputError:
    return InputError(f"line {line}: {problem}")


def shown(text: str) -> str:
    return repr(" ".join(text.split())[:LONGEST_SHOWN])


def unsupported(line: int, what: str) -> InputError:
    return at_line(line, f"{what} are not supported; state them with binaries and linear rows")
