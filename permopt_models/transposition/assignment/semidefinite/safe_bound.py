"""Turns any multipliers into a valid bound. The splitting need not be right for that.

Every feasible y has |Gy|^2 >= 0, By = 0 and Hy <= 0. So for any G, any K and any U >= 0,

    y'Ly >= y'My,  where M = L - G'G + B'K + H'U + U'H.

The right side is bounded as Gilmore and Lawler would: a matching over row p of M is the least that
variable p can bring, and one more matching chooses among the variables. All of it is in float64.
"""

import math
from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from ....models.arrays import Floats
from ....models.limits import EPSILON
from ...kernels.jit import kernel
from ...numerics.linear_assignment import Matching, empty_matching, match, padded_matrix, reduce
from .lifting import Lifting, pair_cost

ENTRIES_AT_ONCE = 2**17  # a megabyte, which stays in the cache and takes a few milliseconds


class Multipliers(NamedTuple):
    """M = L + left' right."""

    left: Floats
    right: Floats


class SafeBound(NamedTuple):
    """No feasible point made of open pairs costs less than the bound plus its reduced costs."""

    bound: float
    reduced: Floats  # by place and column


def multipliers_of(G: Floats, B: Floats, K: Floats, H: Floats, U: Floats) -> Multipliers:
    U = np.maximum(U, 0)
    return Multipliers(np.vstack([-G, B, H, U]), np.vstack([G, K, U, H]))


def safe_bound_of(
    lifting: Lifting, multipliers: Multipliers, margin: float, effort: float
) -> Generator[float, None, SafeBound]:
    """Yields its `effort` in parts. `margin` covers the rounding in L."""
    left, right = multipliers
    sites, size = len(lifting.variable), len(lifting.row)
    rounding = margin + _rounding(multipliers, sites)
    if not rounding < 1e100:
        return SafeBound(-math.inf, np.zeros((sites, sites)))
    matrix, matching = padded_matrix(np.zeros((sites, sites))), empty_matching(sites)
    least = lifting.linear + left[:, 0] @ right
    block = max(1, ENTRIES_AT_ONCE // size)
    for first in range(1, size, block):
        rows = left[:, first : first + block].T @ right
        _add_matchings(lifting, rows, first, least, matrix, matching)
        yield effort * len(rows) / size
    matrix[:, :sites] = np.where(lifting.variable > 0, least[lifting.variable], math.inf)
    matching.price.fill(0)
    if match(matrix, sites, sites, matching, math.inf, math.inf) == math.inf:
        return SafeBound(math.inf, matrix[:, :sites])
    bound = least[0] + reduce(matrix, sites, sites, matching.price) - rounding
    return SafeBound(float(bound), matrix[:, :sites] * (1 - 4 * EPSILON))


def _rounding(multipliers: Multipliers, sites: int) -> float:
    """A point meets (sites + 1)^2 entries of left' right, each a rounded sum of products."""
    left, right = multipliers
    largest_entry = np.abs(left).max(axis=1) @ np.abs(right).max(axis=1)
    return float((len(left) + 4 * sites + 16) * EPSILON * (sites + 1) ** 2 * largest_entry)


@kernel
def _add_matchings(
    lifting: Lifting, rows: Floats, first: int, least: Floats, matrix: Floats, matching: Matching
) -> None:
    """`rows` are those of M - L from `first` on."""
    sites, variable = len(lifting.variable), lifting.variable
    for index in range(len(rows)):
        p = first + index
        for r in range(sites):
            for c in range(sites):
                q = variable[r, c]
                cost = pair_cost(lifting, p, q) + rows[index, q] if q else math.inf
                matrix[r, c] = cost
        matrix[lifting.row[p], lifting.column[p]] = rows[index, p]
        for c in range(sites):
            matching.price[c] = 0.0
        if match(matrix, sites, sites, matching, math.inf, math.inf) == math.inf:
            least[p] = math.inf
        else:
            least[p] += rows[index, 0] + reduce(matrix, sites, sites, matching.price)
