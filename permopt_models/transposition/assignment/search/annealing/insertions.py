"""Places of which only the order counts, as with a triangular matrix.

A node moves up or down the order. It may push ahead of it those that would cost much to pass, since
a chain of heavy links can only move together.
"""

import math
from typing import NamedTuple

import numpy as np

from .....models.arrays import Floats, Ints
from .....models.large_matrices import row_blocks
from ....kernels.jit import kernel, merged
from ....kernels.random_bits import random_below, random_unit
from ....search.annealing import anneal
from ....search.context import NANOSECOND, Run, Turns
from ....search.cooling import MOVES_LEFT, Cooling, allowed_rise, cool
from ....search.pair_rows import relabel
from ....search.penalties import total_penalty
from ....search.population import Flags
from ..context import AssignmentContext
from .graph import Graph
from .walk import BATCH, GraphMoves, Walk, cost_change, review_rows

# This share of the moves push, from about HEAVY times the root mean square of the entries. SPREAD
# is the range of its logarithm, as entries span orders of magnitude. Each node pushed costs a row.
SHARE_OF_BLOCKS, HEAVY, SPREAD, LARGEST_BLOCK = 0.35, 3.0, 4.0, 12
# In a population, a child gets only a quench. So there are more of them, for longer.
FIRST_POPULATION, GENERATIONS = 16, 15
SWEEPS_OF_A_CHILD, TEMPERATURE_OF_A_CHILD = 10, 0.02
NEAR = 0.01  # of the order's length, on average over the nodes


class Ranking(NamedTuple):
    passing: Floats  # [u, v]: the change as u goes from before v to after it
    heavy: float  # about the entry from which a node is pushed and not passed
    block: Ints  # work space: the places of the nodes that move
    together: Floats  # the sum of their rows of `passing`
    changes: Floats  # that of stopping at each place


class Insertions(GraphMoves):
    """Also a `Breeder`."""

    def __init__(self, context: AssignmentContext, graph: Graph, step: Floats) -> None:
        super().__init__(context, graph)
        self._step = step

    def prepare(self) -> Turns:
        (forth, back), size = self.graph.between_nodes, self.graph.size
        passing, squares = np.zeros((size, size)), 0.0
        for rows in row_blocks(*forth.shape):
            part = (back[rows] - forth[rows]) * self._step
            passing[: len(forth), : len(forth)][rows] = part
            squares += np.vdot(part, part)
            yield 4 * NANOSECOND * part.size
        heavy, block = HEAVY * math.sqrt(squares) / len(forth), np.zeros(LARGEST_BLOCK, np.int64)
        self._ranking = Ranking(passing, heavy, block, np.zeros(size), np.zeros(size))

    def try_moves(self, cooling: Cooling, work: float) -> float:
        return _try_insertions(self._ranking, self.walk, cooling, work)

    def improve(self, start: Ints, restarts: int) -> Run:
        temperature = TEMPERATURE_OF_A_CHILD * self.context.rng.random() ** 2
        return anneal(self, start, temperature, SWEEPS_OF_A_CHILD)

    def cross(self, first: Ints, second: Ints) -> Ints:
        """Each node wants the place that either parent gives it."""
        graph, rng = self.graph, self.context.rng
        wanted = graph.place_of(first), graph.place_of(second)
        keys = np.where(rng.random(graph.size) < 0.5, *wanted) + rng.random(graph.size)
        return graph.point_of(keys.argsort().argsort())

    def are_near(self, members: Ints, vector: Ints) -> Flags:
        apart = np.abs(self.graph.place_of(members) - self.graph.place_of(vector))
        return np.asarray(apart.mean(axis=1) <= NEAR * len(vector))


@kernel
def _try_insertions(ranking: Ranking, walk: Walk, cooling: Cooling, work: float) -> float:
    size, has_costs, done = len(walk.place), len(walk.cost) > 0, 0.0
    u = random_below(walk.random, size)
    while done < work and cooling[MOVES_LEFT] > 0:
        temperature = cool(cooling, BATCH)
        for move in range(2 * BATCH):  # each node tries both ways
            u, side = (u + 1) % size if move % 2 == 0 else u, 2 * (move % 2) - 1
            heavy, limit = (
                math.inf,
                total_penalty(walk.rows) + allowed_rise(walk.random, temperature),
            )
            if not has_costs and random_unit(walk.random) < SHARE_OF_BLOCKS:
                heavy = ranking.heavy * math.exp(SPREAD * (random_unit(walk.random) - 0.5))
            count, members = _list_stops(ranking, walk, u, side, heavy, limit)
            done += (
                60 + size * (members + (16 if has_costs else 6)) // 8 + int(10 * walk.rows.reads)
            )
            if count:
                stop = walk.choices[random_below(walk.random, count)]
                _go(ranking, walk, members, side, stop, limit)
        review_rows(walk)
    return done


@merged
def _list_stops(
    ranking: Ranking, walk: Walk, u: int, side: int, heavy: float, limit: float
) -> tuple[int, int]:
    """Puts in `walk.choices` the places that rise by no more than `limit`.

    Returns their number, and that of the block's members.
    """
    h, size, cost, together = walk.place[u], len(walk.place), walk.cost, ranking.together
    ranking.block[0], members, count, change = h, 1, 0, 0.0
    for v in range(size):
        together[v] = side * ranking.passing[u, v]
    for _ in range(h if side < 0 else size - 1 - h):
        h += side
        v = walk.holder[h]
        if together[v] > heavy:
            if members == LARGEST_BLOCK:
                break
            ranking.block[members] = h
            members += 1
            for other in range(size):
                together[other] += side * ranking.passing[v, other]
            continue
        change += together[v]
        if len(cost):
            change += cost_change(cost, u, h - side, h) + cost_change(cost, v, h, h - side)
        if change <= limit:
            walk.choices[count], ranking.changes[h] = h, change
            count += 1
    return count, members


@merged
def _go(ranking: Ranking, walk: Walk, members: int, side: int, stop: int, limit: float) -> None:
    """Moves the block, as far as it has formed by then, past `stop`; unless penalties forbid it."""
    block, order, holder, start = ranking.block, walk.choices, walk.holder, ranking.block[0]
    joined = 0
    for h in range(start, stop + side, side):
        if joined < members and block[joined] == h:
            joined += 1
        else:
            order[h - side * joined] = holder[h]
    for rank in range(joined):
        order[stop - side * (joined - 1 - rank)] = holder[block[rank]]
    places = range(min(start, stop), max(start, stop) + 1)
    for h in places:
        relabel(walk.rows, order[h], walk.place[order[h]], h)
    is_taken = ranking.changes[stop] + total_penalty(walk.rows) <= limit
    for h in places:
        if is_taken:
            holder[h], walk.place[order[h]] = order[h], h
        else:
            relabel(walk.rows, order[h], h, walk.place[order[h]])
