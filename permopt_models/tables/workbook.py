"""The cells of one sheet of a workbook: xlsx, xls or ods."""

import io
import unicodedata
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime, time, timedelta

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from ..errors import InputError
from .cells import StoredNumber, on_the_clock, stored
from .collecting import LimitOf, collected, require_few_cells
from .doubts import Choice, Doubt
from .grid import Grid, Row, quoted, trimmed
from .numerals import is_number
from .sheet_survey import Area, Survey, surveys_of


def read_sheet(grid: Grid, data: bytes, sheet: str | None, limit_of: LimitOf | None) -> Grid:
    """The grid with the rows of its workbook."""
    try:
        return _read(grid, data, sheet, limit_of)
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except PasswordError:
        raise InputError(f"{grid.path}: has a password; save it without one") from None
    except BaseException as error:  # damage shows in any layer, and a panic in Rust is no Exception
        raise InputError(
            f"{grid.path}: is damaged or not a workbook; save it as .xlsx or CSV"
        ) from error


def _read(grid: Grid, data: bytes, wanted: str | None, limit_of: LimitOf | None) -> Grid:
    survey_of = surveys_of(grid.path, data)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    names = [each.name for each in sheets if each.visible == SheetVisibleEnum.Visible]
    if wanted is not None:
        names = [_named_sheet(grid.path, [each.name for each in sheets], wanted)]
    surveys = {name: survey_of(name) for name in names}
    name = names[0] if len(names) == 1 else _sheet_with_a_table(grid, book, surveys)
    survey = surveys[name]
    if survey.without_result:
        raise InputError(
            f"{grid.path}, cell {survey.without_result}: the formula has no saved result; "
            "open the workbook in a spreadsheet program and save it"
        )
    grid = collected(grid, _rows(grid.path, book, name, survey), limit_of)
    _fill_merged(grid.rows, survey.merged)
    hidden = frozenset(survey.hidden_lines), frozenset(survey.hidden_columns)
    return replace(grid, hidden_lines=hidden[0], hidden_columns=hidden[1])


def _rows(path: str, book: CalamineWorkbook, name: str, survey: Survey) -> Iterator[Row]:
    sheet = book.get_sheet_by_name(name)
    bottom, right = sheet.end or (0, 0)
    require_few_cells(path, [(bottom + 1) * (right + 1)])
    survey.merged = sheet.merged_cell_ranges or survey.merged
    for line, values in enumerate(sheet.to_python(skip_empty_area=False), 1):
        cells = [_text(value) for value in values]
        for column, cell in survey.cells.get(line, {}).items():
            cells[column : column + 1] = [cell]
        if trimmed(cells):
            yield Row(line, cells)


def _fill_merged(rows: list[Row], areas: list[Area]) -> None:
    """A merged cell holds for each of its rows. A number spreads sideways too, but no title."""
    lines, width = [row.line - 1 for row in rows], max((len(row.cells) for row in rows), default=0)
    for (top, left), (bottom, right) in areas:
        covered = rows[bisect_left(lines, top) : bisect_right(lines, bottom)]
        if not covered or covered[0].line != top + 1 or not (value := covered[0].cell(left)):
            continue
        end = min(right + 1, width) if isinstance(value, StoredNumber) else left + 1
        for _, cells, _ in covered:
            assert isinstance(cells, list)
            cells += [""] * (end - len(cells))
            cells[left:end] = [value] * (end - left)


def _named_sheet(path: str, names: list[str], wanted: str) -> str:
    for name in names:
        if name.strip().casefold() == wanted.strip().casefold():
            return name
    raise InputError(f"{path}: has no sheet {wanted!r}, only {', '.join(map(quoted, names))}")


def _sheet_with_a_table(grid: Grid, book: CalamineWorkbook, surveys: dict[str, Survey]) -> str:
    """A cover sheet has only lines of words."""
    used, tables = [], []
    for name, survey in surveys.items():
        rows = [row.filled for row in _rows(grid.path, book, name, survey)]
        if rows or survey.without_result:
            used.append(name)
        if survey.without_result or any(len(cells) > 1 or is_number(cells[0]) for cells in rows):
            tables.append(name)
    if len(used) > 1 and len(tables) == 1:
        grid.note(f"read sheet {quoted(tables[0])}, the only one with a table")
    elif len(used) > 1:
        raise Doubt(
            f"{grid.path}: has sheets {', '.join(map(quoted, used))}; pick one with --sheet",
            [Choice(f"sheet {quoted(name)}", {"sheet": name}) for name in tables or used],
        )
    return (tables or used or list(surveys))[0]


def _text(value: object) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return stored(value)
    if isinstance(value, timedelta):
        return on_the_clock(value)
    if isinstance(value, date) and not isinstance(value, datetime):
        value = datetime.combine(value, time())
    return unicodedata.normalize("NFC", str(value).strip())
