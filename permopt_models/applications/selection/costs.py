"""The cost of each item: from a column of the items' own table, or from a second table."""

import re
from typing import Any

import numpy as np

from ...errors import InputError
from ...models.arrays import Floats
from ...tables.columns import Columns
from ...tables.doubts import Doubt
from ...tables.grid import quoted
from ...tables.identifiers import Nature, nature_of
from ...tables.numerals import is_money
from ...tables.reading import Reading
from ...tables.source import Source
from ...tables.table import table_of
from ...text.files import held

COST_HEADINGS = re.compile(r"(unit )?(costs?|price)( [a-z]{3})?")
_COST_WORD = re.compile(r".*\b(costs?|price|fees?)\b.*")


def cost_column(columns: Columns, wanted: Any, is_needed: bool = False) -> int | None:
    """A column that is headed as the costs is no coordinate, even where there is no budget."""
    if wanted is not None:
        return columns.named(wanted, "--cost", "costs")
    table, found = columns.table, columns.headed(COST_HEADINGS)
    if found or not is_needed:
        return columns.choose(found, "costs", "cost")
    numbers = [c for c in columns.free if c in table.numeric]
    money = [c for c in numbers if is_money(table.rows[0].cell(c))]
    found = money or [c for c in columns.headed(_COST_WORD) if c in numbers]
    measures = [c for c in numbers if nature_of(table, c) is not Nature.IDENTIFIER]
    if found or not measures or table.grid.in_memory:
        return columns.choose(found, "costs", "cost")
    raise Doubt(
        "--budget: needs costs; name their column with --cost, or their table with --costs",
        [columns.choice([column], "costs", "cost") for column in measures[::-1]],
    )


def costs_from(items: Source, data: Any, wanted: Any, labels: list[str]) -> Floats:
    """From a table with a row for each item, in any order, or from a list in the items' order."""
    source = Source(held(data), decimal=items.decimal, called="costs")
    try:
        return _costs(source, items, wanted, labels)
    except Doubt as doubt:  # the other options are for the items' own table
        if all(choice.options.keys() <= {"decimal", "cost"} for choice in doubt.choices):
            raise
        raise InputError(f"{str(doubt).partition(';')[0]}; keep just names and costs") from None


def _costs(source: Source, items: Source, wanted: Any, labels: list[str]) -> Floats:
    grid = source.grid(wanted)
    columns = Columns(table := table_of(grid))
    column = cost_column(columns, wanted)
    if column is None and grid.in_memory and len(table.columns) == 1:
        column = columns.take(table.columns[0], "costs")
    measures = [c for c in table.numeric if nature_of(table, c) is not Nature.IDENTIFIER]
    if column is None and (len(table.columns) == 2 or len(measures) == 1):
        column = columns.take((measures or table.columns)[-1], "costs")
    if column is None or not (columns.free or grid.in_memory):
        raise table.error("expected a column of names and one of costs; name it with --cost")
    known, numbers = set(labels), table.numbers(column)
    if columns.free:
        names = table.text(
            columns.take(max(columns.free, key=lambda c: len(known & set(table.text(c)))), "names")
        )
    elif hasattr(source.data, "iloc") and known <= set(grid.numbered(len(numbers))):
        names = grid.numbered(len(numbers))  # its index
    elif len(numbers) == len(labels):
        return numbers
    else:
        raise table.error(f"expected {len(labels)} costs, one for each item; got {len(numbers)}")
    for remark in Reading.of(columns, "points", names, {}).remarks():
        items.note(f"in {grid.path}, {remark}")
    costs: dict[str, float] = {}
    for row, name, cost in zip(table.rows, names, numbers.tolist(), strict=True):
        if costs.setdefault(name, cost) != cost:
            raise table.grid.error(row, f"gives a second cost for {quoted(name)}")
    for label in labels:
        if label not in costs:
            raise table.error(f"has no cost for {quoted(label)}")
    return np.array([costs[label] for label in labels])
