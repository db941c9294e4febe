"""Earlier groupings, whose partners must not meet again."""

import re
from collections.abc import Iterable, Iterator
from os import PathLike
from pathlib import Path
from typing import Any

from ...errors import InputError
from ...tables.cells import given
from ...tables.contents import MISSING_CELLS
from ...tables.grid import TOP_ROWS, Grid, Row, quoted, some
from ...tables.headings import heading_key
from ...tables.names import names_in
from ...tables.opening import is_path
from ...tables.source import Source
from ...text.files import held
from ..common.answer import Answer
from .rules import EARLIER, Rule
from .wishes import SEVERAL, items_by_name, name_key

_ROUND = re.compile(r"(.* )?(group|team|table|round|week|session|room|pair)( ?\d+| no| number)?")
_TOTALS = re.compile(r"\d+ in all")  # in the sheet that `group` writes
_FILE = re.compile(r"^-$|\.(csv|tsv|txt|xlsx?|ods)$", re.IGNORECASE)
Known = dict[str, int]


def earlier_rules(items: Source, earlier: Any, labels: list[str]) -> list[Rule]:
    known, sets, strangers = items_by_name(labels), list[list[int]](), list[str]()
    for names in _groups_in(earlier, known):
        members = [known[name_key(name)] for name in names if name_key(name) in known]
        if SEVERAL in members:
            twice = next(name for name in names if known.get(name_key(name)) == SEVERAL)
            raise InputError(f"--earlier: several items are named {quoted(twice)}")
        strangers += [quoted(name) for name in names if name_key(name) not in known]
        sets.append(sorted(set(members)))
    if strangers and not any(sets):
        raise InputError(f"--earlier: names none of the items, but {some(strangers[:3])}")
    if strangers:
        items.note(f"has no {some([*dict.fromkeys(strangers)], 6)} of the earlier groups")
    return [Rule(EARLIER, [*members]) for members in dict.fromkeys(map(tuple, sets)) if members[1:]]


def files_in(earlier: Any) -> list[Any]:
    return [each for each in (earlier if _is_list(earlier) else [earlier]) if is_path(each)]


def _groups_in(earlier: Any, known: Known) -> Iterator[list[str]]:
    """From a table, an answer, a list of names, or any list of those."""
    if isinstance(earlier, Answer):
        yield from _groups_in(earlier.groups, known)
    elif not _is_list(earlier) and earlier is not None:
        grid = Source(held(earlier), called="earlier").grid(lone="names")
        yield from _groups_of_table(grid, known)
    elif entries := [] if earlier is None else list(earlier):
        if all(_is_name(each, known) for each in entries):
            yield [given(each) for each in entries]
        else:
            yield from (group for each in entries for group in _groups_in(each, known))


def _is_list(option: Any) -> bool:
    return isinstance(option, Iterable) and not (isinstance(option, str) or hasattr(option, "keys"))


def _is_name(entry: Any, known: Known) -> bool:
    if not isinstance(entry, str):
        return not isinstance(entry, Iterable | Answer | PathLike)
    return name_key(entry) in known or not (_FILE.search(entry) or Path(entry[:255]).is_file())


def _groups_of_table(grid: Grid, known: Known) -> list[list[str]]:
    """Each row is an item with its group in each round, or else a group with its members."""
    header, rows = _parts(grid, known)
    width = max(len(row.cells) for row in rows)
    named = [_items_in((row.cell(column) for row in rows), known) for column in range(width)]
    rounds = [c for c in range(width) if header and _ROUND.fullmatch(heading_key(header.cell(c)))]
    holding = [c for c in range(width) if named[c] and c not in rounds]
    if not holding:
        raise InputError(f"--earlier: {grid.path} has no column of the items' names")
    names = max(holding, key=lambda column: len(named[column]))
    # Where items are numbered, a column of groups or of grades seems to name them too.
    is_numbered = all(map(str.isdecimal, named[names]))
    if rounds and (is_numbered or all(named[c] <= named[names] for c in holding)):
        holding = [names]
    others = [c for c in range(width) if c != names and any(row.cell(c) for row in rows)]
    if len(holding) > 1 or any(len(_items_in([row.cell(names)], known)) > 1 for row in rows):
        groups = [[n for c in holding for n in names_in(row.cell(c), known)] for row in rows]
        everyone = [name for members in groups for name in members]
        if not is_numbered or len(set(everyone)) == len(everyone):
            return [[name for name in each if name not in MISSING_CELLS] for each in groups]
    elif rounds or len(others) == 1:
        return _by_rounds(grid, rows, names, rounds or others)
    raise InputError(f"--earlier: {grid.path} needs a column headed 'group', or 'round 1'")


def _by_rounds(grid: Grid, rows: list[Row], names: int, columns: list[int]) -> list[list[str]]:
    """Each column is a round. If items have several rows, all columns together name a group."""
    rows = [row for row in rows if row.cell(names) and not _TOTALS.fullmatch(row.cell(names))]
    rows = [row for row in rows if any(row.cell(c) not in MISSING_CELLS for c in columns)]
    seen = dict[str, Row]()
    repeats = [row for row in rows if seen.setdefault(row.cell(names), row) is not row]
    if repeats and len(columns) == 1:
        raise grid.error(repeats[0], "gives an item a second group; add a column headed 'round'")
    members_of: dict[Any, list[str]] = {}
    for telling in [tuple(columns)] if repeats else [(column,) for column in columns]:
        for row in rows:
            if MISSING_CELLS.isdisjoint(cells := [row.cell(column) for column in telling]):
                key = telling, *map(name_key, cells)
                members_of.setdefault(key, []).append(row.cell(names))
    return list(members_of.values())


def _parts(grid: Grid, known: Known) -> tuple[Row | None, list[Row]]:
    """The header is a row of several cells that names no item, above all that do."""
    wide = [(at, row) for at, row in enumerate(grid.rows[:TOP_ROWS]) if len(row.filled) > 1]
    for at, row in wide[:1]:
        if (grid.in_memory or not _items_in(row.cells, known)) and grid.rows[at + 1 :]:
            return row, grid.rows[at + 1 :]
        return None, grid.rows[at:]
    return None, grid.rows


def _items_in(cells: Iterable[str], known: Known) -> set[str]:
    return {name_key(name) for cell in cells for name in names_in(cell, known)} & known.keys()
