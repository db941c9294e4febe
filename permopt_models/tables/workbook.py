"""The cells of one sheet of an xlsx workbook."""

import io
import unicodedata
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.utils import range_boundaries

from ..errors import InputError
from ..models import limits
from .cells import StoredNumber, Uncalculated, stored
from .collecting import LimitOf, collected
from .grid import MAX_BYTES, MAX_CELLS, Grid, Row, logger, quoted, trimmed
from .numerals import is_number
from .sheet_survey import contents_of, survey

LAST_COLUMN = 16_384


def read_sheet(grid: Grid, sheet: str | None, limit_of: LimitOf | None) -> Grid:
    """The grid with the rows of its workbook."""
    data = Path(grid.path).read_bytes()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no data
            return _read(grid, data, sheet, limit_of)
    except InputError:
        raise
    except Exception as error:  # a damaged file can fail in any layer: zip, zlib, XML or openpyxl
        raise InputError(
            f"{grid.path}: is damaged or not a workbook; save it as .xlsx or CSV"
        ) from error


def _read(grid: Grid, data: bytes, wanted: str | None, limit_of: LimitOf | None) -> Grid:
    path, archive = grid.path, zipfile.ZipFile(io.BytesIO(data))
    unpacked = sum(entry.file_size for entry in archive.infolist())
    limits.require_at_most(f"{path} (bytes unpacked)", unpacked, MAX_BYTES)
    contents = contents_of(archive)
    shown = [name for name in contents.parts if name not in contents.hidden]
    names = shown if wanted is None else [_named_sheet(path, list(contents.parts), wanted)]
    surveys = {name: survey(path, archive, contents.parts[name]) for name in names}
    results = formulas = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    if any(found.has_formulas for found in surveys.values()):
        formulas = openpyxl.load_workbook(io.BytesIO(data), read_only=True)
    name = names[0] if len(names) == 1 else _sheet_with_a_table(path, formulas, names)
    if surveys[name].has_formulas:
        rows = _formula_rows(grid, results[name], formulas[name], contents.needs_calculating)
    else:
        rows = _rows(path, results[name])
    grid = collected(grid, (row for row in rows if row.cells), limit_of)
    _fill_merged(grid.rows, surveys[name].merged)
    return grid


def _rows(path: str, sheet: Any) -> Iterator[Row]:
    for number, values in enumerate(_cells(path, sheet, values_only=True), 1):
        yield Row(number, trimmed([_text(value) for value in values]))


def _formula_rows(grid: Grid, results: Any, formulas: Any, stale: bool) -> Iterator[Row]:
    """XlsxWriter stores 0 for a formula, and marks the workbook as `stale`."""
    both = zip(_cells(grid.path, results), _cells(grid.path, formulas), strict=True)
    for number, (shown, typed) in enumerate(both, 1):
        cells = [_text(cell.value) for cell in shown]
        for column, (result, source) in enumerate(zip(shown, typed, strict=True)):
            # A formula whose saved result is empty text has the type "str".
            if source.data_type == "f" and result.value is None and result.data_type != "str":
                raise InputError(
                    f"{grid.path}, cell {source.coordinate}: the formula has no saved result; "
                    "open the workbook in a spreadsheet program and save it"
                )
            if source.data_type == "f" and stale and cells[column] == "0":
                cells[column] = doubtful = Uncalculated("0")
                doubtful.address = source.coordinate
        yield Row(number, trimmed(cells))


def _fill_merged(rows: list[Row], ranges: list[str]) -> None:
    """A merged cell holds for each of its rows. A number spreads sideways too, but no title."""
    lines = [row.line for row in rows]
    for merged in ranges:
        left, top, right, bottom = (int(edge or 0) for edge in range_boundaries(merged))
        covered = rows[bisect_left(lines, top) : bisect_right(lines, bottom)]
        if not covered or covered[0].line != top or not (value := covered[0].cell(left - 1)):
            continue
        last = min(right, LAST_COLUMN) if isinstance(value, StoredNumber) else left
        for _, cells, _ in covered:
            assert isinstance(cells, list)
            cells += [""] * (last - len(cells))
            cells[left - 1 : last] = [value] * (last - left + 1)


def _named_sheet(path: str, names: list[str], wanted: str) -> str:
    for name in names:
        if name.strip().casefold() == wanted.strip().casefold():
            return name
    raise InputError(f"{path}: has no sheet {wanted!r}, only {', '.join(map(quoted, names))}")


def _sheet_with_a_table(path: str, workbook: Any, shown: list[str]) -> str:
    names: list[str] = [sheet.title for sheet in workbook.worksheets if sheet.title in shown]
    used = [name for name in names if _is_in_use(path, workbook[name])]
    tables = [name for name in used if len(used) > 1 and _has_data(path, workbook[name])]
    if len(tables) == 1:
        logger.warning("%s: read sheet %s, the only one with a table", path, quoted(tables[0]))
        return tables[0]
    if len(used) > 1:
        raise InputError(
            f"{path}: has sheets {', '.join(map(quoted, used))}; pick one with --sheet"
        )
    return (used or names)[0]


def _is_in_use(path: str, sheet: Any) -> bool:
    values = (cell.value for row in _cells(path, sheet) for cell in row)
    return any(value is not None for value in values)


def _has_data(path: str, sheet: Any) -> bool:
    """A cover sheet has only lines of words."""
    for row in _cells(path, sheet):
        texts = [text for cell in row if (text := _text(cell.value))]
        if len(texts) > 1 or any(is_number(text) or text.startswith("=") for text in texts):
            return True
    return False


def _cells(path: str, sheet: Any, values_only: bool = False) -> Iterator[Any]:
    sheet.reset_dimensions()  # some programs state too small a range, which would drop rows
    count = 0
    for row in sheet.iter_rows(values_only=values_only):
        count += len(row) or 1
        limits.require_at_most(f"{path} (cells)", count, MAX_CELLS)
        yield row


def _text(value: object) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return stored(value)
    return "" if value is None else unicodedata.normalize("NFC", str(value).strip())
