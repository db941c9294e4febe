"""Tabu search: always take the best swap, but give no position a value that it lately left."""

import math
from typing import NamedTuple

import numpy as np

from ....models.arrays import Ints
from ...kernels.jit import kernel
from ...kernels.random_bits import random_below
from .increments import Walk, adapt_weights, increment, penalty_after, swap
from .landscape import Landscape
from .scan import Mirror, best_swap, empty_mirror, mirror_slot
from .swap_chain import Point, SwapChain

_CACHED_ENTRIES = 250_000  # a larger table is slow to update by columns


class Memory(NamedTuple):
    barred_until: Ints  # by position and label: the step from which the pair is free again
    step: Ints  # one entry


class Settings(NamedTuple):
    steps: int
    tenure: int  # a bar lasts from 1 to this many steps
    rise: float  # of the weight of a broken row, at each step


class TabuRun:
    """One run after another, each of which can be taken in slices."""

    def __init__(self, chain: SwapChain) -> None:
        self.chain = chain
        shape = chain.problem.n, len(chain.problem.levels)
        self._mirror = empty_mirror(chain.landscape)
        self._memory = Memory(np.zeros(shape, np.int64), np.zeros(1, np.int64))
        self._settings = Settings(0, 1, 1.0)

    @property
    def finished(self) -> bool:
        return bool(self._memory.step[0] >= self._settings.steps)

    def start(self, order: Ints, steps: int, tenure: int, pressure: float) -> None:
        """The weight of a row that stays broken grows by exp(pressure) over the run."""
        self.chain.place(order)
        self._memory.barred_until[:] = self._memory.step[:] = 0
        self._settings = Settings(steps, tenure, math.exp(pressure / steps))

    def advance(self, work: float) -> float:
        """Returns the work done."""
        landscape, walk = self.chain.landscape, self.chain.walk
        done = take_steps(landscape, walk, self._mirror, self._memory, self._settings, work)
        return self.chain.account(done)

    def best(self) -> Point:
        return self.chain.best()


@kernel
def take_steps(
    landscape: Landscape,
    walk: Walk,
    mirror: Mirror,
    memory: Memory,
    settings: Settings,
    work: float,
) -> float:
    objective, slots, rows = landscape
    n, m, done = len(walk.order), len(rows.lower), 0.0
    slot_work = 12 if mirror.curvature.size < _CACHED_ENTRIES else 35
    if memory.step[0] == 0:
        for a in range(n):
            mirror_slot(landscape, walk.order, mirror, a)
        done += 3 * mirror.curvature.size
    while done < work and memory.step[0] < settings.steps:
        memory.step[0] += 1
        step = memory.step[0]
        a, b, scored = best_swap(landscape, walk, mirror, memory.barred_until, step)
        done += 400 + slot_work * n + 50 * m + scored * (0.2 + 0.14 * m)
        if a < 0:
            continue
        i, j, d = walk.order[a], walk.order[b], slots.value[b] - slots.value[a]
        change = increment(objective.diagonal, walk.slope, i, j, d, objective.Q[i, j])
        feasible = penalty_after(rows, walk.activity, walk.weights, i, j, d) == 0
        swap(landscape, walk, a, b, change, feasible)
        for position, slot in ((i, a), (j, b)):
            free_from = step + 2 + random_below(walk.random, settings.tenure)
            memory.barred_until[position, slots.label[slot]] = free_from
            mirror_slot(landscape, walk.order, mirror, slot)
        adapt_weights(rows, walk.activity, walk.weights, settings.rise)
    return done
