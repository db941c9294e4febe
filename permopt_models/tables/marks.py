"""Tables of ticks, or of True and False, as tables of 1 and 0."""

from dataclasses import replace

from .contents import NO, YES
from .footer import is_prose
from .grid import TOP_ROWS, Grid, Row


def marks_as_numbers(grid: Grid) -> Grid:
    """If all cells but the header and the first column are marks, with one spelling for yes."""
    at = next((i for i, row in enumerate(grid.rows[:TOP_ROWS]) if len(row.cells) > 2), None)
    if at is None or grid.header is False:
        return grid
    body, words = grid.rows[at + 1 :], set[str]()
    for row in body:
        words.update(cell.casefold() for cell in row.cells[1:])
        if not words <= YES | NO:
            return grid
    ticks = words & YES
    if len(ticks) != 1 or ticks <= {"1", "1.0"}:
        return grid
    start = int(any(row.cell(0).casefold() not in words | {""} for row in body))
    width, names = len(grid.rows[at].cells), [row.cell(0) for row in body if row.cells[1:]]

    def numbers(row: Row) -> Row:
        if len(row.cells) == 1 and is_prose(row.cell(0), names):
            return row
        marks = (row.cell(column).casefold() for column in range(start, max(width, len(row.cells))))
        return Row(row.line, [*row.cells[:start], *(str(int(mark in YES)) for mark in marks)])

    return replace(grid, rows=[*grid.rows[: at + 1], *map(numbers, body)])
