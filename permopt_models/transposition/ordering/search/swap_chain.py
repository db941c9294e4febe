"""The Python side of a walk: placing it, keeping it free of drift, and reading its best point."""

import math
from typing import NamedTuple

import numpy as np

from ....models.arrays import Floats, Ints
from ...kernels.jit import kernel
from ...kernels.random_bits import RandomState, random_below, random_state
from ..problem import OrderingProblem
from .increments import BEST_VALUE, MOVED_COUNT, VALUE, Walk
from .landscape import Landscape, Slots, labels_of, order_within_ranges

# Work between two evaluations from scratch, as a multiple of what one costs.
_REFRESH_INTERVAL = 300


class Point(NamedTuple):
    value: float  # infinite if the point breaks a row
    order: Ints


class SwapChain:
    def __init__(self, problem: OrderingProblem, landscape: Landscape, rng: np.random.Generator):
        n, m = problem.n, len(landscape.rows.lower)
        self.problem, self.landscape = problem, landscape
        self.walk = Walk(
            order=order_within_ranges(landscape.slots),
            slope=np.zeros(n),
            activity=np.zeros(m),
            weights=np.ones(m),
            best_order=np.zeros(n, np.int64),
            moved=np.zeros(2 * (n // 4), np.int64),
            tally=np.zeros(3),
            random=random_state(rng),
        )
        self._placing_work = 30_000 + n * (20 + m + landscape.objective.update_work)
        self._unchecked_work = self._unbilled_work = 0.0

    @property
    def value(self) -> float:
        return float(self.walk.tally[VALUE])

    def place(self, order: Ints) -> None:
        """Starts a new walk from an order that is within the ranges."""
        walk, rows = self.walk, self.landscape.rows
        walk.order[:] = walk.best_order[:] = order
        self._evaluate()
        feasible = ((rows.lower <= walk.activity) & (walk.activity <= rows.upper)).all()
        walk.tally[BEST_VALUE] = walk.tally[VALUE] if feasible else math.inf
        walk.tally[MOVED_COUNT] = 0
        if len(walk.weights):
            # At these weights a typical swap moves each penalty about as much as the objective.
            sizes = rows.coefficients.std(axis=0)
            walk.weights[:] = (walk.slope.std() or 1.0) / np.where(sizes > 0, sizes, 1.0)

    def account(self, work: float) -> float:
        """Adds any placing to work done by increments, and now and then clears their rounding."""
        self._unchecked_work += work
        if self._unchecked_work > _REFRESH_INTERVAL * self._placing_work:
            self._evaluate()
        work, self._unbilled_work = work + self._unbilled_work, 0.0
        return work

    def best(self) -> Point:
        """The walk's best feasible point, or else where it stands."""
        value = float(self.walk.tally[BEST_VALUE])
        return Point(value, (self.walk.best_order if value < math.inf else self.walk.order).copy())

    def shuffled(self) -> Ints:
        """A random order within the ranges."""
        order = self.walk.order.copy()
        _shuffle(self.landscape.slots, order, 4 * len(order), self.walk.random)
        return order

    def moved_towards(self, order: Ints, target: Ints, share: float) -> Ints:
        """After swaps within the ranges that remove about this share of the differences."""
        order, slots = order.copy(), self.landscape.slots
        wanted = labels_of(target, slots)
        differences = int(np.count_nonzero(wanted[order] != slots.label))
        _approach(slots, order, wanted, math.ceil(share * differences), self.walk.random)
        return order

    def moved_into_ranges(self, order: Ints) -> Ints:
        slots, ranks = self.landscape.slots, np.arange(len(order))
        if np.all((slots.first[order] <= ranks) & (ranks <= slots.last[order])):
            return order
        return self.moved_towards(self.walk.order, order, share=1.0)

    def _evaluate(self) -> None:
        problem, walk = self.problem, self.walk
        x: Floats = np.empty(problem.n)
        x[walk.order] = self.landscape.slots.value
        product = problem.Q @ x
        walk.slope[:] = 2 * product + problem.c
        walk.activity[:] = x @ self.landscape.rows.coefficients
        walk.tally[VALUE] = (product + problem.c) @ x
        self._unchecked_work, self._unbilled_work = 0.0, self._placing_work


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
