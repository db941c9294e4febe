"""A model's constraints in the solver's terms."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...models.arrays import Floats, Ints
from ...models.sparse_rows import Csr
from ..constraints.presolve_steps import PresolveSteps
from ..engine import Labels


class PairRows(NamedTuple):
    """Rows on the assignment matrix. Row r has the entries from `start[r]` to `start[r + 1]`,
    sorted by position, and sums the coefficients of those whose position has their label."""

    start: Ints
    position: Ints
    label: Ints
    coefficient: Ints
    least: Ints
    most: Ints

    @property
    def row(self) -> Ints:
        return np.repeat(np.arange(len(self.least)), np.diff(self.start))

    def hold(self, labels: Labels) -> bool:
        used = self.coefficient * (labels[self.position] == self.label)
        activity = np.bincount(self.row, used, len(self.least))
        return bool(np.all((self.least <= activity) & (activity <= self.most)))

    def table(self, n: int, labels: int) -> NDArray[np.int32]:
        """By position, label and row. Memory is taken only where it is written."""
        table = np.zeros((n, labels, len(self.least)), np.int32)
        table[self.position, self.label, self.row] = self.coefficient
        return table


@dataclass(frozen=True, eq=False)
class Restrictions:
    """`lower <= G x <= upper`, `first_label <= labels <= last_label`, holes, and rows on pairs.

    Limits may be infinite. Rows that are `exact` have whole activities without rounding. Others
    have outer limits, which every feasible point meets; there the model has the last word.
    """

    matrix: Csr  # G
    lower: Floats
    upper: Floats
    sure: Floats  # by row, the inner limits within which it is certain to hold
    given: Floats  # by row, the model's limits: they tell apart those that widening made equal
    exact: NDArray[np.bool_]
    # By row, for its lower and its upper limit: the model's *side* that it comes from, and what
    # that was multiplied by. Side 2r is the upper limit of the model's row r, and 2r + 1 the lower.
    origin: Ints
    factor: Floats
    first_label: Ints
    last_label: Ints
    holes: NDArray[np.bool_]  # by position and label; without rows if there are none
    pairs: PairRows
    # Rows (i, j) with x[i] <= x[j] at every feasible point. They follow from G, and have no cycle.
    precedences: Ints
    impossible: bool = False  # shown to be infeasible
    steps: PresolveSteps | None = None  # only for a certificate

    @cached_property
    def G(self) -> Floats:
        """As an array, for the bounds that have a limit on `entries`."""
        return np.asarray(self.matrix.toarray())

    @property
    def entries(self) -> int:
        """Of G, zeros included."""
        return len(self.lower) * len(self.first_label)

    @property
    def are_on_pairs(self) -> bool:
        return bool(len(self.holes) or len(self.pairs.least))

    def hold(self, labels: Labels, levels: Floats) -> bool:
        if self.impossible or (self.are_on_pairs and not self._pairs_hold(labels)):
            return False
        activity = self.matrix @ levels[labels] if len(self.lower) else self.lower
        in_range = np.all((self.first_label <= labels) & (labels <= self.last_label))
        return bool(in_range and np.all((self.lower <= activity) & (activity <= self.upper)))

    def allowed(self, labels: int) -> NDArray[np.bool_]:
        """By position and label."""
        each = np.arange(labels)
        in_range = (self.first_label[:, None] <= each) & (each <= self.last_label[:, None])
        return np.asarray(in_range & ~self.holes if len(self.holes) else in_range)

    def narrowed(self, counts: Ints) -> NDArray[np.bool_]:
        """The positions that have a choice, but not of all values that the others leave."""
        first, last = self.first_label, self.last_label
        left = np.flatnonzero(counts > np.bincount(first[first == last], minlength=len(counts)))
        if not len(left):
            return np.zeros(len(first), dtype=bool)
        return np.asarray((first < last) & ((first > left[0]) | (last < left[-1])))

    def _pairs_hold(self, labels: Labels) -> bool:
        in_a_hole = len(self.holes) and self.holes[np.arange(len(labels)), labels].any()
        return not in_a_hole and self.pairs.hold(labels)


def prices_of_sides(sides: Ints, weights: Floats, rows: int) -> Floats:
    """Weights on the model's sides, as a price on each of its rows: negative for a lower limit."""
    return np.bincount(sides >> 1, weights * (1 - 2 * (sides & 1)), rows).astype(np.float64)
