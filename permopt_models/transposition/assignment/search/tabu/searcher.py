"""Runs of tabu search, one after another, as the strategies ask for them."""

import math
from collections.abc import Generator

import numpy as np

from .....models.arrays import Ints
from ..context import Context
from ..fines import penalties_of
from . import run as tabu
from .landscape import Landscape, empty_run, empty_table

EFFORT_OF_A_START = 4e-5
# The table is built anew after this many swaps, before its floats drift or its clock overflows.
SWAPS_TO_REBUILD = 20_000


class TabuSearcher:
    def __init__(self, context: Context, land: Landscape) -> None:
        self._context, self._land = context, land
        self._table, self._run = empty_table(land), empty_run(land, context.rng)
        self._rows = penalties_of(context.terms, context.terms.G)
        self._step_effort = _step_effort(land, len(self._rows.lower))

    def search(
        self, start: Ints, patience: int, tenure: float, nearby: bool = False
    ) -> Generator[float, None, tuple[float, Ints]]:
        """Returns the best point and its value, which is infinite if none was feasible.

        A `nearby` start is reached by swaps, which saves building the table, and which are then
        tabu to undo. A point from outside cuts the run short.
        """
        context, land, table, run = self._context, self._land, self._table, self._run
        if not (nearby and 0 < run.counts[tabu.CLOCK] < SWAPS_TO_REBUILD):
            tabu.build_at(land, table, run, start)
        tabu.start_run(run, start, patience, tenure)
        adopted, effort = context.adopted, EFFORT_OF_A_START
        while True:
            steps = max(context.turn / self._step_effort, 1.0)
            left = tabu.continue_run(land, table, self._rows, run, steps)
            value = float(run.values[tabu.BEST_VALUE]) + context.terms.constant
            context.offer(run.best, value)
            yield effort + (steps - left) * self._step_effort
            if left > 0 or context.adopted is not adopted:
                return value, np.array(run.best if value < math.inf else table.site)
            effort = 0.0


def _step_effort(land: Landscape, rows: int) -> float:
    entries = land.items * land.sites * len(land.flows) * land.cost.itemsize / 4
    return 1e-7 + 8e-9 * land.sites + 1.5e-10 * entries + 1e-9 * rows * land.items * land.sites
