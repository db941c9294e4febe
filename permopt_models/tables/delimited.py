"""Splits delimited text into rows of cells."""

import csv
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

import numpy as np

from ..text.files import TextFile
from .cells import LEADING_CELLS, LONG_ROW, LongRow
from .delimiter import COMMENT, EXCEL_HINT
from .grid import BLANKS, SAMPLE_ROWS, Grid, Row, trimmed
from .headings import are_end_headings, heading_key
from .numerals import has_sure_point, is_number

_WORD = re.compile(r'"([^"]*)"|([^ \t\n]+)')


def cell_counts(file: TextFile, delimiter: str) -> Iterator[int]:
    """About how many cells each part of the file has."""
    for piece in file.pieces():
        blank = delimiter == BLANKS
        yield len(piece.split()) if blank else piece.count(delimiter) + piece.count("\n")


def text_rows(grid: Grid, file: TextFile) -> Iterator[Row]:
    delimiter, numbered = str(grid.delimiter), enumerate(map(_composed, file.lines()), 1)
    long_rows = _LongRows(delimiter, grid.decimal)
    for number, line in numbered:
        if len(line) > 2 * LONG_ROW and (numbers := long_rows.parse(line)):
            yield Row(number, numbers, len(numbers))
            continue
        try:
            raw = _split(line, delimiter, (later for _, later in numbered))
        except csv.Error:
            problem = "a quotation mark is unmatched, or a cell is far too long"
            raise grid.error(Row(number, []), problem) from None
        cells = trimmed([cell.strip() for cell in raw])
        alone = delimiter == BLANKS or len(raw) == 1
        remark = alone and cells and COMMENT.match(line if delimiter == BLANKS else cells[0])
        if cells and not remark and not (line[:1] in ' "sS' and EXCEL_HINT.match(line)):
            yield Row(number, cells, len(cells) if delimiter == BLANKS else len(raw))


def with_mended_header(grid: Grid, start: str) -> Grid:
    """R gives its row names no heading, NumPy's header is a comment, and some state their size."""
    lines, rows = start.split("\n"), grid.rows[:SAMPLE_ROWS]
    if len(rows) < 2 or rows[1].line > len(lines):
        return grid
    first, body = rows[0], rows[1:]
    if _states_the_size(first, grid.rows[1:]):
        grid.leave_out([first], "the table's size")
        phylip = len(first.cells) == 1 and not is_number(body[0].cell(0))
        layout, metric = ("matrix", "given") if phylip else (None, None)
        return replace(grid, rows=grid.rows[1:], layout=layout, metric=metric)
    if first.line > 1 and grid.delimiter == BLANKS and lines[first.line - 2].startswith("# "):
        words = lines[first.line - 2].split()[1:]
        if len(words) == len(first.cells) and _heads_numbers(words, first):
            return replace(grid, rows=[Row(first.line - 1, words, len(words)), *grid.rows])
    short = all(len(row.cells) == row.written == first.written + 1 for row in body)
    if not short or not first.cell(0) or len({row.cell(0) for row in body}) < len(body):
        return grid
    in_quotes = all(lines[row.line - 1].startswith('"') for row in rows[:2])
    # Between commas, the cell too many may as well be the rest of a decimal number.
    evident = grid.delimiter in ("\t", BLANKS) and all(is_number(row.cells[-1]) for row in body)
    if first.written > 1 and (in_quotes or (evident and not any(map(is_number, first.cells)))):
        mended = Row(first.line, ["", *first.cells], first.written + 1)
        return replace(grid, rows=[mended, *grid.rows[1:]])
    return grid


def _states_the_size(first: Row, rows: list[Row]) -> bool:
    """The number of rows of a square table, or of the rows and the columns of any."""
    n, last = len(rows), rows[-1]
    if len(first.cells) > 2 or first.cell(0) != str(n) or n < 3:
        return False
    width = sum(map(is_number, last.cells))
    if first.cell(1):
        return first.cell(1) == str(width) and width > 2 and len(rows[0].cells) > 2
    named = not any(is_number(row.cell(0)) for row in rows)
    return (width == n == len(rows[0].cells)) or (named and width in (n, n - 1))


def _heads_numbers(words: list[str], row: Row) -> bool:
    if len(words) > 1 and are_end_headings(*map(heading_key, words[:2])):
        return True
    return all(map(is_number, row.cells)) and any("." in cell for cell in row.cells)


def _composed(line: str) -> str:
    """An accent can be stored in two ways."""
    return line if line.isascii() else unicodedata.normalize("NFC", line)


def _split(line: str, delimiter: str, later: Iterator[str]) -> list[str]:
    """A cell in quotes may go on in the `later` lines."""
    if delimiter == BLANKS:
        return [inside or bare for inside, bare in _WORD.findall(line)]
    if '"' not in line:
        return line.split(delimiter)
    # Blanks after a closing quote are harmless, but the strict reader refuses them.
    mark = re.escape(delimiter)
    blanks = re.compile(rf'(?<=[^"{mark}\n]") +(?={mark}|\n|$)')
    lines = (blanks.sub("", each) for each in chain([line], later))
    return next(csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True))


class _LongRows:
    """Leaves the long lines of plain numbers that programs write to NumPy's parser."""

    def __init__(self, delimiter: str, decimal: str | None) -> None:
        self.delimiter, self.decimal = delimiter, decimal
        self.past_the_header = False
        mark = re.escape(delimiter)
        cell = (
            r'\s*(?:"[^"]*"|[^"\s]+)\s'
            if delimiter == BLANKS
            else rf'(?:"[^"]*"|[^"{mark}]*){mark}'
        )
        self.leading = re.compile(rf"(?:{cell}){{{LEADING_CELLS}}}")

    def parse(self, line: str) -> LongRow | None:
        if line.count(self.delimiter) < LONG_ROW or COMMENT.match(line):
            return None
        if not self.past_the_header:
            self.past_the_header = True
            return None
        if not (leading := self.leading.match(line)):
            return None
        rest = line[leading.end() :]
        if self.decimal is None and has_sure_point(rest):
            self.decimal = "."
        if ("." in rest and self.decimal != ".") or not rest.strip():
            return None
        try:
            between = None if self.delimiter == BLANKS else self.delimiter
            numbers = np.loadtxt([rest], delimiter=between, comments=None, ndmin=1)
        except ValueError:
            return None
        cells = [cell.strip() for cell in _split(leading[0], self.delimiter, iter(()))]
        return LongRow(cells[:LEADING_CELLS], numbers) if np.isfinite(numbers).all() else None
