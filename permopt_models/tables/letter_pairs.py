"""Pairs written in one cell, as tables of bigrams have them: "th", and how often it comes."""

from itertools import permutations

import numpy as np
from scipy import sparse

from .columns import Columns
from .edges import Edges
from .grid import SAMPLE_ROWS, Grid, quoted
from .numerals import is_number
from .table import table_of


def letter_pairs_in(grid: Grid) -> Edges | None:
    """None unless the table is a column of such pairs and one of numbers."""
    rows = [row.filled for row in grid.rows[:SAMPLE_ROWS] if len(row.cells) < SAMPLE_ROWS]
    pairs = [
        a for cells in rows if len(cells) == 2 for a, b in permutations(cells) if _is_pair(a, b)
    ]
    if 2 * len(pairs) <= len(rows) or {p[0] for p in pairs}.isdisjoint(p[-1] for p in pairs):
        return None
    columns = Columns(table := table_of(grid))
    if len(table.columns) != 2 or len(table.worded) != 1:
        return None
    ends = columns.take(table.worded[0], "ends")
    weights = columns.take(columns.free[0], "weights")
    pairs = table.text(ends)
    for row, pair in zip(table.rows, pairs, strict=True):
        if len(pair) != 2:
            raise grid.error(row, f"expected two characters as in most rows, got {quoted(pair)}")
    grid.note(f"each cell of column {table.title(ends)} is a pair: from one character to the next")
    index = {letter: number for number, letter in enumerate(dict.fromkeys("".join(pairs)))}
    starts, finishes = np.array([[index[letter] for letter in pair] for pair in pairs]).T
    matrix = sparse.coo_array((table.numbers(weights), (starts, finishes)), (len(index),) * 2)
    return Edges(list(index), matrix, weights, columns, table.rows)


def _is_pair(name: str, value: str) -> bool:
    return len(name) == 2 and not is_number(name) and is_number(value)
