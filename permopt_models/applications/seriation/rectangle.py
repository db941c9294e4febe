"""A table whose rows and columns are both to be ordered, as graves by types or samples by genes."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...models import limits
from ...models.arrays import Floats
from ...models.row_tolerance import is_whole
from ...tables.block import numbers_in
from ...tables.columns import Columns
from ...tables.contents import BLANK_CELLS, are_distinct
from ...tables.doubts import Options
from ...tables.edges import edges_of
from ...tables.ends import end_columns
from ...tables.identifiers import Nature, nature_of
from ...tables.matrix import sums_up_rows
from ...tables.points import MAX_POINTS, measures_in, take_measures
from ...tables.table import Table
from ..common.options import refuse_options
from ..common.places import standardized
from .links import Links
from .model import closeness

_TOTAL = re.compile(r"(row |grand )?(totals?|sum)|all")
ROLES = ("names", "values", "ends", "weights")
MOST_STATED = 30  # columns, in the command of --explain
EMPTY_SHARE = 0.2  # of the cells, at least, in a table of finds


@dataclass(frozen=True)
class Rectangle:
    rows: list[str]
    columns: list[str]
    corner: str  # the heading of the rows' names
    values: Floats  # as given
    compared: Floats  # as the options ask
    ledger: Columns

    @property
    def options(self) -> Options:
        """Those that state how its table was read."""
        stated = self.ledger.stated(label="names", column="weights")
        few = len(self.columns) <= MOST_STATED
        return {"layout": "table"} | stated | (self.ledger.stated(columns="values") if few else {})

    @property
    def holds_finds(self) -> bool:
        """Whether cells say what is there and how much, so that two absences mean nothing."""
        marks = bool(np.isin(self.compared, (0, 1)).all())
        return marks or bool(
            self.compared.min() >= 0 and np.mean(self.compared == 0) >= EMPTY_SHARE
        )

    def links(self, of_columns: bool) -> Links:
        """What two rows have in common or, among measurements, how close they are."""
        from scipy.spatial.distance import pdist, squareform  # slow to import

        data = np.ascontiguousarray(self.compared.T if of_columns else self.compared)
        if not self.holds_finds:
            return Links.from_closeness(closeness(squareform(pdist(data))), data)
        totals = data.sum(axis=1)
        is_exact = is_whole(data).all() and is_whole(2 * totals.max() + 2)
        if is_exact:
            shared = (totals[:, None] + totals - squareform(pdist(data, "cityblock"))) / 2
        else:  # that difference of totals is quicker, but would round small finds away
            shared = np.zeros((len(data), len(data)))
            for row, finds in enumerate(data):
                held = np.flatnonzero(finds)
                shared[row, :row] = np.minimum(data[:row, held], finds[held]).sum(axis=1)
            shared += shared.T
        np.fill_diagonal(shared, 0)
        return Links(shared, cells=None if is_exact else data)


def rectangle_of(
    table: Table, column: Any, wanted: Any, label: Any, standardize: bool, unweighted: bool
) -> Rectangle:
    if _is_long(table):
        refuse_options("a list of rows and columns", columns=wanted, label=label)
        rows, columns, corner, values, ledger = _pivoted(table, column)
    else:
        refuse_options("a table of rows by columns; --columns picks some", column=column)
        rows, columns, corner, values, ledger = _as_it_stands(table, wanted, label)
    for what, labels in (("rows", rows), ("columns", columns)):
        limits.require_at_most(f"{table.grid.path} ({what})", len(labels), MAX_POINTS)
    compared = (values != 0).astype(np.float64) if unweighted else values
    return Rectangle(
        rows, columns, corner, values, standardized(compared) if standardize else compared, ledger
    )


Parts = tuple[list[str], list[str], str, Floats, Columns]


def _as_it_stands(table: Table, wanted: Any, label: Any) -> Parts:
    ledger = Columns(table)
    ledger.all_named(label, "--label", "names")
    margins = _margins(ledger) if wanted is None and not table.grid.in_memory else []
    ledger.roles |= dict.fromkeys(margins, "margins")
    axes = take_measures(ledger, wanted, "values")
    for column in margins:
        del ledger.roles[column]
    if len(axes) < 2:
        raise table.error(
            f"has numbers only in column {table.titles(axes)}; expected a square table, "
            "an edge list with two names a row, or a table with several columns of numbers"
        )
    rows = ledger.take_names(label)
    corner = next((table.headings[c] for c, role in ledger.roles.items() if role == "names"), "")
    numbers = table.grid.numbered(len(axes))
    columns = [table.headings[c] or number for c, number in zip(axes, numbers, strict=True)]
    return rows, columns, corner, _values(table, axes), ledger


def _margins(ledger: Columns) -> list[int]:
    """The columns at the end that sum up each row."""
    table, margins = ledger.table, ledger.headed(_TOTAL)
    numbers = [c for c in ledger.free if c in table.numeric and c not in margins]
    numbers = [c for c in numbers if c not in numbers[-2:] or nature_of(table, c) is Nature.MEASURE]
    for count in (2, 1):
        for parts in (numbers[:-count], numbers[1:-count]):  # the first may number the rows
            if all(sums_up_rows(table.rows, parts, column) for column in numbers[-count:]):
                return margins + numbers[-count:]
    return margins


def _values(table: Table, axes: list[int]) -> Floats:
    """A blank is 0 where no 0 is written and nothing is negative. Elsewhere it is a gap."""
    values, blank = numbers_in(
        table.grid, table.rows, axes, lambda j: table.title(axes[j]), BLANK_CELLS
    )
    if not blank.any() or (values[~blank].min() > 0 and blank.mean() >= EMPTY_SHARE):
        return values
    return measures_in(table, axes)  # which names the first gap


def _is_long(table: Table) -> bool:
    """Whether each row gives one cell: a row's name, a column's name and perhaps a value."""
    if len(table.columns) < 2 or len(table.numeric) > 2:
        return False
    ends = end_columns(table)
    return ends[1] not in table.numeric and not any(are_distinct(table.text(end)) for end in ends)


def _pivoted(table: Table, column: Any) -> Parts:
    edges, ends = edges_of(table, column, is_stated=True), end_columns(table)
    rows, at_row = np.unique(edges.matrix.row, return_inverse=True)
    columns, at_column = np.unique(edges.matrix.col, return_inverse=True)
    limits.require_at_most(
        f"{table.grid.path} (rows or columns)", max(len(rows), len(columns)), MAX_POINTS
    )
    values = np.zeros((len(rows), len(columns)))
    np.add.at(values, (at_row, at_column), edges.matrix.data)
    names = ([edges.labels[item] for item in side] for side in (rows, columns))
    return next(names), next(names), table.headings[ends[0]], values, edges.columns
