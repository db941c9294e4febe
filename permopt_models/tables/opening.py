"""Opens a table of any kind: a file, or data in memory."""

import os
import re
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..models import limits
from ..text.files import TextFile, as_path
from .collecting import LimitOf, collected, require_few_cells
from .delimited import cell_counts, text_rows, with_mended_header
from .delimiter import delimiter_of
from .dialects import dialect_grid
from .frames import NAME, grid_in_memory
from .grid import MAX_BYTES, Grid, quoted, some, trimmed
from .names import column_numbered, columns_headed, listed
from .numerals import is_number

DECIMAL_MARKS = {None: None, "point": ".", "comma": ","}
ZIP_SIGNATURE, OLD_OFFICE_SIGNATURE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
HEADER_ROWS = 12  # among which a heading is looked for
_NO_HEADING = re.compile(r"Unnamed: [\d.]+|\.\.\.\d+")  # what pandas and readr put in its place


def is_path(source: Any) -> bool:
    return isinstance(source, str | os.PathLike)


def read_grid(
    source: Any,
    sheet: str | None = None,
    decimal: str | None = None,
    *,
    header: bool | None = None,
    ignore: Any = (),
    one_column: bool = False,
    limit_of: LimitOf | None = None,
    name: str = NAME,
) -> Grid:
    """The cells of a file, whose content tells its kind, or of data in memory, called `name`.

    `one_column` says that a single column would make sense, so that "99,5" may be one number.
    """
    if decimal not in DECIMAL_MARKS:
        raise InputError(f"decimal: expected 'point' or 'comma', got {decimal!r}")
    if header not in (None, True, False):
        raise InputError(f"header: expected True or False, got {header!r}")
    mark, name = DECIMAL_MARKS[decimal], str(source) if is_path(source) else name
    signature = _signature(as_path(source)) if is_path(source) else b""
    if signature == OLD_OFFICE_SIGNATURE:
        raise InputError(f"{name}: is an old or password-protected workbook; save it as .xlsx")
    if signature == ZIP_SIGNATURE:
        from .workbook import read_sheet  # openpyxl is slow to import

        grid = read_sheet(Grid(name, [], None, mark, header), sheet, limit_of)
    elif sheet is not None:
        raise InputError(f"{name}: is not a workbook, so it has no sheet {sheet!r}")
    elif is_path(source):
        grid = _text_grid(Grid(name, [], None, mark, header), one_column, limit_of)
    else:
        grid = grid_in_memory(source, mark, name)
    if not grid.rows or (grid.layout and len(grid.rows) == 1):
        raise InputError(f"{name}: {'has no edges' if grid.rows else 'is empty'}")
    first = grid.rows[0]
    if any(map(_NO_HEADING.fullmatch, first.cells[:2])):
        headings = trimmed(["" if _NO_HEADING.fullmatch(cell) else cell for cell in first.cells])
        grid.rows[0] = first._replace(cells=headings or first.cells)
    return ignoring(grid, ignore)


def ignoring(grid: Grid, option: Any) -> Grid:
    """The grid with the named columns emptied. The others keep their numbers."""
    names = listed(option, grid.rows[0].cells if option else ())
    ignored = dict(found for name in names for found in _columns_named(grid, name))
    if not ignored:
        return grid
    rows = (
        row._replace(cells=trimmed(["" if c in ignored else x for c, x in enumerate(row.cells)]))
        for row in grid.rows
    )
    if not (kept := [row for row in rows if row.cells]):
        raise InputError("--ignore: leaves no column")
    return replace(grid, rows=kept, ignored=grid.ignored | ignored)


def _columns_named(grid: Grid, name: str) -> list[tuple[int, str]]:
    top = grid.rows[:HEADER_ROWS]
    header = max(top, key=lambda row: (len(row.cells), -row.line))
    for row in [header] if is_number(name) else [header, *top]:
        headings = row is not header or grid.header or not is_number(name)
        if headings and (columns := columns_headed(row.cells, name)):
            return [(column, row.cells[column]) for column in columns]
    if (column := column_numbered(name, len(header.cells))) is None:
        there = some([quoted(cell) for cell in header.filled[:13]])
        raise InputError(f"{grid.path}: --ignore: no column {name!r}; there are {there}")
    heading = header.cell(column)
    return [(column, heading if heading and not is_number(heading) else f"column {column + 1}")]


def _text_grid(grid: Grid, one_column: bool, limit_of: LimitOf | None) -> Grid:
    file = TextFile(grid.path)
    start = "".join(islice(file.pieces(), 2))
    if dialect := dialect_grid(grid.path, file, start):
        return dialect
    grid = replace(grid, delimiter=delimiter_of(grid.path, start, grid.decimal, one_column))
    require_few_cells(grid.path, cell_counts(file, str(grid.delimiter)))
    return with_mended_header(collected(grid, text_rows(grid, file), limit_of), start)


def _signature(path: Path) -> bytes:
    if not path.is_file():  # a pipe can be read only once
        return b""
    limits.require_at_most(f"{path} (bytes)", path.stat().st_size, MAX_BYTES)
    with path.open("rb") as file:
        return file.read(4)
