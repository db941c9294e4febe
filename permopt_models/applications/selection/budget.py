"""A budget, judged for every goal as the row of a model is."""

import math
from fractions import Fraction

import numpy as np

from ...models.arrays import Floats, Ints
from ...models.model import Model
from ...models.row_tolerance import TERM_ROUNDING
from ...models.rows import Constraint, Rows


class Budget:
    """For a choice of k items."""

    def __init__(self, costs: Floats, limit: float, k: int) -> None:
        self.costs, self.limit, self._k = costs, limit, k
        self._row = _row_of(costs, limit, k)

    def allows(self, chosen: Ints) -> bool:
        return self._row.hold_with_ones(chosen)

    def most_left(self, chosen: Ints) -> float:
        """No further items that cost more are allowed."""
        return float(self._row.upper[0]) - math.fsum(self.costs[chosen])

    def row_for(self, items: Ints, taken: Ints) -> Constraint:
        """The same budget in a model that picks the rest from `items`, after those `taken`."""
        row, costs = self._row, self.costs[items]
        spent = [Fraction(cost) for cost in self.costs[taken].tolist()]
        if row.integral[0]:
            return Constraint(costs, ub=float(Fraction(row.upper[0]) - sum(spent)))
        # That model grants an allowance of its own, which must not come on top of this one.
        granted = _row_of(costs, 0, self._k - len(taken))
        rounded = [*spent, *[Fraction(np.abs(costs).max())] * self._k * bool(granted.integral[0])]
        left = Fraction(row.ub[0]) + Fraction(row.allowance[0]) - Fraction(granted.allowance[0])
        left += Fraction(TERM_ROUNDING) * sum(map(abs, rounded)) - sum(spent)
        return Constraint(costs, ub=math.nextafter(float(left), math.inf))


def _row_of(costs: Floats, limit: float, k: int) -> Rows:
    return Model(np.arange(len(costs)) < k, constraints=[Constraint(costs, ub=limit)]).rows
