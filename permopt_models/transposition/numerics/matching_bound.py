"""A valid bound on a linear assignment problem, from Python."""

import math

import numpy as np

from ...models.arrays import Floats, Ints
from .linear_assignment import empty_matching, match, padded_matrix, reduce


def bound_and_matching(matrix: Floats, work: float = math.inf) -> tuple[float, Ints]:
    """Infinite entries are ruled out. Rows that `work` entries did not reach get column -1."""
    rows, columns = matrix.shape
    wide, matching = padded_matrix(matrix), empty_matching(columns)
    least = matrix.min(axis=0)
    matching.price[:columns] = np.where(np.isfinite(least), least, 0)
    if match(wide, rows, columns, matching, math.inf, work) == math.inf:
        return math.inf, matching.column_of[:rows]
    return reduce(wide, rows, columns, matching.price), matching.column_of[:rows]


def warm_up() -> None:
    bound_and_matching(np.eye(2))
