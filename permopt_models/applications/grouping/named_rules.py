"""The rules that --apart and --together state: by names, or by a column of marks or of names."""

from collections.abc import Iterable, Iterator
from typing import Any

from ...errors import InputError
from ...tables.grid import quoted
from ...tables.names import columns_headed, find_item, names_in
from ...tables.table import Table
from .rules import Rule


def rules_of(labels: list[str], apart: Any, together: Any, table: Table | None) -> list[Rule]:
    """Each option is "A,B", a list of names, a column's heading, or a list of those."""
    rules = []
    for flag, option in (("--apart", apart), ("--together", together)):
        for entry in _entries(option, labels):
            column = None if table is None else _column(table, entry)
            if table is not None and column is not None:
                sets = _partners_in(table, column, labels) or _alike_in(table, column, flag)
            else:
                sets = [_named(entry, labels, flag)]
            rules += [Rule(flag.removeprefix("--"), members) for members in sets]
    return rules


def rule_columns(table: Table, *options: Any) -> Iterator[int]:
    for option in options:
        for entry in [option] if isinstance(option, str) else option if _is_list(option) else ():
            if (column := _column(table, entry)) is not None:
                yield column


def _is_list(option: Any) -> bool:
    return isinstance(option, Iterable) and not isinstance(option, str)


def _entries(option: Any, labels: list[str]) -> list[Any]:
    if not _is_list(option):
        return [] if option is None else [option]
    entries, known = list(option), {label.casefold() for label in labels}
    are_names = all(not _is_list(entry) and str(entry).casefold() in known for entry in entries)
    return [entries] if are_names and len(entries) > 1 else entries


def _column(table: Table, entry: Any) -> int | None:
    named = isinstance(entry, str) and columns_headed(table.headings, entry)
    exact = isinstance(entry, str) and ("," not in entry or entry in table.headings)
    return table.find(entry, "--apart or --together") if named and exact else None


def _partners_in(table: Table, column: int, labels: list[str]) -> list[list[int]]:
    """Each item with each that its cell names, if the column holds only other items' names."""
    known = {label.casefold(): item for item, label in enumerate(labels)}
    pairs = [
        (item, known.get(name.casefold(), item))
        for item, cell in enumerate(table.text(column))
        for name in names_in(cell, known)
    ]
    if column not in table.worded or any(item == other for item, other in pairs):
        return []
    return [list(pair) for pair in dict.fromkeys(tuple(sorted(pair)) for pair in pairs)]


def _alike_in(table: Table, column: int, flag: str) -> list[list[int]]:
    alike: dict[str, list[int]] = {}
    for item, cell in enumerate(table.text(column)):
        if cell:
            alike.setdefault(cell.casefold(), []).append(item)
    sets = [members for members in alike.values() if len(members) > 1]
    if not sets:
        raise InputError(
            f"{flag}: no two items are alike in column {table.title(column)}; "
            "give the items of one rule the same mark"
        )
    return sets


def _named(entry: Any, labels: list[str], flag: str) -> list[int]:
    names = [str(name).strip() for name in entry] if _is_list(entry) else _split(str(entry), labels)
    members = list(dict.fromkeys(find_item(labels, name, flag) for name in names))
    if len(members) < 2:
        raise InputError(f"{flag}: expected two or more items, as in A,B; got {quoted(str(entry))}")
    return members


def _split(text: str, labels: list[str]) -> list[str]:
    """At the commas that are not part of a name."""
    parts, names, known = text.split(","), [], {label.casefold() for label in labels}
    while parts:
        joined = [",".join(parts[:count]).strip() for count in range(1, min(len(parts), 5) + 1)]
        count = max((n for n, name in enumerate(joined, 1) if name.casefold() in known), default=1)
        names.append(joined[count - 1])
        del parts[:count]
    return [name for name in names if name]
