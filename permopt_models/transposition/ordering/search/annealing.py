"""Simulated annealing over swaps of nearby values. It needs no table of pairs, so it scales."""

import math

import numpy as np

from ....models.arrays import Floats, Ints
from ...kernels.jit import kernel, subroutine
from ...kernels.random_bits import random_below
from .increments import Walk, adapt_weights, coupling, increment, is_allowed, penalty_after, swap
from .landscape import Landscape
from .swap_chain import Point, SwapChain

# The entries of a schedule. REACH is how many labels apart the two values of a swap may be.
TEMPERATURE, REACH, _STAGE_LENGTH, RISE, PROPOSED, _CLIMBED, FROZEN = range(7)
_COOLING = 0.85
_TYPICAL_STAGES = 25
_FROZEN_CLIMB_RATE = 0.002
_TARGET_ACCEPTANCE = 0.2
_LEAST_REACH = 4.0
BATCH = 128
# Quantiles of the exponential distribution: drawing one is quicker than taking a logarithm.
EXPONENTIAL = -np.log((np.arange(1024) + 0.5) / 1024)


class AnnealingRun:
    """One run after another, each of which can be taken in slices. A run ends when it freezes."""

    def __init__(self, chain: SwapChain) -> None:
        self.chain = chain
        self._schedule = np.zeros(7)

    @property
    def finished(self) -> bool:
        return bool(self._schedule[FROZEN])

    def random_start(self) -> Ints:
        return self.chain.shuffled()

    def start(self, order: Ints, sweeps: float, heat: float, pressure: float) -> None:
        """Each temperature gets `sweeps` times n proposals. A `heat` of 1 about melts the order.

        The weight of a row that stays broken grows by about exp(pressure) over the run.
        """
        self.chain.place(order)
        stage_length = max(sweeps * len(order), BATCH)
        self._schedule[:] = 0
        self._schedule[TEMPERATURE] = heat * self._melting()
        self._schedule[REACH] = len(self.chain.problem.levels)
        self._schedule[_STAGE_LENGTH] = stage_length
        self._schedule[RISE] = math.exp(pressure * BATCH / stage_length / _TYPICAL_STAGES)

    def advance(self, work: float) -> float:
        """Returns the work done."""
        done = _anneal(self.chain.landscape, self.chain.walk, self._schedule, work)
        return self.chain.account(done)

    def best(self) -> Point:
        return self.chain.best()

    def _melting(self) -> float:
        """About the increment of a random swap."""
        size = self.chain.landscape.slots.value.std()
        return float(size * self.chain.walk.slope.std()) or float(size * size)


@kernel
def _anneal(landscape: Landscape, walk: Walk, schedule: Floats, work: float) -> float:
    objective, slots, rows = landscape
    order, labels, m = walk.order, len(slots.label_start) - 1, len(rows.lower)
    done, proposal_work = 0.0, 12 if len(objective.Q) else 45
    while done < work and not schedule[FROZEN]:
        penalty = penalty_after(rows, walk.activity, walk.weights, 0, 0, 0.0) if m else 0.0
        temperature, reach = schedule[TEMPERATURE], int(schedule[REACH])
        allowed = accepted = climbed = 0
        for proposal in range(BATCH):
            a = random_below(walk.random, slots.label_start[labels - 1])
            # One proposal in eight may reach anywhere.
            above = slots.label[a] + 1
            beyond = above + reach if proposal & 7 and above + reach < labels else labels
            start = slots.label_start[above]
            b = start + random_below(walk.random, slots.label_start[beyond] - start)
            i, j, d = order[a], order[b], slots.value[b] - slots.value[a]
            if not is_allowed(slots, i, j, a, b):
                continue
            allowed += 1
            limit = penalty + temperature * EXPONENTIAL[random_below(walk.random, 1024)]
            # Most proposals fail even with the largest Q[i,j], which saves looking it up.
            if (
                increment(objective.diagonal, walk.slope, i, j, d, objective.largest_coupling)
                > limit
            ):
                continue
            change = increment(objective.diagonal, walk.slope, i, j, d, coupling(objective, i, j))
            new_penalty = penalty_after(rows, walk.activity, walk.weights, i, j, d)
            if change + new_penalty > limit:
                continue
            swap(landscape, walk, a, b, change, new_penalty == 0)
            accepted += 1
            climbed += change + new_penalty > penalty + objective.resolution
            penalty = new_penalty
        done += BATCH * (proposal_work + m) + accepted * (30 + m + objective.update_work)
        adapt_weights(rows, walk.activity, walk.weights, schedule[RISE])
        cool(schedule, labels, allowed, accepted, climbed)
    return done


@subroutine
def cool(schedule: Floats, labels: int, allowed: int, accepted: int, climbed: int) -> None:
    reach = schedule[REACH] * (1.1 if accepted > _TARGET_ACCEPTANCE * allowed else 0.9)
    if _LEAST_REACH <= reach <= labels:
        schedule[REACH] = reach
    schedule[PROPOSED] += BATCH
    schedule[_CLIMBED] += climbed
    if schedule[PROPOSED] >= schedule[_STAGE_LENGTH]:
        schedule[FROZEN] = schedule[_CLIMBED] <= _FROZEN_CLIMB_RATE * schedule[PROPOSED]
        schedule[TEMPERATURE] *= _COOLING
        schedule[PROPOSED] = schedule[_CLIMBED] = 0
