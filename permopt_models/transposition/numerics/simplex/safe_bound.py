"""A bound from any prices, which trusts nothing else that the pivots did.

As A x = 0, the cost is `(cost - A'prices)'x`, and each of its terms is least at one of its limits.
"""

import math

import numpy as np

from ....models.arrays import Floats
from ....models.limits import EPSILON
from ...kernels.jit import subroutine
from .state import WORK, Simplex


@subroutine
def safe_bound(lp: Simplex, prices: Floats, reduced: Floats) -> float:
    """Also leaves the reduced costs, but of variables that are fixed at 0. The bound stays valid if
    those of variables from 0 to 1 are added for taking them to their other limits."""
    columns, bound, size, terms = lp.columns, 0.0, 0.0, 0
    first_activity = len(lp.x) - len(prices)
    for j in range(first_activity):
        if lp.upper[j] == 0:
            continue
        cost = columns.cost[j]
        size += abs(cost)
        for term in range(np.uint64(columns.start[j]), np.uint64(columns.start[j + 1])):
            priced = columns.entry[term] * prices[columns.row[term]]
            cost, size = cost - priced, size + abs(priced)
        reduced[j] = cost
        bound += cost if cost < 0 else cost * lp.lower[j]
        terms += 4 + columns.start[j + 1] - columns.start[j]
    for row in range(len(prices)):
        j = first_activity + row
        priced = prices[row] * (lp.lower[j] if prices[row] > 0 else lp.upper[j])
        bound, size = bound + priced, size + abs(priced)
    lp.tally[WORK] += len(lp.x) + terms
    bound -= 2 * (len(lp.x) + 4) * EPSILON * size
    return bound if bound < math.inf else -math.inf  # a NaN is no bound
