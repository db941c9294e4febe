"""Which slot each blade is in."""

import re
from typing import Any

import numpy as np

from ...tables.columns import Columns
from ...tables.contents import (
    are_distinct,
    is_run,
    serial_numbers,
    values_of,
)
from ...tables.headings import all_words, heads_names
from ...tables.identifiers import Nature, nature_of
from ...tables.table import Table
from .angles import SLOT, could_be_angles, holds_degrees
from .masses import speaks_of_mass

_PLAIN_SLOT = re.compile(r"(current )?(slot|position|pos)( no| nr| number)?")
_NOW = re.compile(r"\b(current|present|now|actual|found|installed|ist)\b")
_OTHER_TIME = re.compile(r"\b(new|target|proposed|planned|next|previous|prev|last|former|soll)\b")
_NO_PLACE = re.compile(r".*\b(rank|ranking|order|sequence|seq|priority|batch|lot|box|bin)\b.*")


def take_slots(columns: Columns, rows: list[int]) -> int | None:
    """The column whose heading, and whose cells in these `rows`, speak of slots."""
    table = columns.table
    named = [
        c for c in columns.headed(SLOT) if not _OTHER_TIME.search(all_words(table.headings[c]))
    ]
    # A position that is the same for many blades, as root or tip, is not a slot.
    fitting = [c for c in named if _is_plain_slot(table, c) or _differ(table.only(rows).text(c))]
    fitting = [c for c in fitting if not holds_degrees(table, c, rows)]
    runs = [c for c in fitting if is_run(serial_numbers(table.only(rows).text(c)))]
    present = [c for c in runs if _NOW.search(all_words(table.headings[c]))]
    plain = [c for c in fitting if _PLAIN_SLOT.fullmatch(table.key(c))]
    candidates = present or plain or runs or [c for c in fitting if _could_count(table, c, rows)]
    if len({tuple(table.only(rows).text(c)) for c in candidates}) == 1:
        candidates = candidates[:1]
    return columns.choose(candidates, "slots", "slots")


def in_slot_order(
    columns: Columns, column: int | None, rows: list[int]
) -> tuple[list[Any], list[int]]:
    """The slots, and the row of the blade in each."""
    table = columns.table
    if column is None:
        return list(range(1, len(rows) + 1)), rows
    cells = table.only(rows).text(column)
    if all(len(cell) == 1 and cell.isalpha() for cell in cells) and are_distinct(cells):
        return sorted(map(str, cells)), sorted(rows, key=lambda row: table.rows[row].cell(column))
    for row, cell in zip(rows, cells, strict=True):
        if not cell:
            problem = (
                f"column {table.title(column)} gives no slot; write spare there if it has none"
            )
            raise table.grid.error(table.rows[row], problem)
    serials = serial_numbers(cells)
    if serials is None and column not in table.numeric:
        raise columns.doubt(column, "names slots, but not so that their order shows", "number them")
    numbers = np.array(serials) if serials else table.only(rows).numbers(column)
    order = np.argsort(numbers, kind="stable").tolist()
    first = int(numbers[order[0]])
    for slot, index in enumerate(order, first):
        if numbers[index] != slot:
            raise table.grid.error(
                table.rows[rows[index]],
                f"column {table.title(column)} must number the slots without gaps or repeats; "
                f"expected {slot}, got {numbers[index]:g} (give an empty slot a mass of 0)",
            )
    return list(range(first, first + len(rows))), [rows[index] for index in order]


def refuse_unnamed_places(columns: Columns, rows: list[int], slots: bool, angles: bool) -> None:
    """Stops at a column that looks like the `slots` or the `angles` which none other gave."""
    table = columns.table
    for column in columns.free if len(rows) > 3 else ():
        key, cells, name = table.key(column), table.only(rows).text(column), table.option(column)
        if _NO_PLACE.fullmatch(key) or _OTHER_TIME.search(key) or speaks_of_mass(key):
            continue
        if column in table.numeric and nature_of(table, column) is Nature.IDENTIFIER:
            continue
        serials = serial_numbers(cells) or []
        if is_run(serials) and min(serials) <= 1:
            names_them = column in table.worded and len(table.worded) == 1
            if slots and serials != sorted(serials) and not names_them and not heads_names(key):
                choice = columns.choice([column], "slots", "slots")
                seen = "could be each blade's slot"
                raise columns.doubt(column, seen, f"pass --slots {name}", choice)
        elif angles and len(table.numeric) > 1 and could_be_angles(values_of(cells)):
            choice = columns.choice([column], "angles", "angles")
            raise columns.doubt(
                column, "could be the slots' angles", f"pass --angles {name}", choice
            )


def _is_plain_slot(table: Table, column: int) -> bool:
    return column in table.numeric and bool(_PLAIN_SLOT.fullmatch(table.key(column)))


def _could_count(table: Table, column: int, rows: list[int]) -> bool:
    """Under a loose heading such as location, the cells may be shelves or millimetres."""
    cells = [cell for cell in table.only(rows).text(column) if cell]
    serials = serial_numbers([cell for cell in cells if re.fullmatch(r"\D*\d+", cell)])
    sure = re.search(r"\b(slot|position)\b", table.key(column)) and column not in table.numeric
    letters = all(len(cell) == 1 for cell in cells)
    return bool(sure or letters or (serials and max(serials) <= 2 * len(rows)))


def _differ(cells: list[str]) -> bool:
    return 2 * len(set(cells)) > len(cells)
