"""What is left of a problem at a node: to choose some of the free positions."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...models import limits
from ...models.arrays import Floats, Ints, dense
from ...models.model import Model
from ...models.rows import Constraint
from ..engine import FREE, Labels, Pairs
from ..ordering.problem import OrderingProblem, ordering_problem

WORK_PER_EFFORT = 1.5e9  # work is counted in about the operations of one core


class Choice(NamedTuple):
    """Choose `picks` of the free positions to get `label`, the rarer of the two among them.

    For the 0/1 vector u of a choice, the objective is `value + gains'u + u'(pairs)u / 2`,
    and a feasible choice has `sides u <= room`.
    """

    free: Ints
    picks: int
    label: int
    value: float
    gains: Floats
    pairs: Floats  # symmetric, with a zero diagonal
    sides: Floats
    room: Floats

    def completed(self, labels: Labels, chosen: Ints) -> Labels:
        point = np.where(labels == FREE, 1 - self.label, labels)
        point[self.free[chosen]] = self.label
        return point

    def least_excess(self) -> Floats:
        """Of each side over its room, even with its least coefficients."""
        return np.asarray(np.sort(self.sides)[:, : self.picks].sum(axis=1) - self.room)

    def with_sum_of_sides(self, weights: Floats) -> "Choice":
        """Adds a side that the others imply, for weights that are not negative."""
        return self._replace(
            sides=np.vstack([self.sides, weights @ self.sides]),
            room=np.append(self.room, weights @ self.room),
        )


class BinaryProblem:
    """The problem with, on demand, a dense matrix and dense one-sided rows: `sides x <= room`."""

    def __init__(self, problem: OrderingProblem) -> None:
        self.problem = problem
        # No rearrangement of the objective's terms that is used here has a larger error.
        self.rounding = 32 * problem.n * limits.EPSILON * problem.magnitude
        # Floats may round by a part of the tolerance: ties could not be cut otherwise.
        units = problem.units
        self.margin = min(self.rounding, math.inf if units.step else units.slack / 2)

    @cached_property
    def Q(self) -> Floats:
        return dense(self.problem.Q)

    @cached_property
    def sides(self) -> Floats:
        G = self.problem.rows.G
        return np.vstack([G, -G])[np.isfinite(self._limits)]

    @cached_property
    def room(self) -> Floats:
        """Widened, so that no sum over positions or over sides can round a feasible point away."""
        room = self._limits[np.isfinite(self._limits)]
        size = np.abs(self.sides).sum(axis=1) + np.abs(room)
        return np.asarray(room + 8 * sum(self.sides.shape) * limits.EPSILON * size)

    @property
    def _limits(self) -> Floats:
        return np.concatenate([self.problem.rows.upper, -self.problem.rows.lower])

    def is_wanted(self, point: Labels, cutoff: float) -> bool:
        limit = cutoff if self.problem.units.step else cutoff + self.margin
        return self.problem.is_feasible(point) and self.problem.value(point) <= limit

    def labels_with(self, fixed: Pairs, known: Labels | None = None) -> Labels | None:
        """The pairs, beside the labels known or else settled by presolve. None for a clash."""
        rows = self.problem.rows
        if known is None:
            known = np.where(rows.first_label == rows.last_label, rows.first_label, FREE)
        labels = known.copy()
        for position, label in fixed:
            if labels[position] == 1 - label:
                return None
            labels[position] = label
        return None if rows.impossible else labels

    def has_choice(self, labels: Labels) -> bool:
        """Whether both labels are still to be given."""
        zeros, ones = self.problem.label_counts.tolist()
        return bool(np.count_nonzero(labels == 0) < zeros and np.count_nonzero(labels == 1) < ones)

    def only_point(self, labels: Labels) -> Labels | None:
        """Of a node without a choice; None if a label is used too often."""
        ones = self.problem.label_counts[1]
        point = np.where(labels == FREE, int(np.count_nonzero(labels == 1) < ones), labels)
        return point if np.count_nonzero(point) == ones else None

    def choice_at(self, labels: Labels) -> Choice:
        """Of a node that has one."""
        is_free = labels == FREE
        free = is_free.nonzero()[0]
        ones = int(self.problem.label_counts[1]) - int(np.count_nonzero(labels == 1))
        label = int(2 * ones <= len(free))
        direction = 2 * label - 1
        x = self.problem.levels[np.where(is_free, 1 - label, labels)]
        Qx, c = self.Q @ x, self.problem.c
        pairs = self.Q.take(free, axis=0).take(free, axis=1)
        pairs *= 2
        pairs.flat[:: len(free) + 1] = 0
        return Choice(
            free=free,
            picks=min(ones, len(free) - ones),
            label=label,
            value=float((Qx + c) @ x),
            gains=(direction * (2 * Qx + c) + self.Q.diagonal())[free],
            pairs=pairs,
            sides=direction * self.sides.take(free, axis=1),
            room=self.room - self.sides @ x,
        )


def small_example() -> tuple[BinaryProblem, Labels]:
    """For warm-ups: a cut with two sides, and the labels at its root."""
    row = Constraint([1, 2, 3, 4], lb=4, ub=6)
    model = Model([0, 0, 1, 1], -np.eye(4, k=1), constraints=row)
    return BinaryProblem(ordering_problem(model)), np.full(4, FREE)
