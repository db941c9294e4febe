"""An answer as a workbook of one sheet, to print and work from."""

import io
import textwrap
from copy import copy
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import DEFAULT_FONT, Alignment, Border, PatternFill, Side
from openpyxl.utils import get_column_letter

from ...text.escaping import for_terminal, width_on_terminal
from .listing import WIDEST_COLUMN, Listing

PAGE_WIDTH, LINE_HEIGHT = 88, 15  # characters across an upright page, and points
MOST_STYLED_CELLS = 100_000  # more would not be printed, and styles are slow
_RULE = Side(style="thin", color="FFB4BCC6")
_BOX = Border(_RULE, _RULE, _RULE, _RULE)
_HEADER, _MARKED = (PatternFill("solid", fgColor=color) for color in ("FFDDE3EA", "FFFDE9D2"))
_BOLD = copy(DEFAULT_FONT)  # a bare Font has no name or size, and each program picks its own
_BOLD.b = True
_CENTRED = Alignment(horizontal="center", vertical="center")


def as_workbook(notes: list[str], listing: Listing) -> bytes:
    """The `notes` stand above the table, one a row, and the first is its title."""
    book = Workbook()
    sheet: Any = book.active
    sheet.title = "Answer"
    top = len(notes) + 2
    styled = len(listing.rows) * len(listing.headings) <= MOST_STYLED_CELLS
    for index, row in enumerate((listing.headings, *listing.rows), -1):
        for column, value in enumerate(row, 1):
            cell = _put(sheet, top + 1 + index, column, value)
            if styled:
                cell.border, cell.alignment = _BOX, _CENTRED
            if index < 0 or index in listing.marked:
                cell.font, cell.fill = _BOLD, _HEADER if index < 0 else _MARKED
    width = _fit_columns(sheet, listing)
    for number, note in enumerate(notes, 1):
        _put(sheet, number, 1, note).alignment = Alignment(wrap_text=True, vertical="top")
        sheet.merge_cells(None, number, 1, number, min(len(listing.headings), 20))
        lines = len(textwrap.wrap(note, min(width, 2 * PAGE_WIDTH)))
        sheet.row_dimensions[number].height = LINE_HEIGHT * max(1, lines)
    sheet.cell(1, 1).font = _BOLD
    sheet.print_title_rows = f"{top}:{top}"
    sheet.oddFooter.center.text = "Page &P of &N"
    sheet.page_setup.orientation = "landscape" if width > 1.3 * PAGE_WIDTH else "portrait"
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.fitToHeight = 0
    sheet.sheet_view.showGridLines = not styled
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _put(sheet: Any, row: int, column: int, value: str | float) -> Any:
    if not isinstance(value, str):
        return sheet.cell(row, column, value)
    cell = sheet.cell(row, column, for_terminal(str(value)) or None)
    if value:
        cell.data_type = "s"  # or a label such as =1+1 would be a formula
    return cell


def _fit_columns(sheet: Any, listing: Listing) -> int:
    """Widens the columns to their cells and to the page, and returns their total width."""
    columns = zip(listing.headings, *listing.rows[:1000], strict=True)
    needed = [
        3
        + min(
            WIDEST_COLUMN,
            max(width_on_terminal(c if isinstance(c, str) else f"{c:.10g}") for c in column),
        )
        for column in columns
    ]
    spare = max(0, PAGE_WIDTH - sum(needed)) // len(needed)
    for column, width in enumerate(needed, 1):
        sheet.column_dimensions[get_column_letter(column)].width = width + spare
    return sum(needed) + spare * len(needed)
