"""Edge lists: two names a row, and perhaps a weight."""

import re
import unicodedata
from dataclasses import replace
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ..models import limits
from ..models.arrays import Floats
from .columns import is_identifier
from .contents import is_date
from .ends import WEIGHT, end_columns
from .grid import Row, quoted, some
from .header import DOUBTFUL_HEADER, may_be_numbered_header
from .numerals import reading
from .square_layout import MISSING_CELLS
from .table import Table

_NO_NUMBER = re.compile(r"n/?a|nan|null|inf|#.*[!?]|#n/a", re.IGNORECASE)
_NO_WEIGHT = re.compile(r"(.* )?(year|date|timestamp|time stamp|datetime|created|updated)( .*)?")


class Edges(NamedTuple):
    """`matrix` holds each row of the file once, in the direction given."""

    labels: list[str]
    matrix: "sparse.coo_array[np.float64, tuple[int, int]]"
    weight_column: int | None
    unused: list[str]
    rows: list[Row]  # of the entries


def edges_of(table: Table, column: Any = None, unweighted: bool = False) -> Edges:
    """`column` names the weights, where more than one column could hold them."""
    if (
        may_be_numbered_header(table.grid, table.headings, table.rows)
        and table.grid.delimiter == ","
    ):
        doubt = DOUBTFUL_HEADER.partition(";")[0]
        table.grid.note(
            f"line {table.rows[0].line} {doubt}; it is read as an edge unless you pass --header yes"
        )
    ends = end_columns(table)
    weight = None if unweighted else _weight_column(table, ends, column)
    unused = table.names_of_unused([c for c in table.columns if c not in (*ends, weight)])
    if weight is not None:
        table = _without_blank_items(table, ends, weight)
    starts, finishes = (_names(table, end) for end in ends)
    labels = list(dict.fromkeys(chain(table.grid.items, *zip(starts, finishes, strict=True))))
    limits.require_at_most(f"{table.grid.path} (items)", len(labels), limits.MAX_POSITIONS)
    if all(label.isdecimal() and len(label) < 100 for label in labels):
        labels.sort(key=int)
    _note_lookalikes(table, labels)
    index = {label: position for position, label in enumerate(labels)}
    weights: Floats = np.ones(len(starts)) if weight is None else table.numbers(weight)
    places = tuple(np.array([index[name] for name in names]) for names in (starts, finishes))
    matrix = sparse.coo_array((weights, (places[0], places[1])), (len(labels), len(labels)))
    return Edges(labels, matrix, weight, unused, table.rows)


def _without_blank_items(table: Table, ends: tuple[int, int], weight: int) -> Table:
    """In a stacked table of correlations, a constant variable has no value in any of its rows."""
    blank = [row for row in table.rows if row.cell(weight) in MISSING_CELLS]
    absent = {row.cell(ends[0]) for row in blank} & {row.cell(ends[1]) for row in blank}
    for row in table.rows if absent else ():
        start, end = map(row.cell, ends)
        if start != end and row.cell(weight) not in MISSING_CELLS:
            absent -= {start, end}
    kept = [row for row in table.rows if absent.isdisjoint(map(row.cell, ends))] if absent else []
    if not kept:
        return table
    table.grid.note(f"left out {some(sorted(map(quoted, absent)))}, for lack of any value")
    return replace(table, rows=kept)


def _names(table: Table, column: int) -> list[str]:
    names = table.text(column)
    for row, name in zip(table.rows, names, strict=True):
        if not name or (column in table.numeric and _NO_NUMBER.fullmatch(name)):
            raise table.grid.error(row, "expected the names of two items")
    if column not in table.numeric or table.grid.items:
        return names
    return [name if name.isascii() and name.isdecimal() else _as_whole(name) for name in names]


def _as_whole(name: str) -> str:
    """Some programs write item 7 as 7.0."""
    values, unit = reading(name)
    whole = {f"{value:.0f}" for value in values.values() if value.is_integer() and not unit}
    return whole.pop() if len(whole) == 1 and not reading(name).ambiguous else name


def _note_lookalikes(table: Table, labels: list[str]) -> None:
    seen: dict[str, str] = {}
    for label in labels:
        key = unicodedata.normalize("NFKC", label).casefold().rstrip(".,")
        if (other := seen.setdefault(key, label)) != label:
            table.grid.note(f"{quoted(other)} and {quoted(label)} count as different items")
            return


def _weight_column(table: Table, ends: tuple[int, int], wanted: Any) -> int | None:
    if wanted is not None:
        return table.find(wanted, "--column")
    others = [column for column in table.columns if column not in ends]
    named = [c for c in others if WEIGHT.fullmatch(table.key(c))]
    candidates = named or [c for c in others if _could_weigh(table, c, c > max(ends))]
    if len(candidates) > 1:
        raise table.error(
            f"columns {table.titles(candidates)} could each hold the weights; "
            "pick one with --column"
        )
    return candidates[0] if candidates else None


def _could_weigh(table: Table, column: int, after_the_ends: bool) -> bool:
    key = table.key(column)
    if not after_the_ends and (table.identifies(column) or (any(table.headings) and not key)):
        return False
    if _NO_WEIGHT.fullmatch(key) or (key and is_identifier(table, column)):
        return False
    cells = table.text(column)
    return any(re.match(r"\W{0,2}\d", cell) for cell in cells) and not is_date(cells[0])
