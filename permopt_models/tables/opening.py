"""Opens a table of any kind: a file, or data in memory."""

import os
import re
from dataclasses import replace
from itertools import islice
from typing import Any

from ..errors import InputError
from ..models import limits
from ..text.files import TextFile, held, opened, size_of
from .collecting import LimitOf, collected, require_few_cells
from .delimited import cell_counts, text_rows, with_mended_header
from .delimiter import delimiter_of
from .dialects import dialect_grid
from .frames import NAME, grid_in_memory
from .grid import MAX_BYTES, Grid, trimmed

DECIMAL_MARKS = {None: None, "point": ".", "comma": ","}
WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_NO_HEADING = re.compile(r"Unnamed: [\d.]+|\.\.\.\d+")  # what pandas and readr put in its place


def is_path(source: Any) -> bool:
    return isinstance(source, str | os.PathLike)


def read_grid(
    source: Any,
    sheet: str | None = None,
    decimal: str | None = None,
    lone: str | None = None,
    limit_of: LimitOf | None = None,
    name: str = NAME,
) -> Grid:
    """The cells of a file, whose content tells its kind, or of data in memory, called `name`.

    A `lone` column of "numbers" or "names" makes sense, so "99,5" or "Ann Lee" may be one cell.
    """
    if decimal not in DECIMAL_MARKS:
        raise InputError(f"decimal: expected 'point' or 'comma', got {decimal!r}")
    source, mark = held(source), DECIMAL_MARKS[decimal]
    grid, signature = Grid(str(source) if is_path(source) else name, [], None, mark), b""
    if is_path(source):
        limits.require_at_most(f"{source} (bytes)", size_of(source), MAX_BYTES)
        with opened(source) as file:
            signature = file.read(4)
    if signature in WORKBOOK_SIGNATURES:
        from .workbook import read_sheet

        with opened(source) as file:
            grid = read_sheet(grid, file.read(), sheet, limit_of)
    elif sheet is not None:
        raise InputError(f"{grid.path}: is not a workbook, so it has no sheet {sheet!r}")
    elif is_path(source):
        grid = _text_grid(grid, TextFile(source, grid.note), lone, limit_of)
    else:
        grid = grid_in_memory(source, mark, name)
    if not grid.rows or (grid.layout and len(grid.rows) == 1):
        raise InputError(f"{grid.path}: {'has no edges' if grid.rows else 'is empty'}")
    first = grid.rows[0]
    if any(map(_NO_HEADING.fullmatch, first.cells[:2])):
        headings = trimmed(["" if _NO_HEADING.fullmatch(cell) else cell for cell in first.cells])
        grid.rows[0] = first._replace(cells=headings or first.cells)
    return grid


def _text_grid(grid: Grid, file: TextFile, lone: str | None, limit_of: LimitOf | None) -> Grid:
    start = "".join(islice(file.pieces(), 2))
    if dialect := dialect_grid(grid, file, start):
        return dialect
    grid = replace(grid, delimiter=delimiter_of(grid.path, start, grid.decimal, lone))
    require_few_cells(grid.path, cell_counts(file, str(grid.delimiter)))
    return with_mended_header(collected(grid, text_rows(grid, file), limit_of), start)
