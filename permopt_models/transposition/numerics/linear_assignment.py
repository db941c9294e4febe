"""The linear assignment problem, by shortest augmenting paths.

Proofs do not rest on that algorithm. It only proposes a price for each column, and `reduce` turns
any prices into a valid bound. Matrices are padded to whole lanes, and infinite where a pair is
ruled out and in the padding. There may be more columns than rows; prices are then never positive.
"""

import math
from typing import NamedTuple

import numpy as np

from ...models.arrays import Floats, Ints
from ...models.limits import EPSILON
from ..kernels.jit import kernel, subroutine
from ..kernels.lanes import WIDTH, aligned_zeros, least, load, padded, spread, store, where_less


class Matching(NamedTuple):
    column_of: Ints  # -1 for a row without a column, and likewise below
    row_of: Ints
    price: Floats
    # For the path search.
    distance: Floats
    open_price: Floats
    previous: Floats
    reached: Ints
    column_numbers: Floats


def empty_matching(columns: int) -> Matching:
    column_of, row_of, reached = np.full((3, padded(columns)), -1)
    price, distance, open_price, previous, index = aligned_zeros((5, padded(columns)))
    index[:] = np.arange(len(index))
    return Matching(column_of, row_of, price, distance, open_price, previous, reached, index)


def padded_matrix(matrix: Floats) -> Floats:
    wide = aligned_zeros((len(matrix), padded(matrix.shape[1])))
    wide[:, : matrix.shape[1]] = matrix
    wide[:, matrix.shape[1] :] = math.inf
    return wide


@kernel
def match(
    matrix: Floats, rows: int, columns: int, matching: Matching, limit: float, work: float
) -> float:
    """Matches the rows at least cost, starting from `matching.price` if the matrix is square.

    Returns an estimate of that cost, or infinity if there is no matching. Stops early, with rows
    left unmatched, once the estimate passes `limit` or `work` entries have been read.
    """
    price, column_of, row_of = matching.price, matching.column_of, matching.row_of
    total = 0.0
    for k in range(columns):
        row_of[k] = -1
        if rows < columns:
            price[k] = 0.0
        total += price[k]
    for i in range(rows):
        lowest, where = spread(math.inf, price), spread(0, price)
        for k in range(0, columns, WIDTH):
            net = load(matrix, (i, k)) - load(price, k)
            where = where_less(net, lowest, load(matching.column_numbers, k), where)
            lowest = where_less(net, lowest, net, lowest)
        cheapest = least(lowest)
        k = int(least(where_less(spread(cheapest, price), lowest, spread(columns, price), where)))
        total += cheapest
        free = row_of[k] < 0
        column_of[i] = k if free else -1
        row_of[k] = i if free else row_of[k]
    for i in range(rows):
        if total > limit or total == math.inf or work <= 0:
            break
        if column_of[i] < 0:
            rise, steps = _augment(matrix, columns, matching, i)
            total += rise
            work -= steps * columns
    return total


@subroutine
def _augment(matrix: Floats, columns: int, matching: Matching, row: int) -> tuple[float, int]:
    """Dijkstra's search from the row to a free column. Returns how far the bound rose."""
    price, distance, open_price = matching.price, matching.distance, matching.open_price
    previous, reached = matching.previous, matching.reached
    infinite = spread(math.inf, price)
    for k in range(0, columns, WIDTH):
        store(distance, k, infinite)
        store(open_price, k, load(price, k))
    i, shift, steps, first = row, 0.0, 0, 0.0
    column = -1
    while True:
        lowest, where = infinite, infinite
        through, source = spread(shift, price), spread(i, price)
        for k in range(0, columns, WIDTH):
            new = load(matrix, (i, k)) - load(open_price, k) + through
            old = load(distance, k)
            store(previous, k, where_less(new, old, source, load(previous, k)))
            new = where_less(new, old, new, old)
            store(distance, k, new)
            where = where_less(new, lowest, load(matching.column_numbers, k), where)
            lowest = where_less(new, lowest, new, lowest)
        length = least(lowest)
        if length == math.inf:
            return math.inf, steps
        column = int(least(where_less(spread(length, price), lowest, infinite, where)))
        first = length if steps == 0 else first
        i = matching.row_of[column]
        if i < 0:
            break
        shift = length - (matrix[i, column] - price[column])
        # A column that is reached is closed, and its price is completed below.
        distance[column], open_price[column] = math.inf, -math.inf
        price[column] += length
        reached[steps] = column
        steps += 1
    for step in range(steps):
        price[reached[step]] -= length
    while column >= 0:
        i = int(previous[column])
        matching.row_of[column] = i
        matching.column_of[i], column = column, matching.column_of[i]
    return length - first, steps + 1


@kernel
def reduce(matrix: Floats, rows: int, columns: int, price: Floats) -> float:
    """Returns a bound, and leaves reduced costs in the matrix, none of them negative.

    Every matching costs at least the bound plus its reduced costs. The bound allows for the
    rounding in here, except that a reduced cost may be too high by its own last bits.
    """
    total, size = 0.0, 0.0
    for k in range(columns):
        if rows < columns:
            price[k] = min(price[k], 0.0)
        total += price[k]
        size += abs(price[k])
    for i in range(rows):
        lowest = spread(math.inf, price)
        for k in range(0, columns, WIDTH):
            net = load(matrix, (i, k)) - load(price, k)
            store(matrix, (i, k), net)
            lowest = where_less(net, lowest, net, lowest)
        cheapest = least(lowest)
        if cheapest == math.inf:
            return math.inf
        for k in range(0, columns, WIDTH):
            store(matrix, (i, k), load(matrix, (i, k)) - spread(cheapest, price))
        total += cheapest
        size += abs(cheapest)
    return total - (rows + columns + 4) * EPSILON * size


def cheapest_matching(matrix: Floats) -> Ints | None:
    """The column of each row, or None if there is no matching."""
    matching = empty_matching(matrix.shape[1])
    total = match(padded_matrix(matrix), len(matrix), matrix.shape[1], matching, math.inf, math.inf)
    return matching.column_of[: len(matrix)] if total < math.inf else None
