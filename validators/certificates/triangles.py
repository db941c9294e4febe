"""For two values: a quadratic function that is negative at no point, to take off the objective."""

from itertools import permutations

import numpy as np

from permopt_models.models.arrays import Array

from .integers import FINE
from .reading import Rejected


def triangle_terms(m: int, corners: list[int], weights: Array) -> tuple[Array, Array, int]:
    """Its matrix, its linear terms and its constant, in the free `z * FINE`.

    Each free position has a sign s = 2z - 1, and sign number m is 1. The first m weights are those
    of s^2 - 1, which is zero. Each other is that of (+-s +-s +-s)^2 - 1, which is not negative, as
    the sum is odd. A corner is twice the number of its sign, plus 1 if that is subtracted.
    """
    if len(corners) % 3 or max(corners, default=0) > 2 * m + 1 or (weights[m:] < 0).any():
        raise Rejected("it has a triangle with a corner that does not exist, or a negative weight")
    index, subtracted = np.divmod(np.array(corners, dtype=np.int64).reshape(-1, 3), 2)
    T = np.diag(np.append(weights[:m], 0))
    for a, b in permutations(range(3), 2):
        alike = subtracted[:, a] == subtracted[:, b]
        np.add.at(T, (index[:, a], index[:, b]), np.where(alike, weights[m:], -weights[m:]))
    at_zero = np.array([-1] * m + [1], dtype=object)
    pull = T @ at_zero
    ones = 2 * weights[m:].sum() - weights[:m].sum()  # a triangle's three squares are 3
    return 4 * T[:m, :m], 4 * FINE * pull[:m], FINE**2 * (pull @ at_zero + ones)
