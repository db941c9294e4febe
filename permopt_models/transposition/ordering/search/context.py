"""Orderings for the search: a point is an order that keeps the positions' ranges."""

import math
from functools import cached_property

import numpy as np

from ....models.arrays import Ints
from ...engine import Labels
from ...kernels.jit import kernel
from ...kernels.random_bits import RandomState, random_below, random_state
from ...search.context import Context, Point
from ..low_rank import LowRank, low_rank_form
from ..problem import OrderingProblem
from .data import OrderingData, Rows, Slots, labels_of, order_of, order_within_ranges
from .matching import polished


class OrderingContext(Context):
    shares_best = True  # annealing settles the details that tabu search and descent leave

    def __init__(
        self, problem: OrderingProblem, data: OrderingData, rows: Rows, rng: np.random.Generator
    ) -> None:
        super().__init__(problem.n, data.objective.resolution, rng)
        self.problem, self.data, self.rows, self.random = problem, data, rows, random_state(rng)
        self._shuffled = order_within_ranges(data.slots)

    @cached_property
    def low_rank(self) -> LowRank | None:
        return low_rank_form(self.problem) if len(self.data.objective.Q) else None

    def vector_of(self, labels: Labels) -> Ints:
        order, slots, ranks = order_of(labels), self.data.slots, np.arange(self.size)
        if np.all((slots.first[order] <= ranks) & (ranks <= slots.last[order])):
            return order
        return self.moved_towards(self._shuffled, order, share=1.0)

    def labels_of(self, vector: Ints) -> Labels:
        return labels_of(vector, self.data.slots)

    def is_feasible(self, order: Ints) -> bool:
        return self.problem.is_feasible(self.labels_of(order))

    def evaluate(self, vector: Ints) -> Point:
        value = self.problem.value(self.labels_of(vector))
        return Point(value if self.is_feasible(vector) else math.inf, vector)

    def random_vector(self) -> Ints:
        """Under a limit on moves no random point is feasible, so it gives the current one."""
        if self.problem.move_limit is not None:
            return self.vector_of(self.problem.move_limit.current)
        _shuffle(self.data.slots, self._shuffled, 4 * self.size, self.random)
        return self._shuffled.copy()

    def moved_towards(self, order: Ints, target: Ints, share: float) -> Ints:
        """After swaps within the ranges that remove about this share of the differences."""
        order, slots, wanted = order.copy(), self.data.slots, self.labels_of(target)
        differences = int(np.count_nonzero(wanted[order] != slots.label))
        _approach(slots, order, wanted, math.ceil(share * differences), self.random)
        return order

    def offer(self, point: Point) -> None:
        """Sums of increments drift, and a false record would hide true ones."""
        super().offer(self.evaluate(point.vector) if self.is_record(point.value) else point)

    def report(self) -> Labels:
        """A residual within the tolerance of zero ends the solve, so it is made smaller first."""
        slots, slack = self.data.slots, self.problem.units.slack
        if self.best and slack and (form := self.low_rank):
            residual = form.residual(self.best.vector, slots.value)
            if (excess := float(residual @ residual)) <= 4 * slack:
                order = polished(form, slots, self.best.vector, self.is_feasible, self.rng)
                self.best = Point(self.best.value - excess, order)
        return super().report()


@kernel
def _shuffle(slots: Slots, order: Ints, swaps: int, random: RandomState) -> None:
    for _ in range(swaps):
        a = random_below(random, len(order))
        i = order[a]
        b = slots.first[i] + random_below(random, slots.last[i] + 1 - slots.first[i])
        if slots.first[order[b]] <= a <= slots.last[order[b]]:
            order[a], order[b] = order[b], i


@kernel
def _approach(slots: Slots, order: Ints, wanted: Ints, repairs: int, random: RandomState) -> None:
    n = len(order)
    for _ in range(8 * n):
        a = random_below(random, n)
        i = order[a]
        label = wanted[i]
        if repairs <= 0 or label == slots.label[a]:
            continue
        # Some holder of the wanted label does not want it. Look for one from a random place on.
        start, end = slots.label_start[label], slots.label_start[label + 1]
        b = start + random_below(random, end - start)
        while wanted[order[b]] == label:
            b = b + 1 if b + 1 < end else start
        j = order[b]
        if slots.first[i] <= b <= slots.last[i] and slots.first[j] <= a <= slots.last[j]:
            order[a], order[b] = j, i
            repairs -= 1 + (wanted[j] == slots.label[a])
