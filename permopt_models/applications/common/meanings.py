"""What the numbers of a table of pairs show: whether they are distances or similarities."""

from pathlib import Path

import numpy as np

from ...models.arrays import Floats
from ...tables.doubts import Choice, Doubt
from ...tables.headings import meaning_in
from ...tables.numerals import is_number
from ...tables.table import Table

MEANINGS = ("distances", "similarities")
MOST_TRIANGLE_ITEMS = 60
TELLING_ITEMS = 5  # among fewer, one table of similarities in seven has no shortcuts


def meaning_of(matrix: Floats, said: str | None) -> str | None:
    """Where the numbers show it or, among those that could be distances, where words `said` it."""
    own = matrix[0, 0]
    if (
        own > 0
        and np.all(matrix.diagonal() == own)
        and np.count_nonzero(matrix <= own) == len(matrix)
    ):
        hollow = matrix - own * np.eye(len(matrix))  # a route planner gives a short way to oneself
        if said == "distances" or (said is None and has_no_shortcuts(hollow)):
            return "distances"
    if not could_be_distances(matrix):
        return "similarities"
    return said or ("distances" if has_no_shortcuts(matrix) else None)


def said_of(table: Table, labels: list[str]) -> str | None:
    """By the table's format, its file's name, its corner or its title."""
    grid = table.grid
    words = [row.cell(0) for row in (grid.rows[0], *table.header[:1])]
    words = [word for word in words if len(word) > 1 and not (is_number(word) or word in labels)]
    return "distances" if grid.metric else meaning_in(" ".join([Path(grid.path).stem, *words]))


def meaning_doubt(path: str, seen: str) -> Doubt:
    return Doubt(
        f"{path}: {seen}; pass --values distances or --values similarities",
        [Choice(f"the numbers as {meaning}", {"values": meaning}) for meaning in MEANINGS],
    )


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

    Squared distances, and 1 less a correlation, pass by their roots. Counts or ratings that are
    all within a factor of 2 pass whatever they mean, which shows nothing.
    """
    step = -(-len(matrix) // MOST_TRIANGLE_ITEMS)
    sample = np.maximum(matrix[::step, ::step], 0)
    longer, shorter = np.maximum(sample, sample.T), np.minimum(sample, sample.T)
    if len(sample) < 4 or np.mean((shorter > 0) & (longer > 1.5 * shorter)) > 0.1:
        return False
    given = longer[longer > 0]
    if not given.size or (given.max() <= 2 * given.min() and not np.any(given % 1)):
        return False

    def shortcuts(d: Floats) -> float:
        return float(np.mean(1.05 * (d[:, :, None] + d[None]) < d[:, None, :]))

    return shortcuts(longer) <= 0.005 or (len(sample) > 7 and shortcuts(np.sqrt(longer)) == 0)
