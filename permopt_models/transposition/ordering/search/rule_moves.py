"""Moves for annealing that keep every precedence rule, and see forbidden pairs and rows on pairs.

Penalties alone seldom get through a web of precedence rules. Here no move may break one: a swap is
made only if it passes no related position, and an *insertion* carries a position past its
neighbours, up to the first that it must not pass.
"""

import math
from typing import NamedTuple

import numpy as np

from ....models.arrays import Ints
from ...kernels.jit import inlined, kernel
from ...kernels.random_bits import random_below
from ...search.cooling import MOVES_LEFT, Cooling, allowed_rise, cool
from ...search.pair_rows import pair_penalties, penalty_of_swap, recount, relabel
from ...search.penalties import Penalties, adapt_weights, all_hold, total_penalty
from .context import OrderingContext
from .data import OrderingData
from .increments import (
    BEST_VALUE,
    REACH,
    Walk,
    coupling,
    increment,
    is_allowed,
    penalty_after,
    swap,
)
from .rules import Rules, Scheduler
from .swaps import BATCH, Swaps, adapt_reach

_LONGEST_INSERTION = 12  # as it costs a swap for each place passed


class RuleState(NamedTuple):
    slot: Ints  # by position
    pairs: Penalties


class RuleMoves(Swaps):
    def __init__(self, context: OrderingContext, scheduler: Scheduler) -> None:
        super().__init__(context, scheduler.rows)
        self._scheduler = scheduler
        pairs = pair_penalties(scheduler.pairs, self.typical_rise)
        self._state = RuleState(np.zeros(context.size, np.int64), pairs)

    def start_at(self, vector: Ints, moves: float) -> None:
        order = self._scheduler.repaired(vector)
        super().start_at(order, moves)
        self._state.slot[order] = np.arange(len(order))
        recount(self._state.pairs, self.context.labels_of(order))
        if not all_hold(self._state.pairs):
            self.walk.tally[BEST_VALUE] = math.inf

    def try_moves(self, cooling: Cooling, work: float) -> float:
        data, rules = self.context.data, self._scheduler.rules
        return self.after(_try_moves(data, rules, self.walk, self._state, cooling, work))


@kernel
def _try_moves(
    data: OrderingData, rules: Rules, walk: Walk, state: RuleState, cooling: Cooling, work: float
) -> float:
    n, labels = len(walk.order), len(data.slots.label_start) - 1
    done, m = 0.0, walk.rows.reads + state.pairs.reads
    while done < work and cooling[MOVES_LEFT] > 0:
        temperature, reach = cool(cooling, BATCH), int(walk.tally[REACH] * n / labels)
        penalty = total_penalty(walk.rows) + total_penalty(state.pairs)
        allowed = accepted = swaps = 0
        for proposal in range(BATCH):
            a = random_below(walk.random, n)
            b = _partner(data, rules, walk, a, reach, proposal & 15)
            limit = penalty + allowed_rise(walk.random, temperature)
            # An insertion is a chain of swaps of neighbours, undone if it costs too much.
            inserts = proposal & 15 < rules.insertions and len(rules.related) > 0
            step = (1 if b > a else -1) if inserts else b - a
            at, end, total = a, b, 0.0
            for undoes in range(2):
                while at != end:
                    low, high = min(at, at + step), max(at, at + step)
                    if not _may_swap(data, rules, walk, state, low, high):
                        break
                    change, new_penalty = _score(data, walk, state, low, high)
                    allowed += not inserts
                    if not inserts and change + new_penalty > limit:
                        break
                    _swap(data, walk, state, low, high, change, new_penalty == 0)
                    at, total, penalty, swaps = at + step, total + change, new_penalty, swaps + 1
                    if undoes and total + penalty <= limit:
                        break
                if total + penalty <= limit:
                    break
                end, step = a, -step
            accepted += at != a and not inserts
        done += BATCH * (30 + 2 * m) + swaps * (50 + 3 * m + data.objective.update_work)
        done += len(walk.rows.lower) + len(state.pairs.lower)
        adapt_weights(walk.rows)
        adapt_weights(state.pairs)
        adapt_reach(walk, labels, allowed, accepted)
    return done


@inlined
def _partner(data: OrderingData, rules: Rules, walk: Walk, a: int, reach: int, turn: int) -> int:
    """A slot nearby, or anywhere; or one with the label that `Moves` wants a's holder to have."""
    start, n = data.slots.label_start, len(walk.order)
    reach = min(reach, _LONGEST_INSERTION) if turn < rules.insertions else reach
    first, end = max(a - reach, 0), min(a + reach + 1, n)
    if turn >= 16 - rules.returns and len(rules.current):
        label = rules.current[walk.order[a]]
        if label != data.slots.label[a]:
            first, end = start[label], start[label + 1]
    elif turn & 7 == 4:
        first, end = 0, n
    return int(first + random_below(walk.random, end - first))


@inlined
def _may_swap(
    data: OrderingData, rules: Rules, walk: Walk, state: RuleState, a: int, b: int
) -> bool:
    """Neither may pass a position that is related to it, since all rules hold now."""
    i, j = walk.order[a], walk.order[b]
    if not is_allowed(data.slots, i, j, a, b):
        return False
    for position in (i, j):
        for k in range(rules.related_start[position], rules.related_start[position + 1]):
            if a <= state.slot[rules.related[k]] <= b:
                return False
    return True


@inlined
def _score(data: OrderingData, walk: Walk, state: RuleState, a: int, b: int) -> tuple[float, float]:
    """The increment of a swap, and the penalty of all rows after it."""
    (objective, slots), i, j = data, walk.order[a], walk.order[b]
    d = slots.value[b] - slots.value[a]
    change = increment(objective.diagonal, walk.slope, i, j, d, coupling(objective, i, j))
    on_pairs = penalty_of_swap(state.pairs, i, j, slots.label[a], slots.label[b], math.inf)
    return change, penalty_after(walk.rows, i, j, d) + on_pairs


@inlined
def _swap(
    data: OrderingData, walk: Walk, state: RuleState, a: int, b: int, change: float, feasible: bool
) -> None:
    i, j, label = walk.order[a], walk.order[b], data.slots.label
    relabel(state.pairs, i, label[a], label[b])
    relabel(state.pairs, j, label[b], label[a])
    state.slot[i], state.slot[j] = b, a
    swap(data, walk, a, b, change, feasible)
