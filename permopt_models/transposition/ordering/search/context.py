"""What the strategies of one thread have in common."""

import math
from collections.abc import Generator
from functools import cached_property
from typing import Protocol

import numpy as np

from ....models.arrays import Ints
from ..low_rank import LowRank, low_rank_form
from ..problem import OrderingProblem
from .guides import Scheduler
from .landscape import Landscape, labels_of
from .swap_chain import Point, SwapChain


class Run(Protocol):
    @property
    def finished(self) -> bool: ...

    def advance(self, work: float) -> float: ...

    def best(self) -> Point: ...


class Context:
    def __init__(
        self,
        problem: OrderingProblem,
        landscape: Landscape,
        rng: np.random.Generator,
        scheduler: Scheduler | None = None,
    ) -> None:
        self.problem, self.landscape, self.rng = problem, landscape, rng
        self.scheduler = scheduler
        self.allowance = 0.0  # the work that is left in this slice
        self.best: Point | None = None  # feasible, and valued from scratch
        self.adopted: Ints | None = None  # the latest order from outside

    @cached_property
    def low_rank(self) -> LowRank | None:
        return low_rank_form(self.problem) if len(self.landscape.objective.Q) else None

    def new_chain(self) -> SwapChain:
        return SwapChain(self.problem, self.landscape, self.rng)

    def is_feasible(self, order: Ints) -> bool:
        return self.problem.is_feasible(labels_of(order, self.landscape.slots))

    def offer(self, order: Ints) -> None:
        """Keeps the point if it is the best so far, trusting no increment."""
        labels = labels_of(order, self.landscape.slots)
        value = self.problem.value(labels)
        if self._is_record(value) and self.problem.is_feasible(labels):
            self.best = Point(value, order)

    def complete(self, run: Run) -> Generator[float, None, Point]:
        """Takes a run to its end in slices, and yields the work of each."""
        while True:
            work = run.advance(self.allowance)
            point = run.best()
            if self._is_record(point.value):
                self.offer(point.order)
            yield work
            if run.finished:
                return point

    def _is_record(self, value: float) -> bool:
        best = self.best.value if self.best else math.inf
        return value < best - self.landscape.objective.resolution
