"""The one way to state a rule on classes of items: COLUMN, COLUMN=CLASS, or COLUMN=CLASS:MIN-MAX.

In Python it may also be a mapping, as in {"kind": {"rare": 2, "common": (1, 3)}} or {"sex": "F"}.
"""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError
from ...models import limits
from ...tables.cells import given
from ...tables.columns import Columns
from ...tables.grid import quoted
from ...tables.names import columns_headed, listed
from .classes import BLANK, Category, category_in

EVERY_CLASS = "*"
MOST_CLASSES = 1000  # each becomes a row, or a column, of a model
_COUNT = re.compile(r"\s*(\d{1,9})?\s*(?:([-\u2013])\s*(\d{1,9})?)?\s*")


class Span(NamedTuple):
    least: int
    most: float  # whole, or infinite

    def __str__(self) -> str:
        most = "" if math.isinf(self.most) else self.most
        return str(self.least) if self.least == most else f"{self.least}-{most}"


class ClassRule(NamedTuple):
    column: str
    name: str
    members: NDArray[np.bool_]
    span: Span | None  # how many of them, if that was stated

    @property
    def subject(self) -> str:
        return f"{self.column}={self.name}"


def columns_in(option: Any) -> list[str]:
    """The headings that an option mentions, before there is a table to find them in."""
    entries = list(option) if isinstance(option, Mapping) else _entries(option)
    return [str(entry).partition("=")[0] for entry in entries]


def class_rules(option: Any, flag: str, columns: Columns, counts: bool) -> list[ClassRule]:
    """`counts` allows a span. Without it, a column stands for all its classes but the blank one."""
    rules, categories = [], dict[int, Category]()
    for heading, wanted in _statements(option, columns.table.headings):
        column = columns.take(columns.table.find(heading, flag), "rules")
        if column not in categories:
            categories[column] = category_in(columns.table, column)
            limits.require_at_most(
                f"{flag} (classes)", len(categories[column].classes), MOST_CLASSES
            )
        category = categories[column]
        for name, count in _classes(wanted, category):
            if count is not None and not counts:
                raise InputError(f"{flag}: takes a class, and no count; got {count!r}")
            span = None if count is None else _span(count, flag)
            every = [n for n, each in enumerate(category.classes) if counts or each != BLANK]
            is_every = name == EVERY_CLASS and name not in category.classes
            for number in every if is_every else [category.find(name, flag)]:
                members = category.holds[number]
                rules.append(ClassRule(category.name, category.classes[number], members, span))
    return rules


def _entries(option: Any) -> list[Any]:
    several = isinstance(option, Iterable) and not isinstance(option, str)
    return list(option) if several else [option] * (option is not None)


def _statements(option: Any, headings: list[str]) -> Iterator[tuple[Any, Any]]:
    """Each column, with what is said of it."""
    if isinstance(option, Mapping):
        yield from option.items()
        return
    for entry in map(str, _entries(option)):
        if entry in headings or "=" not in entry:
            yield from ((heading, None) for heading in listed(entry, headings))
            continue
        marks = [mark.start() for mark in re.finditer("=", entry)]
        at = next((at for at in marks if entry[:at] in headings), marks[0])
        wanted = entry[at + 1 :]
        for further in re.finditer(r",(?=([^,=]+)=)", wanted):
            if columns_headed(headings, further[1]):
                yield entry[:at].strip(), wanted[: further.start()]
                yield from _statements(wanted[further.end() :], headings)
                break
        else:
            yield entry[:at].strip(), wanted


def _classes(wanted: Any, category: Category) -> Iterator[tuple[str, Any]]:
    """Each class, with its count or None."""
    if wanted is None:
        yield EVERY_CLASS, None
    elif hasattr(wanted, "items"):  # a dict or a Series
        yield from ((given(name), count) for name, count in wanted.items())
    elif not isinstance(wanted, str):
        yield from ((given(name), None) for name in _entries(wanted))
    else:
        known = {name.casefold() for name in category.classes}
        is_one = known & {wanted.strip().casefold(), wanted.rpartition(":")[0].strip().casefold()}
        for part in map(str.strip, [wanted] if is_one else wanted.split(",")):
            name, colon, count = part.rpartition(":")
            has_count = colon and part.casefold() not in known
            yield (name.strip(), count) if has_count else (part, None)


def _span(count: Any, flag: str) -> Span:
    ends = ["" if end is None else str(end) for end in _entries(count)]
    match = _COUNT.fullmatch(text := "-".join(ends))
    is_negative = not isinstance(count, str) and any(end.startswith("-") for end in ends)
    if match and (match[1] or match[3]) and not is_negative:
        least = int(match[1] or 0)
        most = int(match[3]) if match[3] else math.inf if match[2] else least
        if least <= most:
            return Span(least, most)
    raise InputError(f"{flag}: expected a count such as 2, 1-3, 2- or 0-3; got {quoted(text)}")
