"""What a column's cells show about it, whatever its heading says."""

import re
from collections.abc import Sequence

import numpy as np

from ..models.arrays import Floats
from .numerals import reading

YES = frozenset({"yes", "y", "x", "true", "t", "1", "1.0", "ja", "j", "oui", "si", "sí", "wahr"})
YES |= {"*", "✓", "✔", "☑", "√"}
NO = frozenset({"", "no", "n", "-", "false", "f", "0", "0.0", "nein", "non", "falsch", "na", "☐"})
_NUMBERED = re.compile(r"(\D*?)\s*(\d{1,9})(?:[.,]0+)?\s*(\D*)")


def value_of(cell: str) -> float | None:
    """The cell's number, good enough to judge by where its decimal mark is in doubt."""
    return min(reading(cell).values.values(), key=abs, default=None)


def values_of(cells: Sequence[str]) -> Floats | None:
    """None unless all are numbers."""
    values = [value_of(cell) for cell in cells]
    return None if None in values else np.array(values)


def are_whole(cells: Sequence[str]) -> bool:
    return all(
        cell.isdecimal() or any(value.is_integer() for value in reading(cell).values.values())
        for cell in cells
    ) and not all(reading(cell).ambiguous for cell in cells)


def has_digits(cells: Sequence[str]) -> bool:
    """Whether most cells were meant as numbers, even if they cannot be read, as (5) or 5 gr."""
    filled = [cell for cell in cells if cell]
    return 2 * sum(bool(re.match(r"\W{0,2}\d", cell)) for cell in filled) > len(filled)


def is_date(cell: str) -> bool:
    return bool(re.match(r"\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}\b", cell)) and value_of(cell) is None


def are_distinct(cells: Sequence[str]) -> bool:
    return len(set(cells)) == len(cells)


def marks_of(cells: Sequence[str]) -> list[bool] | None:
    """Which cells say yes, if all say yes or no."""
    words = [cell.casefold() for cell in cells]
    used = set(words) - {""}
    grades = used & {"t", "f"} and not used <= {"t", "f"}
    return [word in YES for word in words] if used <= YES | NO and not grades else None


def serial_numbers(cells: Sequence[str]) -> list[int] | None:
    """The numbers in 3, 1, 2 or in S3, S1, S2."""
    matches = [match for cell in cells if (match := _NUMBERED.fullmatch(cell))]
    wordings = {(match[1].casefold(), match[3].casefold()) for match in matches}
    worded = {wording for wording in wordings if any(wording)}
    signed = any(before in ("-", "\u2212") for before, _ in worded)
    if len(matches) < len(cells) or len(worded) > 1 or signed:
        return None
    return [int(match[2]) for match in matches]


def is_run(numbers: Sequence[int] | None) -> bool:
    """Whether these are consecutive numbers, in any order."""
    return bool(
        numbers and sorted(numbers) == list(range(min(numbers), min(numbers) + len(numbers)))
    )


def go_round(degrees: Floats | None) -> bool:
    """Whether these could be different places all around a circle."""
    if degrees is None or len(degrees) < 3 or np.abs(degrees).max() > 360:
        return False
    places = np.sort(degrees % 360)
    gaps = np.diff(places, append=places[0] + 360)
    return bool(gaps.min() > 0 and gaps.max() <= min(200, 3 * 360 / len(places)))
