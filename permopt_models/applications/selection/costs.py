"""The cost of each item: from a column of the items' own table, or from a second table."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from ...models.arrays import Floats
from ...tables.columns import Columns, note_unused
from ...tables.grid import Grid, Row, quoted, trimmed
from ...tables.headings import heading_key
from ...tables.opening import HEADER_ROWS, read_grid
from ...tables.square_layout import layout_of
from ...tables.table import Table, table_of

COST_HEADINGS = re.compile(r"(unit )?(costs?|price)( [a-z]{3})?")


def cost_column(columns: Columns, wanted: Any) -> int | None:
    if wanted is not None:
        return columns.named(wanted, "--cost", "costs")
    return columns.choose(columns.headed(COST_HEADINGS), "costs", "--cost")


def split_off_costs(grid: Grid, wanted: Any) -> tuple[Grid, Table] | None:
    """A square table without its last column, and that column, if it is headed as the costs."""
    if len(grid.rows) > max(len(row.cells) for row in grid.rows) + 2 * HEADER_ROWS:
        return None  # far from square
    for header in grid.rows[:HEADER_ROWS]:
        key, last = heading_key(header.cells[-1]), len(header.cells) - 1
        if last and (
            COST_HEADINGS.fullmatch(key) if wanted is None else key == heading_key(str(wanted))
        ):
            rows = (Row(row.line, trimmed(row.cells[:last])) for row in grid.rows)
            rest = replace(grid, rows=[row for row in rows if row.cells])
            lines = {row.line for row in layout_of(rest).body}
            cells = [Row(row.line, [row.cell(last)]) for row in grid.rows if row.line in lines]
            return rest, Table(grid, [header.cells[-1]], cells)
    return None


def costs_from(source: Any, decimal: str | None, wanted: Any, labels: list[str]) -> Floats:
    """From a table with a row for each item, in any order, or from a list in the items' order."""
    grid = read_grid(source, decimal=decimal, name="costs")
    columns = Columns(table := table_of(grid))
    column = cost_column(columns, wanted)
    if column is None and grid.in_memory and len(table.columns) == 1:
        column = columns.take(table.columns[0], "costs")
    if column is None and (len(table.columns) == 2 or len(columns.measures()) == 1):
        column = columns.take((columns.measures() or table.columns)[-1], "costs")
    if column is None or not (columns.free or grid.in_memory):
        raise table.error("expected a column of names and one of costs; name it with --cost")
    known, numbers = set(labels), table.numbers(column)
    if columns.free:
        names = table.text(
            columns.take(max(columns.free, key=lambda c: len(known & set(table.text(c)))), "names")
        )
    elif hasattr(source, "iloc") and known <= set(grid.numbered(len(numbers))):
        names = grid.numbered(len(numbers))  # its index
    elif len(numbers) == len(labels):
        return numbers
    else:
        raise table.error(f"expected {len(labels)} costs, one for each item; got {len(numbers)}")
    note_unused(grid.path, columns.unused)
    costs: dict[str, float] = {}
    for row, name, cost in zip(table.rows, names, numbers.tolist(), strict=True):
        if costs.setdefault(name, cost) != cost:
            raise table.grid.error(row, f"gives a second cost for {quoted(name)}")
    for label in labels:
        if label not in costs:
            raise table.error(f"has no cost for {quoted(label)}")
    return np.array([costs[label] for label in labels])
