"""What the numbers of a table show: whether it is square by nature, and whether of distances."""

import re

import numpy as np

from ..models.arrays import Floats
from .contents import value_of
from .numerals import is_number
from .square_layout import MISSING_CELLS, Layout

CORNER_SIZE = 30  # this much of a table shows whether it is symmetric
NEARLY = 0.02  # of the values' range: rounding, or a way back that is a little longer
MOST_TRIANGLE_ITEMS = 60


def corner_of(layout: Layout) -> list[list[str]]:
    start, size = int(layout.side is not None), min(len(layout.body), CORNER_SIZE)
    return [[row.cell(start + j) for j in range(size)] for row in layout.body[:size]]


def holds_names(layout: Layout, anywhere: bool = False) -> bool:
    """Whether the first column of values is mostly words, as an edge's second end is."""
    for column in list(zip(*corner_of(layout), strict=True))[: None if anywhere else 1]:
        cells = [cell for cell in column if cell not in MISSING_CELLS and re.search(r"\w", cell)]
        if 2 * sum(map(is_number, cells)) < len(cells):
            return True
    return False


def diagonal_of(layout: Layout) -> set[float | None]:
    values = (value_of(row[i]) for i, row in enumerate(corner_of(layout)))
    return {value and round(value, 12) for value in values}


def is_nearly_symmetric(layout: Layout) -> bool:
    """A blank matches anything, so a triangle counts too."""
    values = np.array([[value_of(cell) for cell in row] for row in corner_of(layout)], dtype=float)
    np.fill_diagonal(values, np.nan)
    known = values[~np.isnan(values)]
    if len(values) < 2 or not known.size:
        return len(values) > 1
    allowed = NEARLY * np.ptp(known) * (len(values) > 3) + 1e-9 * np.abs(known).max()
    return not np.any(np.abs(values - values.T) > allowed)


def could_be_distances(matrix: Floats) -> bool:
    """Distances are zero on the diagonal, seldom elsewhere, and are not all 0 or 1."""
    n, rounding = len(matrix), 1e-7 * matrix.max()
    if np.any(np.abs(matrix.diagonal()) > rounding) or matrix.min() < -rounding:
        return False
    given = matrix != 0
    if not np.any(given & (matrix != 1)):
        return False
    enough = 3 * n * (n - 1) / 4
    return bool(np.count_nonzero(given) >= enough or np.count_nonzero(given | given.T) >= enough)


def has_no_shortcuts(matrix: Floats) -> bool:
    """Whether the way back is about as long and a detour hardly ever shorter, unlike similarities.

    Squared distances, and 1 less a correlation, pass by their roots.
    """
    step = -(-len(matrix) // MOST_TRIANGLE_ITEMS)
    sample = np.maximum(matrix[::step, ::step], 0)
    longer, shorter = np.maximum(sample, sample.T), np.minimum(sample, sample.T)
    if len(sample) < 4 or np.mean((shorter > 0) & (longer > 1.5 * shorter)) > 0.1:
        return False

    def shortcuts(d: Floats) -> float:
        return float(np.mean(1.05 * (d[:, :, None] + d[None]) < d[:, None, :]))

    return shortcuts(longer) <= 0.005 or (len(sample) > 7 and shortcuts(np.sqrt(longer)) == 0)
