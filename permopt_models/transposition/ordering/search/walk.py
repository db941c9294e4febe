"""The Python side of a walk by swaps: starting it, keeping it free of drift, and its best point."""

import math

import numpy as np

from ....models.arrays import Floats, Ints
from ...search.context import Point
from ...search.penalties import activity_at, all_hold, new_penalties, restate, set_growth
from .context import OrderingContext
from .data import Rows, level_gap
from .increments import BEST_VALUE, MOVED_COUNT, VALUE, Walk

# Work between two evaluations from scratch, as a multiple of what one costs.
_REFRESH_INTERVAL = 300
# The logarithm of how much a broken row's weight grows over a whole run. Gentle growth finds the
# best points, so it is raised only while runs end without a feasible one.
_LEAST_PRESSURE, _MOST_PRESSURE = 2.0, 20.0
_SHARE_BROKEN = 0.25  # weights begin each run too high for slack rows, and must fall within it


class LocalSearch:
    def __init__(self, context: OrderingContext, rows: Rows) -> None:
        self.context, n = context, context.size
        self.walk = Walk(
            order=np.arange(n),
            slope=np.zeros(n),
            rows=new_penalties(*rows, rise=level_gap(context.problem)),
            best_order=np.zeros(n, np.int64),
            moved=np.zeros(2 * (n // 4), np.int64),
            tally=np.zeros(4),
            random=context.random,
        )
        self._weight_per_slope = self.walk.rows.weight.copy()
        self.starting_work = 50_000 + n * (
            20 + self.walk.rows.reads + context.data.objective.update_work
        )
        self._pressure, self._unchecked_work = _LEAST_PRESSURE, 0.0

    def begin(self, order: Ints, updates: float) -> None:
        """Starts a run in which the weights are updated so many times."""
        walk, rows = self.walk, self.walk.rows
        factor = 0.7 if walk.tally[BEST_VALUE] < math.inf else 1.5
        self._pressure = min(max(self._pressure * factor, _LEAST_PRESSURE), _MOST_PRESSURE)
        walk.order[:] = walk.best_order[:] = order
        self._evaluate()
        walk.tally[BEST_VALUE], walk.tally[MOVED_COUNT] = walk.tally[VALUE], 0
        if len(rows.lower):
            walk.tally[BEST_VALUE] = walk.tally[VALUE] if all_hold(rows) else math.inf
            rows.first_weight[:] = (walk.slope.std() or 1.0) * self._weight_per_slope
            rows.weight[:] = rows.first_weight
            pressure = self._pressure * 2 ** self.context.rng.uniform(-1, 1.5)
            set_growth(rows, math.exp(pressure / updates), _SHARE_BROKEN)
            restate(rows)

    def after(self, work: float) -> float:
        """Offers the best point, and now and then clears the rounding of the increments."""
        self._unchecked_work += work
        if self._unchecked_work > _REFRESH_INTERVAL * self.starting_work:
            self._evaluate()
        if self.context.is_record(self.walk.tally[BEST_VALUE]):
            self.context.offer(self.best())
        return work

    def best(self) -> Point:
        """The run's best feasible point, or else where it stands."""
        value = float(self.walk.tally[BEST_VALUE])
        return Point(value, (self.walk.best_order if value < math.inf else self.walk.order).copy())

    def _evaluate(self) -> None:
        problem, walk = self.context.problem, self.walk
        x: Floats = np.empty(problem.n)
        x[walk.order] = self.context.data.slots.value
        product = problem.Q @ x
        walk.slope[:] = 2 * product + problem.c
        rows = walk.rows
        if len(rows.listed.start):
            rows.activity[:] = activity_at(rows.listed, len(rows.lower), np.arange(len(x)), x)
            restate(rows)
        else:
            rows.activity[:] = x @ rows.G
        walk.tally[VALUE] = (product + problem.c) @ x
        self._unchecked_work = 0.0
