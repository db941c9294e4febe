"""The linear forms whose ranges the tree keeps, beside those of the positions."""

import math

import numpy as np

from ....models.arrays import Floats, dense
from ....models.limits import EPSILON
from ...engine import ActivityRange
from ..problem import OrderingProblem
from ..tree.mirror import is_its_own_mirror

DIRECTIONS = 2  # they halve the gap of correlation:40 after 100 nodes; one does nearly as well
LARGEST_WEIGHT = 100  # fine enough to keep the direction, and short in a checkpoint


class Forms:
    """The rows of G are the sum of all values, the model's rows, and last the *directions* in which
    the objective falls fastest. A relaxation gains by mixing points that lie far apart along one of
    those, such as an order and its reverse. All threads share this."""

    def __init__(self, problem: OrderingProblem) -> None:
        n, rows = problem.n, problem.rows
        self.problem, self.Q = problem, dense(problem.Q)
        self.values = problem.levels[problem.sorted_labels]
        self.mean, self.variance = float(self.values.mean()), float(self.values.var())
        directions = _directions(self.Q)
        self.G = np.vstack([np.ones(n), dense(rows.G), *directions])
        first = len(self.G) - len(directions)
        self.direction_at = dict(enumerate(directions, first))
        self.row_of = {weights: row for row, weights in self.direction_at.items()}
        # A mirror image lies as far on the other side of the middle, along any direction.
        halves = (ActivityRange(weights, sum(weights) / 2, math.inf) for weights in directions)
        self.mirror_half = next(halves, None) if is_its_own_mirror(problem) else None
        self.unit_error = 32 * (n + len(self.G) + 4) * EPSILON
        self.largest = float(np.abs(self.values).max())
        self.reach: Floats = np.abs(self.G).sum(axis=1) * self.largest  # no activity is larger
        # The variance of a row's activity, if the positions' values were independent.
        self.spread: Floats = np.square(self.G).sum(axis=1) * self.variance
        ascending = np.sort(self.G, axis=1)
        limits = np.column_stack([ascending @ self.values[::-1], ascending @ self.values])
        limits[1:first, 0] = np.maximum(limits[1:first, 0], rows.lower)
        limits[1:first, 1] = np.minimum(limits[1:first, 1], rows.upper)
        self.limits: Floats = limits + np.outer(self.unit_error * self.reach, [-1, 1])

    def stated(self, row: int, low: float, high: float) -> ActivityRange:
        """A direction's limits, in a subtree's terms."""
        zero, unit = self._scale(row)
        return ActivityRange(self.direction_at[row], (low - zero) / unit, (high - zero) / unit)

    def limits_of(self, row: int, stated: ActivityRange) -> tuple[float, float]:
        """The reverse of `stated`, widened by the rounding of both."""
        (zero, unit), error = self._scale(row), self.unit_error * float(self.reach[row])
        return zero + unit * stated.low - error, zero + unit * stated.high + error

    def _scale(self, row: int) -> tuple[float, float]:
        lowest, highest = self.values[[0, -1]].tolist()
        return lowest * sum(self.direction_at[row]), highest - lowest


def _directions(Q: Floats) -> list[tuple[int, ...]]:
    """The lowest eigenvectors, without the diagonal, which an assignment pays for exactly. They are
    rounded to whole weights, so that a subtree can state them and other machines find the same."""
    centered = Q - np.diag(Q.diagonal())
    for axis in (0, 1):
        centered -= centered.mean(axis=axis, keepdims=True)
    vectors = np.linalg.eigh(centered)[1].T[:DIRECTIONS]
    scaled = [vector * LARGEST_WEIGHT / vector[np.abs(vector).argmax()] for vector in vectors]
    return list(dict.fromkeys(tuple(np.rint(vector).astype(int).tolist()) for vector in scaled))
