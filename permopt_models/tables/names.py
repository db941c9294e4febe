"""Finds the columns and the items that a user names in an option."""

import re
from collections.abc import Container, Iterable, Sequence
from typing import Any

from ..errors import InputError
from .grid import quoted, some
from .headings import heading_key

_AND = r"[,\n|/]| [&+] | and "


def listed(option: Any, whole: Iterable[str] = ()) -> list[str]:
    """The names in "A,B", or in a list of such. One of the `whole` names may hold a comma."""
    if option is None:
        return []
    several = isinstance(option, Iterable) and not isinstance(option, str)
    entries, known = [str(entry) for entry in (option if several else [option])], set(whole)
    parts = ([entry] if entry in known else entry.split(",") for entry in entries)
    return [name.strip() for names in parts for name in names if name.strip()]


def names_in(cell: str, known: Container[str] = ()) -> list[str]:
    """Those that a cell lists, as in "Bo, Cy". `known` names, in lower case, are never split."""
    parts = (
        [cell] if cell.casefold() in known else re.split(r"[;\n]" if ";" in cell else _AND, cell)
    )
    return [name.strip() for name in parts if name.strip()]


def find_items(labels: Sequence[str], option: Any, flag: str, what: str = "item") -> list[int]:
    return [find_item(labels, name, flag, what) for name in listed(option, labels)]


def find_item(labels: Sequence[str], name: str, flag: str, what: str = "item") -> int:
    """By its exact name, or else in any case."""
    matches = [i for i, label in enumerate(labels) if label == name] or [
        i for i, label in enumerate(labels) if label.casefold() == name.casefold()
    ]
    if len(matches) != 1:
        problem = f"several {what}s are" if matches else f"no {what} is"
        first = some([quoted(label) for label in labels[:3]])
        raise InputError(f"{flag}: {problem} named {quoted(name)}; the names start {first}")
    return matches[0]


def columns_headed(headings: Sequence[str], wanted: str) -> list[int]:
    """The closest matches: exact, in any case, or without punctuation and unit."""
    if re.fullmatch(r"#\d+", wanted) and wanted not in headings:
        return []  # it counts columns, even among headings that are numbers
    for simplified in (str.strip, str.casefold, heading_key):
        key = simplified(wanted.strip())
        if matches := [c for c, each in enumerate(headings) if key and simplified(each) == key]:
            return matches
    return []


def column_numbered(wanted: str, width: int) -> int | None:
    """Users count columns from 1."""
    wanted = wanted.removeprefix("#")
    counts = wanted.isdecimal() and len(wanted) < 10 and 1 <= int(wanted) <= width
    return int(wanted) - 1 if counts else None
