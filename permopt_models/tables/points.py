"""Which columns of a table are coordinates or values, and their numbers."""

import re
from dataclasses import replace
from itertools import takewhile
from typing import Any

import numpy as np

from ..models.arrays import Floats
from .block import numbers_in
from .cells import LongRow, StoredNumber
from .columns import Columns
from .contents import has_digits, value_of
from .grid import Row, quoted
from .headings import MEASURE
from .kinds import DATE
from .numerals import is_number
from .table import Table

MAX_POINTS = 5_000
_LATITUDE = re.compile(r"(.* )?(lat|latitude)( .*)?")
_LONGITUDE = re.compile(r"(.* )?(lon|lng|long|longitude)( .*)?")
_PLACE = r"coord|coordinate|pos|position|cent(er|re)"
_AXIS = f"(({_PLACE}) )?{{}}( ?({_PLACE}|k?m|mm|ft))?"
_ACROSS = re.compile(_AXIS.format("(x|east|easting)"))
_UP = re.compile(_AXIS.format("(y|north|northing)"))
_ABOVE = re.compile(_AXIS.format("(z|elevation|altitude)"))
_NEARLY_A_NUMBER = re.compile(r"-?\d+[.,]\d+ ?[^\W\d]\D*|\(?-?\d+([.,]\d+)?[)-]?")
_TWO_NUMBERS = re.compile(r"[\[(]?(-?\d+(?:\.\d+)?)(?:, ?|; ?)(-?\d+(?:\.\d+)?)[\])]?")


def take_measures(columns: Columns, wanted: Any, role: str) -> list[int]:
    """The columns of --columns, or else all measures."""
    table = columns.table
    if wanted is not None:
        axes = columns.all_named(wanted, "--columns", role)
    else:
        axes = columns.measures(role, "columns")
        _refuse_unreadable(columns, axes)
    if not axes:
        raise table.error(
            f"found no {role} among columns {table.titles(table.columns)}; name them with --columns"
        )
    columns.roles |= dict.fromkeys(axes, role)
    return axes


def measures_in(table: Table, axes: list[int]) -> Floats:
    if isinstance(table.rows[-1].cells, LongRow):
        return numbers_in(table.grid, table.rows, axes, lambda j: table.title(axes[j]))[0]
    return np.column_stack([table.numbers(column) for column in axes])  # each in its own unit


def place_columns(table: Table, among: list[int]) -> list[int]:
    """Those headed as a place on a map, if there are such."""
    return globe_columns(table, among) or _headed(table, among, _ACROSS, _UP, _ABOVE)


def globe_columns(table: Table, among: list[int]) -> list[int]:
    """The latitude and the longitude. Within a longer heading, the cells must bear them out."""
    found = _headed(table, among, _LATITUDE, _LONGITUDE)
    for column, most in zip(found, (90, 360), strict=False):
        if " " in table.key(column) and any(
            abs(value_of(x) or 0) > most for x in table.text(column)
        ):
            return []
    return found if len(set(found)) == 2 else []


def with_pairs_split(table: Table) -> Table:
    """A column of cells such as "52.52, 13.4" gets its two numbers as further columns."""
    for column in table.worded:
        pairs = list(takewhile(bool, map(_TWO_NUMBERS.fullmatch, table.text(column))))
        if len(pairs) == len(table.rows):
            name, kept = table.name(column), [c != column for c in range(len(table.headings))]
            rows = [
                Row(
                    row.line,
                    [*(row.cell(c) if keep else "" for c, keep in enumerate(kept)), *parts],
                )
                for row, pair in zip(table.rows, filter(None, pairs), strict=True)
                for parts in [map(StoredNumber, pair.groups())]
            ]
            headings = [heading * keep for heading, keep in zip(table.headings, kept, strict=True)]
            return replace(table, headings=[*headings, f"{name} 1", f"{name} 2"], rows=rows)
    return table


def _headed(table: Table, among: list[int], *names: re.Pattern[str]) -> list[int]:
    found = [[c for c in among if name.fullmatch(table.key(c))] for name in names]
    return [columns[0] for columns in found if columns] if all(found[:2]) else []


def _refuse_unreadable(columns: Columns, axes: list[int]) -> None:
    table = columns.table
    for column in (
        c for c in set(columns.free) - {*table.numeric, *axes} if table.kinds[c] != DATE
    ):
        cells = table.text(column)
        meant = MEASURE.fullmatch(table.key(column)) and has_digits(cells)
        if meant or all(map(_NEARLY_A_NUMBER.fullmatch, cells)):
            odd = quoted(next(cell for cell in cells if not is_number(cell)))
            raise columns.doubt(column, f"holds {odd}, which is no number", "write plain numbers")
