"""How many items a knapsack holds at most. A relaxation would take a part of one more."""

import numpy as np

from ...models.arrays import Floats, Ints
from ..engine import FREE
from ..kernels.jit import kernel
from ..numerics.semidefinite.program import SparseRows

_MOST_KNAPSACKS = 64  # each adds a row to every sweep


def knapsacks_of(rows: SparseRows, n: int, total: int | None) -> SparseRows:
    """The rows that limit a sum of unequal weights, each with its lightest first."""
    terms = np.diff(rows.start)
    is_long = (terms > 3) & (terms < (n + 1 if total is None else n))
    columns, weights, capacities = [np.zeros(0, np.int64)], [np.zeros(0)], []
    for r in np.flatnonzero(is_long).tolist()[:_MOST_KNAPSACKS]:
        own = slice(rows.start[r], rows.start[r + 1])
        for weight, capacity in ((rows.entry[own], rows.high[r]), (-rows.entry[own], -rows.low[r])):
            if 0 < weight.min() < weight.max() and capacity < weight.sum():
                order = weight.argsort()
                columns.append(rows.column[own][order])
                weights.append(weight[order])
                capacities.append(capacity)
    start, column = np.cumsum([len(each) for each in columns]), np.concatenate(columns)
    high, count = np.array(capacities, np.float64), len(capacities)
    return SparseRows(start, column, np.concatenate(weights), high, high, np.arange(count))


@kernel
def limit_counts(knapsacks: SparseRows, fixed: Ints, most: Floats) -> None:
    """The capacities must cover the rounding of sums."""
    for r in range(len(most)):
        room, most[r] = knapsacks.high[r], 0.0
        for value in (1, FREE):
            for at in range(knapsacks.start[r], knapsacks.start[r + 1]):
                if fixed[knapsacks.column[at]] == value:
                    room -= knapsacks.entry[at]
                    most[r] += room >= 0
