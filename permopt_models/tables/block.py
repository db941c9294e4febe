"""Reads many columns of numbers at once."""

from collections.abc import Callable, Container, Sequence
from dataclasses import replace
from functools import cache

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..models.arrays import Floats, Ints
from .cells import LongRow
from .grid import Grid, Row
from .numerals import parse_numbers


def numbers_in(
    grid: Grid,
    rows: Sequence[Row],
    columns: Sequence[int],
    title: Callable[[int], str],
    blanks: Container[str] = (),
) -> tuple[Floats, NDArray[np.bool_]]:
    """The numbers, which share a decimal mark and a unit, and which of them are `blanks`, as 0.

    `title` names the j-th of the columns in a message.
    """
    wanted = np.array(columns)
    values = np.zeros((len(rows), len(wanted)))
    parsed = np.zeros(values.shape, dtype=bool)
    cells: list[str] = []
    last = max(columns)

    @cache
    def split_at(leading: int) -> tuple[NDArray[np.bool_], Ints, list[int]]:
        return wanted >= leading, wanted - leading, wanted[wanted < leading].tolist()

    for i, row in enumerate(rows):
        if isinstance(row.cells, LongRow) and last < len(row.cells):
            from_numbers, places, others = split_at(len(row.cells.leading))
            parsed[i] = from_numbers
            row.cells.numbers.take(places, out=values[i], mode="clip")
            cells += map(row.cell, others)
        else:
            cells += map(row.cell, columns)
    if parsed.any() and grid.decimal is None and np.any(values[-1] % 1):
        grid = replace(grid, decimal=".")

    typed = np.flatnonzero(~parsed)

    def error(index: int, problem: str) -> InputError:
        i, j = divmod(int(typed[index]), len(wanted))
        return grid.error(rows[i], f"in column {title(j)}, {problem}")

    blank = np.zeros(values.shape, dtype=bool)
    blank.flat[typed] = [cell in blanks for cell in cells]
    values.flat[typed] = parse_numbers(grid, ["0" if c in blanks else c for c in cells], error)
    return values, blank
