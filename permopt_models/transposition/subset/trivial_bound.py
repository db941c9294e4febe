"""The bound that anybody would check: each position chosen has its best possible pairs.

It takes one pass over the matrix, and so is there however large the problem or short the time.
"""

import numpy as np
from scipy import sparse

from ...models.arrays import Floats, Matrix
from ..ordering.problem import OrderingProblem

_ROWS_PER_BLOCK = 256  # keeps temporary arrays small


def trivial_bound(problem: OrderingProblem, rounding: float) -> float:
    """The better of the two ways to see it: the positions of either label are the chosen ones."""
    Q, c, bounds = problem.Q, problem.c, []
    counts = problem.label_counts.tolist()
    for label, pairs in enumerate(_least_sums(Q, [count - 1 for count in counts])):
        x = np.full(problem.n, problem.levels[1 - label])
        Qx = Q @ x
        scores = (2 * label - 1) * (2 * Qx + c) + Q.diagonal() + pairs
        bounds.append(float((Qx + c) @ x + np.sort(scores)[: counts[label]].sum()))
    return max(bounds) - rounding


def _least_sums(Q: Matrix, counts: list[int]) -> list[Floats]:
    """For each count and row, at most the sum of that many entries off the diagonal."""
    n = Q.shape[0]
    if not isinstance(Q, np.ndarray):
        entries = sparse.coo_array(Q)
        is_negative = (entries.data < 0) & (entries.row != entries.col)
        rows, data = entries.row[is_negative], entries.data[is_negative]
        order = np.lexsort((data, rows))
        rows, data = rows[order], data[order]
        rank = np.arange(len(rows)) - np.searchsorted(rows, rows)
        return [np.bincount(rows, data * (rank < count), n).astype(np.float64) for count in counts]
    sums = np.empty((len(counts), n))
    for first in range(0, n, _ROWS_PER_BLOCK):
        block = Q[first : first + _ROWS_PER_BLOCK].copy()
        np.fill_diagonal(block[:, first:], np.inf)
        block.sort()
        sums[:, first : first + len(block)] = [block[:, :count].sum(axis=1) for count in counts]
    return list(sums)
