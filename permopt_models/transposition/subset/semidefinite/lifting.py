"""A subset as binaries for the semidefinite bound, without the positions that only fill its count.

A free count is stated by positions that differ in nothing, and have no pairs. How many of those are
chosen follows from the others, so they are left out, and the count becomes a range.
"""

import numpy as np

from ....models.arrays import Array, Floats, Ints
from ....models.limits import EPSILON
from ...engine import FREE, Labels
from ...lifting.binaries import Binaries
from ...lifting.rows import BinaryRows
from ..choice import BinaryProblem
from ..idle import idle_positions


class SubsetLifting:
    def __init__(self, binary: BinaryProblem, plain: bool = False) -> None:
        """With `plain`, the relaxation has only what a certificate can state."""
        problem, Q = binary.problem, binary.Q
        self._rows, self._ones, low = problem.rows, int(problem.label_counts[1]), problem.levels[0]
        G, sums = problem.rows.G, Q.sum(axis=1)
        c, constant = problem.c + 2 * low * sums, low * (problem.c.sum() + low * sums.sum())
        moved, sizes = low * G.sum(axis=1), np.abs(G).sum(axis=1)
        self.fillers = np.zeros(0, np.int64) if plain else idle_positions(problem)
        counted = np.ones((1, problem.n))
        counted[0, self.fillers] = 0
        if len(self.fillers):
            first = self.fillers[0]
            gain, entries = c[first] + Q[first, first], G[:, first]
            c, constant = c - gain, constant + gain * self._ones
            G, moved = G - entries[:, None], moved + self._ones * entries
        rounding = 16 * problem.n * EPSILON * sizes * (moved != 0)
        lower = np.append(problem.rows.lower - moved - rounding, self._ones - len(self.fillers))
        upper = np.append(problem.rows.upper - moved + rounding, self._ones)
        G = np.vstack([G, counted])
        rows = BinaryRows(G, lower, upper, None if len(self.fillers) else self._ones, plain)
        self.binaries = Binaries(Q, c, float(constant), rows)
        self.rounding = binary.rounding + self.binaries.rounding

    def propagate(self, labels: Labels) -> Ints | None:
        """Settles the labels that rows force. Returns the binaries, or None if a row is unmet."""
        fixed, of_fillers = labels.copy(), labels[self.fillers]
        fixed[self.fillers] = 0
        if not self.binaries.rows.propagate(fixed):
            return None
        labels[:], labels[self.fillers] = fixed, of_fillers
        return fixed

    def nearest_point(self, labels: Labels, free: Ints, signs: Array) -> Labels:
        """Of a node that has a choice."""
        liking = np.where(labels == FREE, 0.0, 4.0 * labels - 2)
        liking[free] = np.nan_to_num(signs).clip(-1, 1)
        point = np.zeros(len(labels), np.int64)
        point[np.argsort(-liking)[: self._ones]] = 1
        return point

    def side_weights(self, prices: Floats) -> Floats:
        """For the sides of a `Choice`, from the prices of a relaxation."""
        own = self.binaries.rows.given_prices(prices)[:-1]
        is_side = np.isfinite(np.concatenate([self._rows.upper, self._rows.lower]))
        return np.asarray(np.maximum(np.concatenate([own, -own]), 0)[is_side])
