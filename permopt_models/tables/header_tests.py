"""Whether a row that would fit as an item is the header all the same.

Each sign counts a point for about ten to one against chance.
"""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from .contents import Links, breaks_series, has_classes, in_series, is_outlier, value_of
from .grid import BLANKS, SAMPLE_ROWS, Grid, Row
from .headings import COUNTED, ENTITY, are_end_headings, heading_key, heads_names
from .kinds import Shape
from .names import columns_headed
from .numerals import is_number, numeral

NO, MAYBE, SURE = 0, 2, 3
YEARS = range(1900, 2101)


def heading_points(grid: Grid, shape: Shape, row: Row, below: Sequence[Row]) -> int:
    below = [other for other in below[:SAMPLE_ROWS] if shape.is_sound(other)]
    if not below:
        return NO
    del below[max(4, len(below) - 5) :]  # which may be summaries
    if is_named(grid, row):
        return SURE
    columns = {c: [cell for other in below if (cell := other.cell(c))] for c in shape.texts}
    names = {c: cells for c, cells in columns.items() if row.cell(c) and cells}
    known = {cell.casefold() for cells in names.values() for cell in cells}
    if any(row.cell(c).casefold() in known for c in names) and not shape.words_in(row):
        return NO
    odd = sum(_is_odd(row.cell(c), cells) for c, cells in names.items())
    alike = not odd and any(in_series(row.cell(c), cells[:5]) for c, cells in names.items())
    if not any(is_number(row.cell(c)) for c in range(len(shape.kinds))) and not shape.typed:
        return NO if alike else _words_points(row, below, names, odd)
    points = _numbers_points(grid, shape, row, below)
    if speaks_as_header(row) or (points and _speaks_of_things(row) and not alike):
        return SURE
    # Its name is shorter or longer than all, or it fills a column that most rows leave empty.
    unlike = any(
        2 * len(cells) <= len(below)
        or len({x.count(" ") for x in [row.cell(c), *cells]})
        > 1
        == len({x.count(" ") for x in cells})
        for c, cells in names.items()
    )
    return points + max(min(odd, 2), unlike) - alike if points else min(odd, 1)


def is_named(grid: Grid, row: Row) -> bool:
    """Whether an option names a column by one of its cells, or they head the ends of edges."""
    cells = row.cells[:SAMPLE_ROWS]
    named = any(columns_headed(cells, name) for name in grid.named if not name.isdecimal())
    return named or any(are_end_headings(*map(heading_key, pair)) for pair in pairwise(cells[:4]))


def speaks_as_header(row: Row) -> bool:
    return any(heads_names(cell) and not re.search(r"\d", cell) for cell in row.filled[:3])


def _speaks_of_things(row: Row) -> bool:
    keys = map(heading_key, row.filled[:SAMPLE_ROWS])
    return any(ENTITY.fullmatch(key) or COUNTED.fullmatch(key) for key in keys)


def _is_odd(cell: str, cells: list[str]) -> bool:
    """Whether it stands out from a series, or from classes that all come again."""
    if is_number(cell) or breaks_series(cell, cells):
        return True
    counts = Counter(cells)
    if not has_classes(cells) or 10 * list(counts.values()).count(1) > len(cells):
        return False
    unlike = all(len(each) <= 2 < len(cell) or each.isupper() > cell.isupper() for each in counts)
    return unlike or (1 - 1 / (len(counts) + 1)) ** len(cells) < 0.02


def _words_points(row: Row, below: list[Row], names: dict[int, list[str]], odd: int) -> int:
    if odd or speaks_as_header(row) or _speaks_of_things(row):
        return SURE
    if len(names) < 2:
        longer = all(" " in other.filled[0] for other in below) and " " not in row.filled[0]
        return MAYBE if longer and len(below) > 3 else NO
    # Among names that come again and again, a row of new ones is no edge.
    counts = Counter(cell for cells in names.values() for cell in cells)
    links = Links(*([other.cell(c) for other in below] for c in list(names)[:2]))
    lonely = any(counts[start] == counts[end] == 1 for start, end in links.pairs)
    return SURE if links.shared and not lonely else MAYBE


def _numbers_points(grid: Grid, shape: Shape, row: Row, below: list[Row]) -> int:
    first = min(shape.texts + shape.typed)
    if not row.cell(first) and all(other.cell(first) for other in below):
        return SURE  # an empty corner
    columns = [c for c in range(len(shape.kinds)) if is_number(row.cell(c))]
    own = [value_of(row.cell(c)) or 0 for c in columns]
    under = [[v for other in below if (v := value_of(other.cell(c))) is not None] for c in columns]
    points = 2 * len(shape.words_in(row)) + sum(c in shape.texts for c in columns)
    units = [{numeral(other.cell(c)).unit for other in below} for c in columns]
    points += 2 * any(
        numeral(row.cell(c)).unit not in its
        for c, its in zip(columns, units, strict=True)
        if len(below) > 3
    )
    steps = {round(later - earlier, 9) for earlier, later in pairwise(own)}
    if not own or (steps and min(steps) <= 0 <= max(steps)):
        return points  # numbers that head columns are in order
    rows = list(zip(*under, strict=False))
    if 2 * sum(list(each) == sorted(set(each), reverse=own[0] > own[-1]) for each in rows) <= len(
        rows
    ):
        points += len(own) // 3  # in order, over rows that are not
    if len(steps) == 1 and not any(
        len({b - a for a, b in pairwise(each)}) == 1 for each in rows[:3]
    ):
        points += max(0, len(own) - 3)
    counted = own == list(range(len(own))) and grid.delimiter != BLANKS  # as pandas heads them
    pairs = [(value, others) for value, others in zip(own, under, strict=True) if others]
    apart = all(is_outlier(value, others) for value, others in pairs)
    whole = [value for value, others in pairs if len(others) > 1 and all(v % 1 for v in others)]
    years = all(value in YEARS for value in own) and not all(v in YEARS for v in under[0])
    counted |= bool(shape.texts) and own == list(range(1, len(own) + 1))
    points += counted + apart + (bool(whole) and not any(value % 1 for value in own))
    points += years * (1 if len(own) == 1 else 2 if max(map(abs, steps)) <= 10 else 1)
    if len(own) == 1 and own[0] and not shape.words_in(row):
        points = min(points, MAYBE)
    return points
