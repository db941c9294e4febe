"""Finds a square block in a grid: by labels that are both above and beside it, or by its shape."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from .aggregates import Samples
from .cells import LongRow
from .contents import MISSING_CELLS, are_distinct
from .footer import FIRST_NAMES
from .grid import TOP_ROWS, Grid, Row, filled_in, trimmed
from .headings import TOTAL
from .kinds import TEXT, is_fact, kind_of
from .numerals import counts_up, is_number, numeral
from .table import Table

MOST_LEADING = 4  # columns before the block, among which numbers may be its labels
NO_COLUMN = 10**9  # for the item that a triangle without its diagonal has no column for


class Square(NamedTuple):
    """The table's rows are the items, and `columns` has the column of each."""

    table: Table
    columns: list[int]
    side: int | None  # the column of labels
    crossed: bool  # whether those are above the block too
    strays: tuple[Row, ...] = ()  # rows of numbers that no column is named for

    @property
    def top(self) -> list[str] | None:
        headings = self.table.headings
        return [headings[c] for c in self.columns if c != NO_COLUMN] if self.table.header else None

    @property
    def beside(self) -> list[str] | None:
        return None if self.side is None else self.table.text(self.side)


def square_in(grid: Grid) -> Square | None:
    if (
        len(grid.rows)
        > max(len(row.cells) for row in grid.rows[:TOP_ROWS] + grid.rows[-TOP_ROWS:]) + 2 * TOP_ROWS
    ):
        return None
    if grid.spans:
        start = min(span.start for span in grid.spans)
        rows = [r for r in grid.rows if r.line < start or any(r.line in s for s in grid.spans)]
        grid = replace(grid, rows=rows or grid.rows)
    grid = _with_levels_joined(grid)
    return next(_crossed(grid), None) or next(_shaped(grid), None)


def are_placeholders(labels: list[str] | None) -> bool:
    """Whether labels only count, as 0, 1, 2 of pandas and V1, V2, V3 of R do."""
    return labels is None or counts_up([re.sub(r"^(V|X|Var)", "", label) for label in labels])


def _as_in_r(label: str) -> str:
    """R turns the heading "New York" into "New.York", and "7" into "X7"."""
    return re.sub(r"\W", ".", re.sub(r"^X(?=\d)", "", label)).casefold()


def _crossed(grid: Grid) -> Iterator[Square]:
    for at, header in enumerate(grid.rows[: 1 if grid.in_memory else TOP_ROWS]):
        below = grid.rows[at + 1 :]
        if grid.header is False or len(below) < 2 or isinstance(header.cells, LongRow):
            return
        if len(header.filled) < 2 or is_fact(header):
            continue
        headings = set(map(_as_in_r, set(header.filled) - MISSING_CELLS))
        probes = [r.cells.leading if isinstance(r.cells, LongRow) else r.cells for r in below[:3]]
        sides = {
            column
            for cells in probes
            for column, cell in enumerate(cells)
            if (column < MOST_LEADING or not is_number(cell)) and _as_in_r(cell) in headings
        }
        for side in sorted(sides):
            spellings: tuple[Callable[[str], str], ...] = (str, _as_in_r)
            found = filter(None, (_matched(grid, header, below, side, each) for each in spellings))
            yield from sorted(found, key=lambda square: len(square.strays))[:1]
        if sum(map(is_number, header.cells)) > 2 and at > 3:
            return


def _matched(
    grid: Grid, header: Row, below: list[Row], side: int, spelt: Callable[[str], str]
) -> Square | None:
    """Gives each row the column that has its label."""
    headings, labels = list(header.cells), [spelt(row.cell(side)) for row in below]
    numbered = any(numeral(row.cell(side)).values for row in below[:3])
    above = grid.rows[: len(grid.rows) - len(below) - 1]
    if numbered and any(len(row.filled) >= max(3, len(header.filled) - 1) for row in above):
        return None  # among rows of numbers, one may match a column by chance
    cornerless = not side and spelt(headings[0]) in labels and headings[0] not in headings[1:]
    if cornerless and headings[0] and (not numbered or len(below[-1].cells) > len(headings)):
        headings.insert(0, "")
    if numbered and numeral(header.cell(side)).values and len(headings) == len(header.cells):
        return None
    free: dict[str, list[int]] = {}
    for column, heading in enumerate(headings):
        if heading and column != side:
            free.setdefault(spelt(heading), []).append(column)
    found = {r.line: free[x].pop(0) for r, x in zip(below, labels, strict=True) if free.get(x)}
    rows, columns = [row for row in below if row.line in found], list(found.values())
    corner = [row.cell(c) for i, row in enumerate(rows[:9]) for c in columns[:9] if c != columns[i]]
    words = sum(kind_of(cell) == TEXT for cell in corner)
    wide = sum(len(row.filled) > 2 for row in grid.rows[: 2 * len(rows) + TOP_ROWS])
    if not rows or words >= max(1, sum(map(is_number, corner))) or wide > 2 * len(rows) + 1:
        return None
    others = [row for row in below if row.line not in found and not is_fact(row)]
    if any(len(row.filled) > 1 for row in others) and not any(map(_has_values, rows)):
        return None  # a row of names, some of which have rows of their own
    strays = [row for row in others if any(is_number(row.cell(c)) for c in columns[:TOP_ROWS])]
    spare = [
        c for each in free.values() for c in each if any(is_number(r.cell(c)) for r in rows[:9])
    ]
    table = Table(grid, headings, rows, (header,))
    if len(strays) == len(spare) == 1 and (
        square := _triangle(table, columns, side, strays[0], spare[0])
    ):
        return square
    if len(rows) > 2 and not grid.spans and _sums_up(grid, rows[-1], rows[:-1], columns, side):
        rows, columns = rows[:-1], columns[:-1]
    strays = [row for row in strays if not _sums_up(grid, row, rows, columns, side)]
    n, counted = len(rows), numbered and are_placeholders(sorted(labels[: len(rows)], key=len))
    if n < 2 or n <= len(strays) or (n <= len(spare) and (n < 3 or strays)):
        return None
    if counted and (
        strays
        or any(
            are_placeholders([headings[columns[-1]], headings[c]]) or headings[c].isdecimal()
            for c in spare
        )
    ):
        return None  # a frame's rows and columns are both counted from 0
    return Square(replace(table, rows=rows), columns, side, True, tuple(strays))


def _triangle(table: Table, columns: list[int], side: int, stray: Row, spare: int) -> Square | None:
    """Without its diagonal, a triangle has no row for one item, and no column for another."""
    absent = Row(table.header[0].line, [*[""] * side, table.headings[spare]])
    if spare < columns[0] and stray.line > table.rows[-1].line:
        rows, columns, lower = [absent, *table.rows, stray], [spare, *columns, NO_COLUMN], True
    else:
        rows, columns, lower = [stray, *table.rows, absent], [NO_COLUMN, *columns, spare], False
    other_half = (
        r.cell(c) for i, r in enumerate(rows) for c in (columns[i + 1 :] if lower else columns[:i])
    )
    if all(cell in MISSING_CELLS for cell in other_half):
        return Square(replace(table, rows=rows), columns, side, True)
    return None


def _sums_up(grid: Grid, row: Row, items: list[Row], columns: list[int], side: int | None) -> bool:
    label = "" if side is None else row.cell(side)
    if grid.in_memory or (TOTAL.fullmatch(label) and label.casefold() not in FIRST_NAMES):
        return not grid.in_memory
    matches = Samples(items, columns).matches(row) if len(items) > 2 else []
    return any(match.chance < 1e-4 and match.statistic != "least" for match in matches)


def _shaped(grid: Grid) -> Iterator[Square]:
    """Blocks of as many rows as columns, whose labels are lacking or do not match."""
    rows = grid.rows
    valued = [i for i, row in enumerate(rows) if _has_values(row) and i >= grid.in_memory]
    if not valued:
        return
    # A triangle without its diagonal starts or ends with a lone label.
    firsts = [*valued[: TOP_ROWS // 5], *[valued[0] - 1] * (valued[0] > 0)]
    for first, last in product(firsts, (valued[-1], valued[-1] + 1, valued[-1] - 1)):
        body, n = rows[first : last + 1], last + 1 - first
        if (
            n < 1
            or len(body) < n
            or any(len(rows[i].filled) > 1 for i in {first, last} - {*valued})
        ):
            continue
        left = min(next(c for c, cell in enumerate(row.cells) if cell) for row in body)
        widths = sorted(len(row.cells) for row in body)
        ends = {widths[-1], widths[n // 2]} | (
            {widths[-1] + 1} if widths[0] == left + 1 < widths[-1] else set()
        )
        side, top = [row.cell(left) for row in body], rows[first - 1] if first else None
        worded = 2 * sum(kind_of(cell) == TEXT for cell in side) > n
        top = (
            top
            if top and grid.header is not False and len(top.filled) >= n > 1 and not is_fact(top)
            else None
        )
        if top and top.cells and len(top.cells) >= widths[n // 2]:
            ends = {len(top.cells)}
        for end in sorted(ends):
            block = [c for c in range(left, end) if c not in grid.ignored]
            labelled = worded or (
                len(block) == n + 1 and are_distinct(side) and (top or counts_up(side))
            )
            columns = block[bool(labelled) :]
            above = rows[: first - (top is not None)]
            if (
                len(columns) != n
                or (grid.header and not top)
                or any(len(r.filled) >= max(n, 3 - _has_values(r)) for r in above)
            ):
                continue
            if end > widths[-1] and not top and not worded:
                continue
            if last < valued[-1] and not _sums_up(grid, rows[last + 1], body, columns, left):
                continue
            headings = [*[""] * (end - len(top.cells)), *top.cells] if top else [""] * end
            table = Table(grid, headings, body, (top,) if top else ())
            yield Square(table, columns, left if labelled else None, False)


def _has_values(row: Row) -> bool:
    cells = row.filled[:TOP_ROWS]
    return not is_fact(row) and any(numeral(cell).values or cell in MISSING_CELLS for cell in cells)


def _with_levels_joined(grid: Grid) -> Grid:
    """pandas writes labels of several levels as several rows above, and columns beside."""
    rows = grid.rows

    def joined(levels: list[list[str]]) -> list[str]:
        filled = map(filled_in, levels)
        return [" ".join(parts) for parts in zip(*filled, strict=True)]

    for depth in (2, 3) if len(rows) > 3 and not rows[0].cell(1) else ():
        n = len(rows[depth - 1].cells) - depth
        if n > 1 and len(rows) - depth - n in (0, 1) and rows[-n].cell(0):
            top = joined([[row.cell(depth + j) for j in range(n)] for row in rows[:depth]])
            if top == joined([[row.cell(c) for row in rows[-n:]] for c in range(depth)]):
                pad, body = [""] * (depth - 1), zip(rows[-n:], top, strict=True)
                named = [r._replace(cells=trimmed([*pad, x, *r.cells[depth:]])) for r, x in body]
                return replace(grid, rows=[Row(rows[0].line, [*pad, "", *top]), *named])
    return grid
