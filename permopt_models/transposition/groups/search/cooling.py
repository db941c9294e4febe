"""One round of annealing.

The heat has no fixed scale. It is steered so that a given share of the proposals go uphill, and it
is that share which falls during the round.
"""

from typing import NamedTuple

from ....models.arrays import Floats, Ints
from ...kernels.jit import inlined, kernel, subroutine
from ...kernels.random_bits import random_below
from .fines import Fines, adapt, book_swap
from .proposals import Proposal, propose_chain, propose_swap
from .table import Landscape, Table, swap

# Entries of `Round.state`. The last two are for polishing, whose steps are units of work.
VALUE, BEST_VALUE, HEAT, UPHILL_SHARE, STEPS_LEFT, SPENT, PATIENCE = range(7)


class Round(NamedTuple):
    state: Floats
    best: Ints  # the best point within the rules
    chains: bool
    decay: float  # of the uphill share, per step
    steering: float  # how quickly the heat follows
    rounding: float  # a smaller change is none
    hottest: float
    work_of_step: float
    work_of_swap: float


@kernel
def cool(
    land: Landscape, table: Table, fines: Fines, proposal: Proposal, now: Round, work: float
) -> float:
    """Goes on until the round or the work is at its end. Returns the work that is left."""
    state = now.state
    while work > 0 and state[STEPS_LEFT] > 0:
        i = land.movable[random_below(proposal.random, len(land.movable))]
        if now.chains:
            count = propose_chain(land, table, fines, proposal, i, state[HEAT])
        else:
            count = propose_swap(land, table, fines, proposal, i, state[HEAT])
        for step in range(count):
            make_swap(land, table, fines, now, proposal.swaps[step, 0], proposal.swaps[step, 1])
        keep_if_best(table, fines, now)
        state[HEAT] = min(state[HEAT] * (1 + now.steering * state[UPHILL_SHARE]), now.hottest)
        if count and proposal.fined_change[0] > now.rounding:
            state[HEAT] /= 1 + now.steering
        state[UPHILL_SHARE] *= now.decay
        state[STEPS_LEFT] -= 1
        work -= now.work_of_step + count * now.work_of_swap
    return work


@subroutine
def make_swap(land: Landscape, table: Table, fines: Fines, now: Round, i: int, j: int) -> None:
    a, b = table.group_of[i], table.group_of[j]
    gains = (table.gain[b, i] - table.own[i]) + (table.gain[a, j] - table.own[j])
    now.state[VALUE] += gains + land.bond[i, j] * land.overlap[a, b]
    book_swap(fines, i, j, a, b)
    swap(land, table, i, j)


@inlined
def keep_if_best(table: Table, fines: Fines, now: Round) -> None:
    if adapt(fines) and now.state[VALUE] < now.state[BEST_VALUE] - now.rounding:
        now.state[BEST_VALUE] = now.state[VALUE]
        for member in range(len(now.best)):
            now.best[member] = table.group_of[member]
