"""Places of which only the order counts, as with a triangular matrix.

A node moves up or down the order. It may push ahead of it those that would cost much to pass, since
a chain of heavy links can only move together.
"""

import math
from typing import NamedTuple

from .....models.arrays import Floats, Ints
from ....kernels.jit import kernel, merged
from ....kernels.random_bits import random_below, random_unit
from ..fines import Penalties
from .walk import Walk, allowed_rise, cost_change, move_in_rows, total_fine

LARGEST_CONVOY = 12
SHARE_OF_CONVOYS = 0.35
SPREAD = 4.0  # of the logarithm of what counts as much


class Ranking(NamedTuple):
    passing: Floats  # [u, v]: the change as u goes from before v to after it
    heavy: float  # about the entry from which a node is pushed and not passed
    convoy: Ints  # work space: the places of the nodes that move
    together: Floats  # the sum of their rows of `passing`
    changes: Floats  # that of stopping at each place


@kernel
def try_insertions(
    ranking: Ranking, cost: Floats, rows: Penalties, walk: Walk, heat: float, moves: int
) -> int:
    """Returns the nanoseconds that this counts for."""
    size, fines, work = len(walk.place), total_fine(rows), 0
    u = random_below(walk.random, size)
    for _ in range(moves):
        u = u + 1 if u + 1 < size else 0
        for side in range(-1, 2, 2):
            heavy, limit = math.inf, fines + allowed_rise(walk.random, heat)
            if not len(cost) and random_unit(walk.random) < SHARE_OF_CONVOYS:
                heavy = ranking.heavy * math.exp(SPREAD * (random_unit(walk.random) - 0.5))
            count, members = _list_stops(ranking, cost, walk, u, side, heavy, limit)
            work += 60 + size * (members + (16 if len(cost) else 6)) // 8 + 10 * len(rows.lower)
            if count:
                stop = walk.choices[random_below(walk.random, count)]
                _go(ranking, rows, walk, members, side, stop, limit)
                fines = total_fine(rows)
    return work


@merged
def _list_stops(
    ranking: Ranking, cost: Floats, walk: Walk, u: int, side: int, heavy: float, limit: float
) -> tuple[int, int]:
    """Puts in `walk.choices` the places that rise by no more than `limit`.

    Returns their number, and that of the convoy's members.
    """
    h, size, together = walk.place[u], len(walk.place), ranking.together
    ranking.convoy[0], members, count, change = h, 1, 0, 0.0
    for v in range(size):
        together[v] = side * ranking.passing[u, v]
    for _ in range(h if side < 0 else size - 1 - h):
        h += side
        v = walk.holder[h]
        if together[v] > heavy:
            if members == LARGEST_CONVOY:
                break
            ranking.convoy[members] = h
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
def _go(
    ranking: Ranking, rows: Penalties, walk: Walk, members: int, side: int, stop: int, limit: float
) -> None:
    """Moves the convoy, as far as it has formed by then, past `stop`; unless fines forbid it."""
    convoy, order, holder, start = ranking.convoy, walk.choices, walk.holder, ranking.convoy[0]
    aboard = 0
    for h in range(start, stop + side, side):
        if aboard < members and convoy[aboard] == h:
            aboard += 1
        else:
            order[h - side * aboard] = holder[h]
    for rank in range(aboard):
        order[stop - side * (aboard - 1 - rank)] = holder[convoy[rank]]
    places = range(min(start, stop), max(start, stop) + 1)
    for h in places:
        move_in_rows(rows, order[h], walk.place[order[h]], h)
    is_taken = ranking.changes[stop] + total_fine(rows) <= limit
    for h in places:
        if is_taken:
            holder[h], walk.place[order[h]] = order[h], h
        else:
            move_in_rows(rows, order[h], h, walk.place[order[h]])
