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
from .columns import Columns
from .contents import MISSING_CELLS, has_digits
from .doubts import Choice, Doubt, narrowed
from .ends import end_columns, partner_columns
from .grid import Row, quoted, some
from .headings import WEIGHT
from .identifiers import Nature, nature_of
from .kinds import DATE, DURATION
from .names import names_in
from .numerals import numeral
from .table import Table

_NO_NUMBER = re.compile(r"n/?a|nan|null|inf|#.*[!?]|#n/a", re.IGNORECASE)
_NO_WEIGHT = re.compile(r"(.* )?(year|date|timestamp|time stamp|datetime|created|updated)( .*)?")


class Edges(NamedTuple):
    """`matrix` holds each row of the file once, in the direction given."""

    labels: list[str]
    matrix: "sparse.coo_array[np.float64, tuple[int, int]]"
    weight_column: int | None
    columns: Columns
    rows: list[Row]  # of the entries


def edges_of(
    table: Table, column: Any = None, unweighted: bool = False, is_stated: bool = False
) -> Edges:
    """`column` names the weights. Once the layout `is_stated`, every column of partners counts."""
    columns = Columns(table)
    weight = None if unweighted else columns.named(column, "--column", "weights")
    hidden = table.grid.hidden_columns.union(columns.roles)
    start, end = end_columns(replace(table, grid=replace(table.grid, hidden_columns=hidden)))
    partners = partner_columns(table, start)
    if end not in partners:
        partners = []
    for each in (start, end, *partners):
        columns.take(each, "ends")
    if weight is None and not unweighted:
        weight = _weight_column(columns, max(start, end))
    if partners and weight is None:
        _require_one_meaning(table, partners, is_stated)
        items, rows, starts, finishes = _wishes(table, start, partners)
    else:
        columns.roles = {c: role for c, role in columns.roles.items() if c in (start, end, weight)}
        if weight is not None:
            table = _without_blank_items(table, (start, end), weight)
        items, rows = list(table.grid.items), table.rows
        starts, finishes = item_names(table, start), item_names(table, end)
    labels = list(
        dict.fromkeys(chain(table.grid.items, *zip(starts, finishes, strict=True), items))
    )
    limits.require_at_most(f"{table.grid.path} (items)", len(labels), limits.MAX_POSITIONS)
    if all(label.isdecimal() and len(label) < 100 for label in labels):
        labels.sort(key=int)
    note_lookalikes(table, labels)
    index = {label: position for position, label in enumerate(labels)}
    weights: Floats = np.ones(len(starts)) if weight is None else table.numbers(weight)
    places = tuple(np.array([index[name] for name in names]) for names in (starts, finishes))
    matrix = sparse.coo_array((weights, (places[0], places[1])), (len(labels), len(labels)))
    return Edges(labels, matrix, weight, columns, rows)


def _wishes(
    table: Table, names: int, partners: list[int]
) -> tuple[list[str], list[Row], list[str], list[str]]:
    """The items, and the row and the two ends of each edge, where each row names any others."""
    items = item_names(table, names)
    known = {item.casefold(): item for item in items}
    edges = [
        (row, item, known.get(name.casefold(), name))
        for row, item in zip(table.rows, items, strict=True)
        for column in partners
        for name in names_in(row.cell(column), known)
        if name not in MISSING_CELLS
    ]
    strangers = [quoted(name) for *_, name in edges if name.casefold() not in known]
    if strangers and len(edges) != len(items):
        table.grid.note(f"{some(strangers)} has no row, but counts as an item")
    return items, [e[0] for e in edges], [e[1] for e in edges], [e[2] for e in edges]


def _require_one_meaning(table: Table, partners: list[int], is_stated: bool) -> None:
    """Friend 1 and Friend 2 mean the same. Under other headings, some may be names to avoid."""
    kinds: dict[str, list[int]] = {}
    for column in partners:
        kinds.setdefault(re.sub(r"[\d\s]+(st|nd|rd|th)?", "", table.key(column)), []).append(column)
    if len(kinds) > 1 and not is_stated:
        choices = [
            Choice(
                f"links to those in {table.titles(kept)}",
                {"ignore": [table.option(c) for c in partners if c not in kept]},
            )
            for kept in kinds.values()
        ]
        raise Doubt(
            f"{table.grid.path}: columns {table.titles(partners)} name other rows, but may not all "
            "mean the same; leave some out with --ignore, or pass --layout edges",
            [*choices, Choice("links to those in all of them", {"layout": "edges"})],
        )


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


def item_names(table: Table, column: int) -> list[str]:
    names = table.text(column)
    for row, name in zip(table.rows, names, strict=True):
        if not name or (column in table.numeric and _NO_NUMBER.fullmatch(name)):
            raise table.grid.error(row, "expected the names of two items")
    if column not in table.numeric or table.grid.items:
        return names
    return [name if name.isascii() and name.isdecimal() else _as_whole(name) for name in names]


def _as_whole(name: str) -> str:
    """Some programs write item 7 as 7.0."""
    values, unit = numeral(name)
    whole = {f"{value:.0f}" for value in values.values() if value.is_integer() and not unit}
    return whole.pop() if len(whole) == 1 and not numeral(name).ambiguous else name


def note_lookalikes(table: Table, labels: list[str]) -> None:
    seen: dict[str, str] = {}
    for label in labels:
        key = unicodedata.normalize("NFKC", label).casefold().rstrip(".,")
        if (other := seen.setdefault(key, label)) != label:
            table.grid.note(f"{quoted(other)} and {quoted(label)} count as different items")
            return


def _weight_column(columns: Columns, last_end: int) -> int | None:
    table = columns.table
    if named := columns.headed(WEIGHT):
        return columns.choose(named, "weights", "column")
    # Numbers that cannot be read must get an error, and not leave the edges without weights.
    natures = {
        c: nature_of(table, c)
        for c in columns.free
        if has_digits(table.text(c)) and table.kinds[c] != DATE
        if not _NO_WEIGHT.fullmatch(table.key(c))
        and (table.key(c) or not table.header or c > last_end)
    }
    candidates = narrowed(
        (c for c, nature in natures.items() if nature is not Nature.IDENTIFIER),
        lambda c: natures[c] is not Nature.COUNTER,
        lambda c: c in table.numeric,
        lambda c: table.kinds[c] != DURATION,
    )
    for only in candidates if len(candidates) == 1 and not table.grid.in_memory else ():
        if table.header and natures[only] is not Nature.MEASURE:
            choice = columns.choice([only], "weights", "column")
            raise columns.doubt(only, "could number the edges", "name it with --column", choice)
    return columns.choose(candidates, "weights", "column")
