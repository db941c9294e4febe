"""Minimize `cost'x` with `A x = 0` and `lower <= x <= upper`. The last variables are the rows'
activities, with the columns of minus the identity."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ....models.arrays import Floats, Ints
from ....models.sparse_rows import Csr
from ...kernels.jit import inlined, subroutine

NOT_BASIC = -1
# Entries of `Simplex.tally`. WORK is in rough nanoseconds.
OBJECTIVE, WORK, MOVABLE, PIVOTS, IS_STALE = range(5)


class Columns(NamedTuple):
    """What all threads share."""

    start: Ints
    row: NDArray[np.uint32]  # unsigned, which spares the test for a negative index
    entry: Floats
    cost: Floats
    perturbed: Floats  # the costs that pivots go by, which have no ties


class Simplex(NamedTuple):
    columns: Columns
    lower: Floats
    upper: Floats
    x: Floats
    reduced: Floats
    place: Ints  # of each variable in the basis
    movable: Ints  # the variables whose limits differ
    # By row:
    basis: Ints
    inverse: Floats
    edge: Floats  # the squared length of each row of the inverse
    prices: Floats
    pending: Floats  # A times the changes that the basic variables have yet to follow
    tally: Floats


def columns_of(matrix: Csr, cost: Floats, perturbation: float) -> Columns:
    m = matrix.shape[0]
    A = sparse.csc_array(sparse.hstack([matrix, -sparse.eye_array(m)]))
    noise = perturbation * np.random.default_rng(0).uniform(0.5, 1, len(cost))
    costs = np.pad(cost, (0, m)), np.pad(cost + noise, (0, m))
    return Columns(A.indptr.astype(np.int64), A.indices.astype(np.uint32), A.data, *costs)


def new_simplex(columns: Columns, rows: int) -> Simplex:
    size, tally = len(columns.cost), np.zeros(16)
    tally[IS_STALE] = 1
    lower, upper, x, reduced = np.zeros((4, size))
    place, movable = np.zeros((2, size), np.int64)
    edge, prices, pending = np.zeros((3, rows))
    basis, inverse = np.zeros(rows, np.int64), np.zeros((rows, rows))
    return Simplex(
        columns, lower, upper, x, reduced, place, movable, basis, inverse, edge, prices, pending,
        tally,
    )  # fmt: skip


@inlined
def product(columns: Columns, j: int, by_row: Floats) -> float:
    total = 0.0
    for term in range(np.uint64(columns.start[j]), np.uint64(columns.start[j + 1])):
        total += columns.entry[term] * by_row[columns.row[term]]
    return total


@inlined
def move_to(lp: Simplex, j: int, value: float) -> None:
    """A variable that is not basic. See `follow`."""
    columns, change = lp.columns, value - lp.x[j]
    lp.x[j] = value
    for term in range(columns.start[j], columns.start[j + 1]):
        lp.pending[columns.row[term]] += change * columns.entry[term]


@subroutine
def follow(lp: Simplex, spare: Ints) -> None:
    """Brings the basic variables up to date with those that were moved."""
    m, count = len(lp.basis), 0
    for row in range(m):
        spare[count] = row
        count += lp.pending[row] != 0
    for i in range(m if count else 0):
        total, inverse = 0.0, lp.inverse[i]
        if 4 * count > m:
            for row in range(m):
                total += inverse[row] * lp.pending[row]
        else:
            for k in range(count):
                total += inverse[np.uint64(spare[k])] * lp.pending[np.uint64(spare[k])]
        lp.x[lp.basis[i]] -= total
    for k in range(count):
        lp.pending[spare[k]] = 0.0
    lp.tally[WORK] += m * (3 + min(count, m / 4))


@subroutine
def take_limits(lp: Simplex, spare: Ints) -> None:
    """After any change of the limits. If rounding has made the basis stale, it is given up."""
    columns, size, m, count = lp.columns, len(lp.x), len(lp.basis), 0
    if lp.tally[IS_STALE]:
        for j in range(size):
            lp.x[j], lp.place[j] = 0.0, max(j - (size - m), NOT_BASIC)
        for i in range(m):
            for row in range(m):
                lp.inverse[i, row] = -1.0 if i == row else 0.0
            lp.basis[i], lp.edge[i], lp.prices[i] = size - m + i, 1.0, 0.0
        lp.tally[IS_STALE] = 0
        lp.tally[WORK] += m * m
    for j in range(size):
        value = lp.lower[j]
        if value < lp.upper[j]:
            lp.movable[count] = j
            count += 1
            lp.reduced[j] = columns.perturbed[j] - product(columns, j, lp.prices)
            # Without a reduced cost to speak of, it stays where it is.
            is_up = lp.reduced[j] < (1e-13 if lp.x[j] == lp.upper[j] else -1e-13)
            value = lp.upper[j] if is_up else value
        if lp.place[j] == NOT_BASIC and value != lp.x[j]:
            move_to(lp, j, value)
    follow(lp, spare)
    objective = 0.0
    for j in range(size):
        objective += columns.perturbed[j] * lp.x[j]
    lp.tally[OBJECTIVE], lp.tally[MOVABLE] = objective, count
    lp.tally[WORK] += 2 * size + count * (4 + len(columns.entry) / size)
