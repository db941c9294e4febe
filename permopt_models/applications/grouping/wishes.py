"""Columns in which each item names others that it wants to be with, or to avoid."""

import difflib
import re
import unicodedata
from collections.abc import Iterator

import numpy as np
from scipy import sparse

from ...tables.columns import Columns
from ...tables.contents import MISSING_CELLS
from ...tables.doubts import Choice
from ...tables.ends import end_columns, partner_columns
from ...tables.grid import quoted
from ...tables.names import names_in
from ...tables.table import Table
from .likings import Likings

WISHES, AVOIDS = "wishes", "avoids"
_NOBODY = re.compile(r"n/?a|none|no|no ?(one|body|preference)|any ?(one|body)?|\W*", re.IGNORECASE)
SEVERAL = -1  # in place of the item, for a name that several have


def likings_in(
    columns: Columns, labels: list[str], named: dict[str, list[int]]
) -> dict[str, Likings]:
    """A wish counts 1, and an avoidance -1. `named` has the columns of each."""
    table, used = columns.table, [column for each in named.values() for column in each]
    if not used:
        return {}
    known = _names_in_use(columns, labels, used)
    likings, n = {}, len(labels)
    for goal, its_columns in ((goal, each) for goal, each in named.items() if each):
        pairs = sorted({pair for column in its_columns for pair in _pairs(table, column, known)})
        for item in [one for one, other in pairs if one == other][:1]:
            table.grid.note(f"{quoted(labels[item])} names itself, which counts for nothing")
        ends = np.array([pair for pair in pairs if pair[0] != pair[1]], np.int64).reshape(-1, 2).T
        values = np.full(ends.shape[1], 1.0 if goal == WISHES else -1.0)
        given = sparse.csr_array((values, (ends[0], ends[1])), (n, n))
        likings[goal] = Likings(sparse.csr_array(given + given.T), False, table.titles(its_columns))
    return likings


def wishes_and_avoids(table: Table) -> list[Choice]:
    """For columns of names under two kinds of heading: the first kind may be wishes."""
    kinds: dict[str, list[str]] = {}
    for column in partner_columns(table, end_columns(table)[0]):
        kinds.setdefault(re.sub(r"[\d\s]", "", table.key(column)), []).append(table.option(column))
    if len(kinds) != 2:
        return []
    wishes, avoids = (",".join(each) for each in kinds.values())
    return [
        Choice(f"wishes in {wishes} and avoidances in {avoids}", {WISHES: wishes, AVOIDS: avoids})
    ]


def items_by_name(names: list[str]) -> dict[str, int]:
    known: dict[str, int] = {}
    for item, name in enumerate(map(name_key, names)):
        known[name] = SEVERAL if name in known else item
    return known


def name_key(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split()).removesuffix(".0")


def _names_in_use(columns: Columns, labels: list[str], used: list[int]) -> dict[str, int]:
    """The items' own, unless the wishes go by another column, such as one of ids."""
    table = columns.table
    wanted = {
        name_key(name) for c in used for cell in set(table.text(c)) for name in names_in(cell)
    }
    known = items_by_name(labels)
    if 2 * len(wanted & known.keys()) < len(wanted):
        for column in columns.free:
            others = items_by_name(table.text(column))
            if len(others) == len(labels) and 2 * len(wanted & others.keys()) >= len(wanted):
                columns.take(column, "names in wishes")
                return others
    return known


def _pairs(table: Table, column: int, known: dict[str, int]) -> Iterator[tuple[int, int]]:
    for item, row in enumerate(table.rows):
        cell = row.cell(column)
        for name in _listed_in(cell, known) if cell not in MISSING_CELLS else ():
            other = known.get(name_key(name))
            if other is not None and other != SEVERAL:
                yield item, other
            elif other == SEVERAL or not _NOBODY.fullmatch(name):
                problem = _unknown(name, known)
                raise table.grid.error(row, f"in column {table.title(column)}, {problem}")


def _unknown(name: str, known: dict[str, int]) -> str:
    if name_key(name) in known:
        return f"several items are named {quoted(name)}"
    near = difflib.get_close_matches(name_key(name), known, 1)
    return f"no item is named {quoted(name)}" + "".join(f"; is it {quoted(n)}?" for n in near)


def _listed_in(cell: str, known: dict[str, int]) -> Iterator[str]:
    """Also from a list as Python prints it, and from names that only blanks part."""
    if name_key(cell) in known or _NOBODY.fullmatch(cell):
        yield from filter(None, [cell])
        return
    for name in names_in(cell):
        name = name if name_key(name) in known else name.strip("[](){}'\". ")
        words = name.split()
        are_names = name_key(name) not in known and all(name_key(w) in known for w in words)
        yield from words if are_names else [name]
