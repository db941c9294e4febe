"""Tells whether a matrix is that of places on a line, or of places in a ranking.

A structure only steers the search, whose results are valued on the true data. So a sample of the
rows is evidence enough.
"""

from typing import NamedTuple

import numpy as np

from .....models.arrays import Floats, Ints

SAMPLED_ROWS = 48
ROUNDING = 1e-6  # which admits distances that were saved in single precision


class Structure(NamedTuple):
    order: Ints
    # On a line, where each place in that order lies: falling if the matrix is minus the distance.
    # In a ranking, one number: an entry from an earlier to a later place, less that back.
    measures: Floats


def as_line(layers: Floats) -> Structure | None:
    """Off the diagonal, the matrix must be a constant plus or minus the distance."""
    matrix, own = layers[0], np.arange(layers.shape[1])
    if len(layers) > 1 or len(own) < 3:
        return None
    for sign in (1, -1):
        end = int(np.where(own == 0, -np.inf, sign * matrix[0]).argmax())
        order = np.where(own == end, -np.inf, sign * matrix[end]).argsort(kind="stable")
        middle, last = order[1], order[-1]
        constant = matrix[end, middle] + matrix[middle, last] - matrix[end, last]
        x = np.where(own == end, 0, matrix[end] - constant)
        rows = _sample(own)
        if _fits(matrix, rows, sign * np.abs(x[rows, None] - x) + constant, np.ptp(x)):
            return Structure(order, x[order])
    return None


def as_ranking(layers: Floats) -> Structure | None:
    """The matrix must hold one number above its diagonal and another below, in some order."""
    matrix, own = layers[0], np.arange(layers.shape[1])
    if len(layers) == 1 or len(np.unique(matrix[0, 1:])) > 2:
        return None
    order = (-matrix.sum(axis=1)).argsort(kind="stable")
    forth, back = matrix[order[0], order[1]], matrix[order[1], order[0]]
    rank, rows = order.argsort(), _sample(own)
    if _fits(matrix, rows, np.where(rank[rows, None] < rank, forth, back), abs(forth - back)):
        return Structure(order, np.array([forth - back]))
    return None


def _sample(rows: Ints) -> Ints:
    return rows[:: 1 + len(rows) // SAMPLED_ROWS]


def _fits(matrix: Floats, rows: Ints, expected: Floats, scale: float) -> bool:
    misfit = np.abs(matrix[rows] - expected)
    misfit[np.arange(len(rows)), rows] = 0
    return bool(misfit.max() < ROUNDING * scale)
