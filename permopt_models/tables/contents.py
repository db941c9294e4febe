"""What a column's cells show about it, whatever its heading says."""

import re
from collections.abc import Iterable, Sequence
from itertools import groupby

import numpy as np

from ..models.arrays import Floats
from .grid import stem
from .numerals import is_number, numeral

# With the words in which spreadsheets save true and false in their main languages.
_YES = "yes y x true t 1 1.0 ja j oui si sí sim * ✓ ✔ ☑ √ wahr vrai verdadero vero verdadeiro waar"
_NO = "no n - false f 0 0.0 nein non nee não na ☐ falsch faux falso onwaar"
YES = frozenset(f"{_YES} sant sand prawda tosi истина да".split())
NO = frozenset(["", *f"{_NO} falskt falsk fałsz epätosi ложь нет".split()])
BLANK_CELLS = frozenset({"", "-", "\u2013", "\u2014"})
MISSING_CELLS = BLANK_CELLS | {"NA", "NaN", "nan", "#DIV/0!", "#N/A"}
_NUMBERED = re.compile(r"(\D*?)\s*(\d{1,9})(?:[.,]0+)?\s*(\D*)")


def value_of(cell: str) -> float | None:
    """The cell's number, good enough to judge by where its decimal mark is in doubt."""
    return min(numeral(cell).values.values(), key=abs, default=None)


def values_of(cells: Sequence[str]) -> Floats | None:
    """None unless all are numbers."""
    values = [value_of(cell) for cell in cells]
    return None if None in values else np.array(values)


def are_whole(cells: Sequence[str]) -> bool:
    return all(
        cell.isdecimal() or any(value.is_integer() for value in numeral(cell).values.values())
        for cell in cells
    ) and not all(numeral(cell).ambiguous for cell in cells)


def has_digits(cells: Sequence[str]) -> bool:
    """Whether most cells were meant as numbers, even if they cannot be read, as (5) or 5 gr."""
    filled = [cell for cell in cells if cell]
    return 2 * sum(bool(re.match(r"\W{0,2}\d", cell)) for cell in filled) > len(filled)


def is_outlier(value: float, others: Sequence[float]) -> bool:
    """Whether it is farther from the others than they are from each other."""
    low, high = min(others, default=value), max(others, default=value)
    return len(others) > 2 and max(low - value, value - high) > high - low


def in_series(label: str, others: Iterable[str]) -> bool:
    """Whether it goes on with a series of names such as B1, B2 or A, B."""
    if len(label) == 1 and label.isalpha():
        return any(len(other) == 1 and abs(ord(other) - ord(label)) <= 2 for other in others)
    shared = stem(label)
    return shared is not None and not is_number(label) and shared in map(stem, others)


def breaks_series(label: str, others: Sequence[str]) -> bool:
    """Whether the others are all numbered, or lettered, or addresses, and this is not."""

    def form(name: str) -> str | None:
        return "@" if "@" in name else stem(name) and ("A" if name.isalpha() else "0")

    forms = set(map(form, others))
    return len(others) > 2 and len(forms) == 1 and None not in forms and form(label) not in forms


def has_classes(cells: Sequence[str]) -> bool:
    """Whether most cells are filled, with a few words that each come again."""
    filled = sum(map(bool, cells))
    classes = len({cell.casefold().removesuffix(".") for cell in cells})
    return 2 * filled > len(cells) and 2 <= classes <= (filled + 1) // 2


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


class Links:
    """How much two columns look like the ends of a graph's edges."""

    def __init__(self, starts: Sequence[str], ends: Sequence[str]) -> None:
        pairs = zip(starts, ends, strict=True)
        self.pairs = [(a.removesuffix(".0"), b.removesuffix(".0")) for a, b in pairs if a and b]
        self.distinct = set(self.pairs)
        first, second = ({pair[side] for pair in self.pairs} for side in (0, 1))
        self.nodes = first | second
        self.shared = len(first & second) / max(1, min(len(first), len(second)))
        self.loops = sum(start == end for start, end in self.pairs)

    @property
    def are_all(self) -> bool:
        """Whether every pair comes once, as in a square table that was stacked."""
        return len(self.pairs) == len(self.distinct) == len(self.nodes) ** 2 > 4

    @property
    def are_linked(self) -> bool:
        """Whether both draw on one set of names, but hardly ever on the same one in a row."""
        few_loops = 10 * self.loops <= len(self.pairs) or self.loops == len(self.nodes) > 2
        return self.shared > 0.25 and few_loops

    @property
    def form_a_graph(self) -> bool:
        """Whether no pair repeats or loops, and there are enough to join all the nodes."""
        simple = not self.loops and len(self.distinct) == len(self.pairs)
        return self.are_all or (simple and len(self.nodes) <= len(self.pairs) + 1)

    @property
    def are_listed_by_node(self) -> bool:
        """Whether each node in turn has its edges to later ones, as programs write them."""
        turns = [node for node, _ in groupby(start for start, _ in self.pairs)]
        turn_of = {node: turn for turn, node in enumerate(turns)}
        onward = all(turn_of.get(end, len(turns)) > turn_of[start] for start, end in self.distinct)
        return len(self.pairs) > 5 and len(turn_of) == len(turns) and onward and self.are_linked
