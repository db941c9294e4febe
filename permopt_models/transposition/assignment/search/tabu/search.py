"""Runs of tabu search, one after another, as the strategies ask for them."""

import math

import numpy as np

from .....models.arrays import Ints
from ....search.context import NANOSECOND, Point, Run
from ....search.pair_rows import pair_penalties, pair_rows_of_table
from ....search.population import Flags
from ..context import AssignmentContext
from .crossover import are_near, cross
from .data import TabuData, empty_run, empty_table
from .steps import BEST_VALUE, CLOCK, build_at, continue_run, start_run

EFFORT_OF_A_START = 4e-5
# The table is built anew after this many swaps, before its floats drift or its clock overflows.
SWAPS_TO_REBUILD = 20_000
# Swaps without a better point that end a run. At first so many for each site, and twice that with
# each new population; the most keeps the clock within int32.
FIRST_PATIENCE, LONGEST_PATIENCE = 2, 10**7
# For each site. The best tenure varies widely between problems, so each run draws its own.
SHORTEST_TENURE, LONGEST_TENURE = 0.15, 1.5


class TabuSearch:
    """A `Breeder`."""

    def __init__(self, context: AssignmentContext, data: TabuData) -> None:
        self._context, self._data, terms = context, data, context.terms
        self._table, self._run = empty_table(data), empty_run(data, context.rng)
        rise = terms.magnitude / terms.items / 100  # a rough guess, as the weights soon adapt
        self._rows = pair_penalties(pair_rows_of_table(terms.G, terms.lower, terms.upper), rise)
        entries = data.items * data.sites
        work = 0.15 * entries * len(data.flows) * data.cost.itemsize / 4
        self._step_effort = NANOSECOND * (100 + 8 * data.sites + work + self._rows.reads * entries)

    def improve(self, start: Ints, restarts: int) -> Run:
        sites, draw = self._data.sites, self._context.rng.random()
        tenure = SHORTEST_TENURE * (LONGEST_TENURE / SHORTEST_TENURE) ** draw * sites
        return self.run(start, min(FIRST_PATIENCE * sites * 2**restarts, LONGEST_PATIENCE), tenure)

    def cross(self, first: Ints, second: Ints) -> Ints:
        return cross(self._data, first, second, self._context.rng)

    def are_near(self, members: Ints, vector: Ints) -> Flags:
        return are_near(self._data, members, vector)

    def run(self, start: Ints, patience: int, tenure: float, nearby: bool = False) -> Run:
        """A `nearby` start is reached by swaps, which saves building the table, and which are then
        tabu to undo. A point from outside cuts the run short."""
        context, data, table, run = self._context, self._data, self._table, self._run
        if not (nearby and 0 < run.counts[CLOCK] < SWAPS_TO_REBUILD):
            build_at(data, table, run, start)
        start_run(run, start, patience, tenure)
        adopted, effort = context.adopted, EFFORT_OF_A_START
        while True:
            steps = max(context.turn / self._step_effort, 1.0)
            left = continue_run(data, table, self._rows, run, steps)
            value = float(run.values[BEST_VALUE]) + context.terms.constant
            context.offer(Point(value, run.best))
            yield effort + (steps - left) * self._step_effort
            if left > 0 or context.adopted is not adopted:
                return Point(value, np.array(run.best if value < math.inf else table.site))
            effort = 0.0
