"""Tabu search: always take the best swap, but give no position a value that it lately left."""

from typing import NamedTuple

import numpy as np

from ....models.arrays import Ints
from ...kernels.jit import kernel
from ...kernels.random_bits import random_below
from ...search.context import NANOSECOND, Run
from ...search.penalties import adapt_weights
from ...search.population import Flags
from .context import OrderingContext
from .data import OrderingData, rows_of
from .increments import Walk, increment, penalty_after, swap
from .scan import Copies, best_swap, copy_slot, empty_copies
from .walk import LocalSearch

_CACHED_ENTRIES = 250_000  # a larger table is slow to update by columns
# For each position, in the first population. Weights must change slowly, so rows take longer.
_STEPS, _STEPS_WITH_ROWS = 3, 20
_MOST_STEPS = 20_000  # which keeps a generation of the largest table within seconds
FIRST_POPULATION = 6  # runs with rows are long, and a larger one is slow to begin crossing them


class Memory(NamedTuple):
    barred_until: Ints  # by position and label: the step from which the pair is free again
    step: Ints  # one entry
    steps: int
    tenure: int  # a bar lasts from 1 to this many steps


class TabuSearch(LocalSearch):
    """A `Breeder`."""

    def __init__(self, context: OrderingContext) -> None:
        is_listed = len(context.rows.listed.start)  # the scan reads whole rows
        super().__init__(
            context, rows_of(context.problem, as_array=True) if is_listed else context.rows
        )
        self._copies = empty_copies(context.data.slots, len(self.walk.rows.lower))
        self._barred_until = np.zeros((context.size, len(context.problem.levels)), np.int64)

    def improve(self, start: Ints, restarts: int) -> Run:
        context, counts = self.context, self.context.problem.label_counts
        steps = (_STEPS_WITH_ROWS if len(self.walk.rows.lower) else _STEPS) * context.size
        # The best tenure varies widely between problems, so each run draws its own.
        longest = 0.6 * counts.min() if len(counts) == 2 else context.size / 4
        tenure = int(context.rng.integers(2, max(int(longest), 10)))
        return self.run(start, min(steps * (restarts + 1), _MOST_STEPS), tenure)

    def run(self, start: Ints, steps: int, tenure: int) -> Run:
        self.begin(start, steps)
        self._barred_until[:] = 0
        context, memory = (
            self.context,
            Memory(self._barred_until, np.zeros(1, np.int64), steps, tenure),
        )
        while memory.step[0] < steps:
            allowed = context.turn / NANOSECOND
            work = self.after(take_steps(context.data, self.walk, self._copies, memory, allowed))
            yield NANOSECOND * work
        context.offer(best := self.best())
        yield NANOSECOND * self.starting_work
        return best

    def cross(self, first: Ints, second: Ints) -> Ints:
        return self.context.moved_towards(first, second, share=0.5)

    def are_near(self, members: Ints, vector: Ints) -> Flags:
        """Only copies, since close orderings differ in many values and still make good crosses."""
        labels = self.context.labels_of(vector)
        return np.asarray((labels[members] == self.context.data.slots.label).all(axis=1))


@kernel
def take_steps(
    data: OrderingData, walk: Walk, copies: Copies, memory: Memory, work: float
) -> float:
    objective, slots = data
    n, m, done = len(walk.order), len(walk.rows.lower), 0.0
    slot_work = 12 if copies.curvature.size < _CACHED_ENTRIES else 35
    if memory.step[0] == 0:
        for a in range(n):
            copy_slot(data, walk, copies, a)
        done += 3 * copies.curvature.size
        work += done  # so that it takes a step, and need not copy again
    while done < work and memory.step[0] < memory.steps:
        memory.step[0] += 1
        step = memory.step[0]
        a, b, scored = best_swap(data, walk, copies, memory.barred_until, step)
        done += 400 + slot_work * n + 50 * m + scored * (0.2 + 0.14 * m)
        if a < 0:
            continue
        i, j, d = walk.order[a], walk.order[b], slots.value[b] - slots.value[a]
        change = increment(objective.diagonal, walk.slope, i, j, d, objective.Q[i, j])
        swap(data, walk, a, b, change, penalty_after(walk.rows, i, j, d) == 0)
        for position, slot in ((i, a), (j, b)):
            free_from = step + 2 + random_below(walk.random, memory.tenure)
            memory.barred_until[position, slots.label[slot]] = free_from
            copy_slot(data, walk, copies, slot)
        adapt_weights(walk.rows)
    return done
