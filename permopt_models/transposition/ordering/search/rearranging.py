"""Annealing that keeps every precedence rule, and sees holes and rows on pairs.

Fines alone seldom get through a web of precedence rules. Here no move may break one: a swap is made
only if it passes no related position, and an *insertion* carries a position past its neighbours, up
to the first that it must not pass. Holes and rows on pairs are fined, as other rows are.
"""

import math

from ....models.arrays import Floats, Ints
from ...kernels.jit import inlined, kernel, subroutine
from ...kernels.random_bits import random_below
from .annealing import (
    BATCH,
    EXPONENTIAL,
    FROZEN,
    PROPOSED,
    REACH,
    RISE,
    TEMPERATURE,
    AnnealingRun,
    cool,
)
from .guides import Guides, PairState, Scheduler, new_pair_state
from .increments import (
    BEST_VALUE,
    Walk,
    adapt_weights,
    coupling,
    increment,
    is_allowed,
    penalty_after,
    swap,
)
from .landscape import Landscape
from .swap_chain import SwapChain

# Of every sixteen proposals, where there are such moves.
_INSERTIONS, _HOMINGS = 1, 3
# Rows on pairs change by whole units, so their weights can follow quickly.
_PAIR_RISE, _PAIR_FALL = 1.04, 0.97
_HOT, _COLD_REACH, _HASTE = 0.33, 7, 6
_LONGEST_INSERTION = 12


class RearrangingRun(AnnealingRun):
    def __init__(self, chain: SwapChain, scheduler: Scheduler) -> None:
        super().__init__(chain)
        self._scheduler, self._guides = scheduler, scheduler.guides
        self._state = new_pair_state(self._guides)

    def random_start(self) -> Ints:
        return self._scheduler.random_order(self.chain)

    def start(self, order: Ints, sweeps: float, heat: float, pressure: float) -> None:
        order = self._scheduler.repaired(order)
        super().start(order, sweeps, heat, pressure)
        guides, state, label = self._guides, self._state, self.chain.landscape.slots.label
        state.slot[order] = range(len(order))
        state.activity[:] = guides.table[order, label].sum(axis=0)
        state.weights[:] = self._melting()
        if ((state.activity < guides.least) | (state.activity > guides.most)).any():
            self.chain.walk.tally[BEST_VALUE] = math.inf

    def advance(self, work: float) -> float:
        chain = self.chain
        done = _rearrange(
            chain.landscape, self._guides, chain.walk, self._state, self._schedule, work
        )
        return chain.account(done)


@kernel
def _rearrange(
    landscape: Landscape,
    guides: Guides,
    walk: Walk,
    state: PairState,
    schedule: Floats,
    work: float,
) -> float:
    objective, slots, rows = landscape
    n, labels, m = len(walk.order), len(slots.label_start) - 1, len(rows.lower) + len(guides.least)
    done = 0.0
    while done < work and not schedule[FROZEN]:
        penalty = _penalty(landscape, guides, walk, state, 0, 0)
        reach = int(schedule[REACH] * n / labels)
        allowed = accepted = climbed = swaps = 0
        for proposal in range(BATCH):
            a = random_below(walk.random, n)
            b = _partner(landscape, guides, walk, a, reach, proposal & 15)
            if a == b:
                continue
            before = penalty
            limit = penalty + schedule[TEMPERATURE] * EXPONENTIAL[random_below(walk.random, 1024)]
            # An insertion is a chain of swaps of neighbours, undone if it costs too much.
            inserts = proposal & 15 < _INSERTIONS and len(guides.related) > 0
            step = (1 if b > a else -1) if inserts else b - a
            at, total = a, 0.0
            while at != b:
                low, high = min(at, at + step), max(at, at + step)
                if not _may_swap(landscape, guides, walk, state, low, high):
                    break
                change = _change(landscape, walk, low, high)
                new_penalty = _penalty(landscape, guides, walk, state, low, high)
                allowed += not inserts
                if not inserts and change + new_penalty > limit:
                    break
                _swap(landscape, guides, walk, state, low, high, change, new_penalty == 0)
                at, total, penalty, swaps = at + step, total + change, new_penalty, swaps + 1
            while at != a and total + penalty > limit:
                low, high = min(at, at - step), max(at, at - step)
                change = _change(landscape, walk, low, high)
                penalty = _penalty(landscape, guides, walk, state, low, high)
                _swap(landscape, guides, walk, state, low, high, change, penalty == 0)
                at, total, swaps = at - step, total + change, swaps + 1
            accepted += at != a and not inserts
            climbed += at != a and total + penalty > before + objective.resolution
        done += BATCH * (30 + 2 * m) + swaps * (50 + 3 * m + objective.update_work)
        adapt_weights(rows, walk.activity, walk.weights, schedule[RISE])
        _adapt_pair_weights(guides, state)
        # Hot stages and cold ones settle little, so they are cut short.
        if accepted > _HOT * allowed or reach < _COLD_REACH:
            schedule[PROPOSED] += _HASTE * BATCH
        cool(schedule, labels, allowed, accepted, climbed)
    return done


@inlined
def _partner(
    landscape: Landscape, guides: Guides, walk: Walk, a: int, reach: int, turn: int
) -> int:
    """A slot nearby, or anywhere; or one with the label that `Moves` wants a's holder to have."""
    start, n = landscape.slots.label_start, len(walk.order)
    reach = min(reach, _LONGEST_INSERTION) if turn < _INSERTIONS else reach
    first, end = max(a - reach, 0), min(a + reach + 1, n)
    if turn >= 16 - _HOMINGS and len(guides.home):
        home = guides.home[walk.order[a]]
        if home != landscape.slots.label[a]:
            first, end = start[home], start[home + 1]
    elif turn & 7 == 4:
        first, end = 0, n
    return int(first + random_below(walk.random, end - first))


@inlined
def _may_swap(
    landscape: Landscape, guides: Guides, walk: Walk, state: PairState, a: int, b: int
) -> bool:
    """Neither may pass a position that is related to it, since all rules hold now."""
    i, j = walk.order[a], walk.order[b]
    if not is_allowed(landscape.slots, i, j, a, b):
        return False
    for position in (i, j):
        for k in range(guides.related_start[position], guides.related_start[position + 1]):
            if a <= state.slot[guides.related[k]] <= b:
                return False
    return True


@inlined
def _change(landscape: Landscape, walk: Walk, a: int, b: int) -> float:
    objective, i, j = landscape.objective, walk.order[a], walk.order[b]
    d = landscape.slots.value[b] - landscape.slots.value[a]
    return increment(objective.diagonal, walk.slope, i, j, d, coupling(objective, i, j))


@inlined
def _pair_change(landscape: Landscape, guides: Guides, walk: Walk, a: int, b: int, row: int) -> int:
    i, j, table = walk.order[a], walk.order[b], guides.table
    low, high = landscape.slots.label[a], landscape.slots.label[b]
    return int(table[i, high, row] - table[i, low, row] + table[j, low, row] - table[j, high, row])


@inlined
def _penalty(
    landscape: Landscape, guides: Guides, walk: Walk, state: PairState, a: int, b: int
) -> float:
    """Of all rows, after the swap."""
    d = landscape.slots.value[b] - landscape.slots.value[a]
    total = penalty_after(
        landscape.rows, walk.activity, walk.weights, walk.order[a], walk.order[b], d
    )
    for row in range(len(guides.least)):
        activity = state.activity[row] + _pair_change(landscape, guides, walk, a, b, row)
        total += state.weights[row] * max(
            activity - guides.most[row], guides.least[row] - activity, 0
        )
    return total


@inlined
def _swap(
    landscape: Landscape, guides: Guides, walk: Walk, state: PairState, a: int, b: int,
    change: float, feasible: bool,
) -> None:  # fmt: skip
    for row in range(len(guides.least)):
        state.activity[row] += _pair_change(landscape, guides, walk, a, b, row)
    state.slot[walk.order[a]], state.slot[walk.order[b]] = b, a
    swap(landscape, walk, a, b, change, feasible)


@subroutine
def _adapt_pair_weights(guides: Guides, state: PairState) -> None:
    for row in range(len(guides.least)):
        holds = guides.least[row] <= state.activity[row] <= guides.most[row]
        weight = state.weights[row] * (_PAIR_FALL if holds else _PAIR_RISE)
        state.weights[row] = weight if 1e-20 < weight < 1e24 else state.weights[row]
