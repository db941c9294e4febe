"""A problem as the search's kernels read it.

The n values stand in ascending order, one in each *slot*. A point is an *order*: the position
that holds each slot. Equal values then lie side by side, and close values close together.
"""

import heapq
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ....models.arrays import Floats, Ints, Matrix, dense
from ....models.limits import ROUNDING
from ....models.sparse_rows import along_rows
from ...engine import Labels
from ...search.penalties import NOT_LISTED, Listed, is_worth_listing, listed_by_variable
from ..problem import OrderingProblem

# An update by nonzeros costs about this many times more per entry than a vectorized one.
_SPARSE_COST = 10
# Up to this size a sparse Q is kept as an array too, in which an entry is quicker to find.
_ALWAYS_DENSE = 256
# Under this size the nonzeros save nothing. Past the other, looking through an array for zeros
# would delay the start.
_SMALLEST_CONVERTED, _LARGEST_CONVERTED = 64, 4000


class Objective(NamedTuple):
    """Q as an array, by its nonzeros (CSR), or both. The form that is absent is empty."""

    Q: Floats
    row_start: Ints
    columns: NDArray[np.int32]
    entries: Floats
    diagonal: Floats
    largest_coupling: float  # no entry off the diagonal is larger
    update_work: float  # of applying a swap, in nanoseconds
    resolution: float  # a smaller gain is rounding error


class Slots(NamedTuple):
    value: Floats
    label: Ints
    label_start: Ints  # label k has the slots from label_start[k] to label_start[k + 1] - 1
    first: Ints  # by position: the range of slots that it may hold
    last: Ints


class Rows(NamedTuple):
    G: Floats  # by position, then row; as in `Penalties`
    listed: Listed
    lower: Floats
    upper: Floats
    steps: Floats  # what a swap of neighbouring values typically changes


class OrderingData(NamedTuple):
    objective: Objective
    slots: Slots


def data_of(problem: OrderingProblem) -> OrderingData:
    rows, labels = problem.rows, problem.sorted_labels
    start = np.concatenate([[0], np.cumsum(problem.label_counts)])
    first, last = start[rows.first_label], start[rows.last_label + 1] - 1
    if rows.impossible:  # the ranges may be empty, and no search will run
        first, last = np.zeros_like(first), np.full_like(last, problem.n - 1)
    slots = Slots(problem.levels[labels], labels, start, first, last)
    return OrderingData(objective_of(problem.Q, problem), slots)


def rows_of(
    problem: OrderingProblem, kept: NDArray[np.bool_] | None = None, as_array: bool = False
) -> Rows:
    matrix, lower, upper, n = problem.rows.matrix, problem.rows.lower, problem.rows.upper, problem.n
    if kept is not None:
        matrix, lower, upper = matrix[kept], lower[kept], upper[kept]
    if as_array or not is_worth_listing(len(lower), n, matrix.nnz):
        G = matrix.toarray().T.copy()
        return Rows(G, NOT_LISTED, lower, upper, level_gap(problem) * G.std(axis=0))
    mean, square = (along_rows(np.add, matrix, matrix.data**power) / n for power in (1, 2))
    steps = level_gap(problem) * np.sqrt(np.maximum(square - mean**2, 0))
    return Rows(np.zeros((n, 0)), listed_by_variable(matrix), lower, upper, steps)


def level_gap(problem: OrderingProblem) -> float:
    return float(np.ptp(problem.levels) / max(len(problem.levels) - 1, 1))


def order_of(labels: Labels) -> Ints:
    return np.argsort(labels, kind="stable")


def labels_of(order: Ints, slots: Slots) -> Labels:
    labels = np.empty_like(order)
    labels[order] = slots.label
    return labels


def order_within_ranges(slots: Slots) -> Ints:
    """Gives each slot to the waiting position whose range ends first. The ranges can be met."""
    n = len(slots.value)
    if not slots.first.any():
        return np.argsort(slots.last, kind="stable")
    arrivals = sorted(zip(slots.first.tolist(), slots.last.tolist(), range(n), strict=True))[::-1]
    waiting: list[tuple[int, ...]] = []
    order = []
    for slot in range(n):
        while arrivals and arrivals[-1][0] <= slot:
            heapq.heappush(waiting, arrivals.pop()[1:])
        order.append(heapq.heappop(waiting)[1])
    return np.array(order)


def objective_of(Q: Matrix, problem: OrderingProblem) -> Objective:
    """For the problem's own Q, or a part of it."""
    n = Q.shape[0]
    array = dense(Q) if n <= _ALWAYS_DENSE or isinstance(Q, np.ndarray) else np.empty((0, 0))
    rounding = min(problem.units.slack / 8, 4 * ROUNDING * problem.magnitude)
    resolution = problem.units.step / 2 + rounding
    if len(array) and not is_mostly_zero(array):
        no_nonzeros = np.empty(0, np.int64), np.empty(0, np.int32), np.empty(0)
        largest = _largest_off_diagonal(array)
        return Objective(array, *no_nonzeros, array.diagonal().copy(), largest, n / 2, resolution)
    nonzeros = sparse.csr_array(Q).sorted_indices()
    return Objective(
        array,
        nonzeros.indptr.astype(np.int64),
        nonzeros.indices.astype(np.int32),
        nonzeros.data,
        nonzeros.diagonal(),
        _largest_off_diagonal(nonzeros),
        3 * nonzeros.nnz / n,
        resolution,
    )


def is_mostly_zero(Q: Matrix) -> bool:
    if not isinstance(Q, np.ndarray):
        return True
    in_range = _SMALLEST_CONVERTED <= len(Q) <= _LARGEST_CONVERTED
    return in_range and _SPARSE_COST * int(np.count_nonzero(Q)) < Q.size


def _largest_off_diagonal(Q: Matrix) -> float:
    n = Q.shape[0]
    if isinstance(Q, np.ndarray):
        between_diagonal_entries = Q.ravel()[1:].reshape(n - 1, n + 1)[:, :n]
        return float(between_diagonal_entries.max(initial=-np.inf))
    rows = np.repeat(np.arange(n), np.diff(Q.indptr))
    return float(Q.data[rows != Q.indices].max(initial=0))
