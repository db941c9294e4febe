"""Work on an assignment's matrices that stays quick at thousands of sites.

Each is 200 MB by then, so these go by blocks that fit a cache, or by the nonzeros alone.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse

from .arrays import Array, Ints, Matrix

BLOCK_ENTRIES = 2**16
SPARSE_SHARE = 0.1


class PairSum:
    """The sum of `flow[i, j] * distance[p[i], p[j]]`, at the cost of the sparser matrix."""

    def __init__(self, flow: Array, distance: Array) -> None:
        self._flow, self._distance = flow, distance
        self._flows = few_nonzeros(flow)
        by_distances = self._flows is None and len(flow) == len(distance)
        self._distances = few_nonzeros(distance) if by_distances else None

    def at(self, p: Ints) -> float:
        if self._flows is not None:
            i, j, flows = self._flows
            return _sum_of_products(flows, self._distance[p[i], p[j]])
        if self._distances is not None:
            (k, h, distances), holder = self._distances, p.argsort()
            return _sum_of_products(distances, self._flow[holder[k], holder[h]])
        sums = [
            _sum_of_products(self._flow[rows], self._distance.take(p[rows], 0).take(p, 1))
            for rows in row_blocks(len(p), len(self._distance))
        ]
        return float(np.sum(sums))


def few_nonzeros(matrix: Array) -> tuple[Ints, Ints, Array] | None:
    """Their rows, columns and values; None if there are many, or the matrix is small anyway."""
    if matrix.size <= BLOCK_ENTRIES:
        return None
    sample = matrix[:: 1 + len(matrix) // 100]
    if np.count_nonzero(sample) > SPARSE_SHARE * sample.size:
        return None
    i, j = np.divmod(np.flatnonzero(matrix != 0), matrix.shape[1])
    return i, j, matrix[i, j]


def off_diagonal_part(matrix: Array) -> Matrix:
    """Sparse if that pays. It may be the matrix itself."""
    if (nonzeros := few_nonzeros(matrix)) is not None:
        i, j, values = (each[nonzeros[0] != nonzeros[1]] for each in nonzeros)
        return sparse.csr_array((values, (i, j)), matrix.shape)
    if matrix.diagonal().any():
        matrix = matrix.copy()
        np.fill_diagonal(matrix, 0)
    return matrix


def is_symmetric(matrix: Matrix) -> bool:
    if not isinstance(matrix, np.ndarray):
        return not (matrix - matrix.T).count_nonzero()
    tiles = list(row_blocks(len(matrix), int(BLOCK_ENTRIES**0.5)))
    return all(
        np.array_equal(matrix[rows, columns], matrix[columns, rows].T)
        for index, rows in enumerate(tiles)
        for columns in tiles[index:]
    )


def submatrix(array: Array, rows: Ints, columns: Ints, out: Array | None = None) -> Array:
    """Along the first two axes."""
    shape = len(rows), len(columns), *array.shape[2:]
    part = np.empty(shape, array.dtype) if out is None else out
    for block in row_blocks(len(rows), array.shape[1]):
        part[block] = array.take(rows[block], axis=0).take(columns, axis=1)
    return part


def row_blocks(rows: int, columns: int) -> Iterator[slice]:
    height = max(1, BLOCK_ENTRIES // max(columns, 1))
    return (slice(first, first + height) for first in range(0, rows, height))


def _sum_of_products(left: Any, right: Any) -> float:
    return float(np.multiply(left, right, dtype=np.float64).sum())
