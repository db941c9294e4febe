"""The quotas: on a column of the items' own table, or of a second table."""

from dataclasses import replace
from typing import Any

from ...errors import InputError
from ...tables.columns import Columns
from ...tables.doubts import Doubt
from ...tables.grid import quoted
from ...tables.reading import Reading
from ...tables.source import Source
from ...tables.table import table_of
from ...text.files import held
from ..rules.class_rules import ClassRule, class_rules, columns_in


def quotas_in(columns: Columns, quota: Any) -> list[ClassRule]:
    return class_rules(quota, "--quota", columns, counts=True)


def of_rows(quotas: list[ClassRule], rows: list[int] | None) -> list[ClassRule]:
    """Where the items are these rows, and not all in their order."""
    return [quota._replace(members=quota.members[rows or slice(None)]) for quota in quotas]


def quotas_from(items: Source, data: Any, quota: Any, labels: list[str]) -> list[ClassRule]:
    """From a table with a row for each item, in any order."""
    source = Source(held(data), decimal=items.decimal, header=True, called="classes")
    try:
        table = table_of(source.grid(columns_in(quota)))
    except Doubt as doubt:  # its options would be taken for the items' own table
        raise InputError(f"{str(doubt).partition(';')[0]}; keep just names and classes") from None
    columns, known = Columns(table), set(labels)
    quotas = quotas_in(columns, quota)
    matches = {c: count for c in columns.free if (count := len(known & set(table.text(c))))}
    named = max(matches, key=matches.__getitem__, default=None)
    names = table.labels() if named is None else table.text(columns.take(named, "names"))
    for remark in replace(Reading.of(columns, "points", names, {}), unused=[]).remarks():
        items.note(f"in {table.grid.path}, {remark}")
    row_of: dict[str, int] = {}
    for row, name in enumerate(names):
        if row_of.setdefault(name, row) != row and name in known:
            raise table.grid.error(table.rows[row], f"gives a second row for {quoted(name)}")
    for label in labels:
        if label not in row_of:
            raise table.error(f"has no class for {quoted(label)}")
    return of_rows(quotas, [row_of[label] for label in labels])
