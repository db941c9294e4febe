"""Cells are text. These kinds of text remember more than they show."""

from collections.abc import Iterator, Sequence
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Any, overload

from ..models.arrays import Floats

LEADING_CELLS = 3  # of a long row stay text, as they may be labels such as 007
LONG_ROW = 64


class StoredNumber(str):
    """A number that was not typed as text, so that its point is always a decimal point."""

    __slots__ = ()


class Uncalculated(StoredNumber):
    """The 0 that a program stored for a formula that it could not work out."""

    address = ""


class Given(str):
    """A label that a Python caller gave as some other object, such as a date."""

    value: Any = None


class GivenNumber(StoredNumber, Given):
    """A number from a Python caller, which may be a label or a measure."""


def stored(number: float) -> StoredNumber:
    return StoredNumber(repr(number).removesuffix(".0"))


def on_the_clock(time: timedelta) -> str:
    minutes, seconds = divmod(time.total_seconds(), 60)
    return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")


def given(value: Any) -> Given:
    if isinstance(value, int | float) and not isinstance(value, bool):
        cell: Given = GivenNumber(stored(value))
    elif isinstance(value, Decimal | Fraction):
        cell = GivenNumber(stored(float(value)))
    else:
        cell = Given(on_the_clock(value) if isinstance(value, timedelta) else str(value).strip())
    cell.value = value
    return cell


def own(label: str) -> Any:
    """The label as its user gave it."""
    return label.value if isinstance(label, Given) else str(label)


class LongRow(Sequence[str]):
    """A few cells of text, and then many numbers, which become text only when asked for."""

    def __init__(self, leading: list[str], numbers: Floats) -> None:
        self.leading, self.numbers = leading, numbers

    def __len__(self) -> int:
        return len(self.leading) + len(self.numbers)

    def __iter__(self) -> Iterator[str]:
        yield from self.leading
        yield from map(stored, map(float, self.numbers))

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> list[str]: ...
    def __getitem__(self, index: int | slice) -> str | list[str]:
        place = range(len(self))[index]
        if isinstance(place, range):
            return [self[each] for each in place]
        beyond = place - len(self.leading)
        return self.leading[place] if beyond < 0 else stored(float(self.numbers[beyond]))
