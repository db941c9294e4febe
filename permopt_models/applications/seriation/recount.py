"""What the table itself says of an order."""

import math

import numpy as np

from ...models import limits
from ...models.arrays import Ints, Matrix, nonzeros_of
from ..common.last_check import Recount, recount_of_sum, require

ROWS_PER_BLOCK = 256  # bounds the memory of what is computed on the way


def recount_order(given: Matrix, floor: float, order: Ints, cost: str) -> Recount:
    """A pair weighs its entry in `given`, less `floor`, which is 0 for a sparse matrix."""
    n, power = given.shape[0], 2 if cost == "squared" else 1
    require({"each item has one place": np.array_equal(np.sort(order), np.arange(n))})
    places = np.argsort(order).astype(np.float64)
    if not isinstance(given, np.ndarray):
        one, other, weights = nonzeros_of(given)
        return recount_of_sum("cost", weights * abs(places[one] - places[other]) ** power / 2, {})
    totals, size = [], 0.0
    for first in range(0, n, ROWS_PER_BLOCK):
        rows = slice(first, first + ROWS_PER_BLOCK)
        lengths = abs(places[rows, None] - places) ** power / 2  # each pair is there twice
        totals.append(((given[rows] - floor) * lengths).sum())
        size += ((abs(given[rows]) + abs(floor)) * lengths).sum()
    return Recount("cost", math.fsum(totals), limits.ROUNDING * float(size), {})
