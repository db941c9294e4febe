"""A walk among groupings, by swaps or by chains of them."""

import math
from typing import NamedTuple

import numpy as np

from ....models.arrays import Floats, Ints
from ...kernels.jit import inlined, kernel, subroutine
from ...kernels.random_bits import random_below
from ...search.annealing import Neighbourhood
from ...search.context import NANOSECOND, Point
from ...search.cooling import MOVES_LEFT, Cooling, cool
from ...search.pair_rows import recount
from ...search.penalties import Penalties, adapt_weights, for_another_walk
from .context import GroupContext
from .moves import Proposal, book_swap, empty_proposal, propose_chain, propose_swap
from .table import GroupData, Table, swap, table_at

VALUE, BEST_VALUE = range(2)  # the entries of `Walk.tally`


class Walk(NamedTuple):
    tally: Floats
    best: Ints  # the best feasible point, once BEST_VALUE is finite
    rows: Penalties
    proposal: Proposal
    chains: bool
    resolution: float
    work_of_step: float
    work_of_swap: float


class GroupMoves(Neighbourhood):
    context: GroupContext

    def __init__(self, context: GroupContext, chains: bool) -> None:
        self.context, self.typical_rise, grouping = context, context.typical_rise, context.grouping
        n, groups, rows = grouping.members, grouping.groups, context.rows
        m, changed = rows.reads, groups if grouping.weights is None else 2
        of_a_proposal = (
            100 + 40 * m + 30 * n / groups if chains else 60 + 8 * m + 1.3 * n + 2 * groups
        )
        self.walk = Walk(
            tally=np.zeros(2),
            best=np.zeros(n, np.int64),
            rows=for_another_walk(rows),
            proposal=empty_proposal(context.data, context.rng),
            chains=chains,
            resolution=context.resolution,
            work_of_step=of_a_proposal + 2 * max(len(rows.lower) - m, 0.0),
            work_of_swap=30.0 + 2 * groups + 0.5 * n * changed * len(grouping.flows),
        )
        self.sweep_effort = NANOSECOND * n * self.walk.work_of_step

    def start_at(self, vector: Ints, moves: float) -> None:
        self.table, value = table_at(self.context.data, vector)
        self.walk.tally[:] = value, math.inf
        recount(self.walk.rows, vector)

    def try_moves(self, cooling: Cooling, work: float) -> float:
        done = _try_moves(self.context.data, self.table, self.walk, cooling, work)
        if self.context.is_record(self.walk.tally[BEST_VALUE]):
            self.context.offer(self.best())
        return done

    def best(self) -> Point:
        """The run's best feasible point, or else where it stands."""
        value = float(self.walk.tally[BEST_VALUE])
        return Point(value, (self.walk.best if value < math.inf else self.table.group_of).copy())

    def finish(self) -> tuple[Point, float]:
        return self.best(), NANOSECOND * (2e5 + self.context.size**2)

    def has_lost(self, start: Point, result: Point) -> bool:
        return bool(self.walk.tally[VALUE] > start.value + self.context.resolution)


@kernel
def _try_moves(data: GroupData, table: Table, walk: Walk, cooling: Cooling, work: float) -> float:
    proposal, done = walk.proposal, 0.0
    while done < work and cooling[MOVES_LEFT] > 0:
        i = data.movable[random_below(proposal.random, len(data.movable))]
        temperature = cool(cooling, 1)
        if walk.chains:
            count = propose_chain(data, table, walk.rows, proposal, i, temperature)
        else:
            count = propose_swap(data, table, walk.rows, proposal, i, temperature)
        if count:
            make_swaps(data, table, walk, count)
        keep_if_best(table, walk)
        done += walk.work_of_step + count * walk.work_of_swap
    return done


@subroutine
def make_swaps(data: GroupData, table: Table, walk: Walk, count: int) -> None:
    """The first so many of the proposal."""
    for step in range(count):
        i, j = walk.proposal.swaps[step, 0], walk.proposal.swaps[step, 1]
        a, b = table.group_of[i], table.group_of[j]
        gains = (table.gain[b, i] - table.own[i]) + (table.gain[a, j] - table.own[j])
        walk.tally[VALUE] += gains + data.bond[i, j] * data.overlap[a, b]
        book_swap(walk.rows, i, j, a, b)
        swap(data, table, i, j)


@inlined
def keep_if_best(table: Table, walk: Walk) -> None:
    feasible = len(walk.rows.lower) == 0 or adapt_weights(walk.rows)
    if feasible and walk.tally[VALUE] < walk.tally[BEST_VALUE] - walk.resolution:
        walk.tally[BEST_VALUE] = walk.tally[VALUE]
        for member in range(len(walk.best)):
            walk.best[member] = table.group_of[member]
