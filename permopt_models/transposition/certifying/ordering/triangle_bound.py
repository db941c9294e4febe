"""Turns a semidefinite relaxation's multipliers into the tangent that the checker will rebuild."""

import math
from typing import NamedTuple

import numpy as np

from ....models.arrays import Floats, Ints
from ....models.limits import EPSILON
from ...numerics.semidefinite.safe_bound import subtract_cuts
from ...subset.choice import Choice
from ...subset.semidefinite.relaxation import Relaxation

SHIFTS_TRIED = np.logspace(-8, 1, 145)  # under the least eigenvalue, as shares of their range


class Multipliers(NamedTuple):
    """For the signs s = 2u - 1 of a choice u, and a last sign of 1."""

    squares: Floats  # of s^2 - 1
    corners: Ints  # by triangle
    signs: Floats
    weights: Floats  # of (the sum of a triangle's signed corners)^2 - 1
    sides: Floats


class Tangent(NamedTuple):
    """`constant + slopes @ u` is under the value of each feasible choice, rounding allowed for."""

    point: Floats
    constant: float
    slopes: Floats

    def least(self, picks: int, without: int = -1) -> float:
        others = self.slopes if without < 0 else np.delete(self.slopes, without)
        return self.constant + float(np.sort(others)[:picks].sum())


class CertifyingRelaxation(Relaxation):
    def tangent(self, choice: Choice) -> tuple[Multipliers, Tangent] | None:
        """None if the multipliers have overflowed."""
        m, cuts = self.m, self.cuts[self.cuts["weight"] > 0]
        # The relaxation works on a matrix from which multiples of the balance were taken out.
        squares = self._iterate.diagonal / 2 - choice.pairs.sum(axis=1) / (4 * (m - 2))
        multipliers = Multipliers(
            squares=squares - squares.mean(),
            corners=np.column_stack([cuts[name] for name in "ijk"]).astype(np.int64),
            signs=np.column_stack([np.ones(len(cuts)), cuts["sj"], cuts["sk"]]),
            weights=cuts["weight"].astype(np.float64) / 2,
            sides=self._sides.weight / self._side_lengths,
        )
        if not all(np.isfinite(each).all() for each in multipliers):
            return None
        taken = np.zeros((m + 1, m + 1))
        total = subtract_cuts(taken, cuts)
        taken = np.diag(np.append(multipliers.squares, 0.0)) - taken / 2
        at_zero = np.append(np.full(m, -1.0), 1.0)
        pull, prices = taken @ at_zero, multipliers.sides
        matrix = choice.pairs / 2 - 4 * taken[:m, :m]
        linear = choice.gains - 4 * pull[:m] + prices @ choice.sides
        constant = choice.value - pull @ at_zero - total - prices @ choice.room
        size = np.abs(choice.pairs).sum() + np.abs(choice.gains).sum() + 9 * np.abs(taken).sum()
        size += 12 * total + prices @ (np.abs(choice.sides).sum(axis=1) + np.abs(choice.room))
        return multipliers, _best_tangent(matrix, linear, constant, choice.picks, size)


def _best_tangent(
    matrix: Floats, linear: Floats, constant: float, picks: int, size: float
) -> Tangent:
    """All choices lie on a sphere in a plane. The best point is the function's least there."""
    m, center = len(linear), picks / len(linear)
    plane = np.linalg.qr(np.eye(m, m - 1) - 1 / m)[0]
    eigenvalues, vectors = np.linalg.eigh(plane.T @ matrix @ plane)
    axes, mu = plane @ vectors, eigenvalues[0]
    slope = (2 * center * matrix.sum(axis=1) + linear) @ axes
    shifts = SHIFTS_TRIED * (eigenvalues[-1] - mu + np.abs(slope).sum() or 1.0)
    offsets = -slope / (2 * (eigenvalues - mu + shifts[:, None]))
    point = center + axes @ offsets[(offsets @ slope / 2 - shifts * picks * (1 - center)).argmax()]
    point += center - point.mean()
    curved = matrix @ point - mu * point
    rounding = 64 * m * EPSILON * size * max(1.0, np.abs(point).max()) ** 2
    constant += mu * picks - curved @ point - rounding
    return Tangent(point, constant if math.isfinite(constant) else -math.inf, 2 * curved + linear)
