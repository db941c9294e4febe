"""Columns of yes and no that say which items must be in, or out."""

import re
from typing import Any

from ...tables.columns import Columns
from ...tables.contents import marks_of
from ...tables.doubts import Choice
from ...tables.names import columns_headed

_SIDES = {"include": "in", "exclude": "out"}
_LIMITING = re.compile(
    r".*\b(must|required?|mandatory|forced?|fixed|locked|existing|included?|excluded?|forbidden"
    r"|banned|(un)?available|(in)?eligible|allowed)\b.*"
)


def marked_rows(columns: Columns, option: Any, flag: str) -> list[int] | None:
    """The rows that say yes, if the option names a column of yes and no."""
    names = [option] if isinstance(option, str) else option
    if not isinstance(names, list | tuple) or len(names) != 1:
        return None
    for column in columns_headed(columns.table.headings, str(names[0])):
        if (marks := marks_of(columns.table.text(column))) is not None:
            columns.take(column, flag)
            return [row for row, mark in enumerate(marks) if mark]
    return None


def refuse_unasked_marks(columns: Columns) -> None:
    for column in columns.headed(_LIMITING):
        if len(set(marks_of(columns.table.text(column)) or ())) == 2:
            name = columns.table.option(column)
            remedy = f"pass --include {name} or --exclude {name} to have them in or out"
            choices = (Choice(f"those {side}", {key: [name]}) for key, side in _SIDES.items())
            raise columns.doubt(column, "marks some items", remedy, *choices)
