"""Swaps whose increments cost what the two nodes' links cost, mostly towards a linked node."""

from typing import NamedTuple

from .....models.arrays import Floats, Ints
from ....kernels.jit import inlined, kernel
from ....kernels.random_bits import random_below
from ..fines import Penalties
from .view import Links
from .walk import Walk, allowed_rise, cost_change, move_in_rows, total_fine

# Of 8 proposals, so many lead next to a linked node and so many anywhere. The rest stay near.
TO_A_LINK, ANYWHERE = 5, 1
TRIES_AT_A_PLACE = 4
HOPELESS_RISE = 12  # times the temperature


class Map(NamedTuple):
    distance: Floats  # layers by places by places
    nearest: Ints


@kernel
def try_swaps(
    links: Links, map_: Map, cost: Floats, rows: Penalties, walk: Walk, heat: float, moves: int
) -> int:
    """Returns the nanoseconds that this counts for."""
    place, holder, work = walk.place, walk.holder, 0
    k, fines = random_below(walk.random, len(place)), total_fine(rows)
    for move in range(moves):
        # To go through the places in order, and linger at each, keeps their distances in the cache.
        if move % TRIES_AT_A_PLACE == 0:
            k = k + 1 if k + 1 < len(place) else 0
        u = holder[k]
        h = _proposal(links, map_, walk, u)
        v = holder[h]
        change = cost_change(cost, u, k, h) + cost_change(cost, v, h, k)
        for layer in range(len(links.weight)):
            change += _links_change(links, map_.distance, place, layer, u, v)
            change += _links_change(links, map_.distance, place, layer, v, u)
        work += links.start[u + 1] - links.start[u] + links.start[v + 1] - links.start[v]
        if change - fines > HOPELESS_RISE * heat:
            continue
        move_in_rows(rows, u, k, h)
        move_in_rows(rows, v, h, k)
        new_fines = total_fine(rows)
        if change + new_fines - fines <= allowed_rise(walk.random, heat):
            place[u], place[v], holder[k], holder[h], fines = h, k, v, u, new_fines
        else:
            move_in_rows(rows, u, h, k)
            move_in_rows(rows, v, k, h)
    per_link = len(links.weight) * (3 + min(len(place) // 400, 4))  # it waits for memory
    return work * per_link + moves * (70 + 4 * len(rows.lower))


@inlined
def _proposal(links: Links, map_: Map, walk: Walk, u: int) -> int:
    kind, count = random_below(walk.random, 8), links.start[u + 1] - links.start[u]
    if kind < ANYWHERE:
        return random_below(walk.random, len(walk.place))
    anchor = u
    if kind < ANYWHERE + TO_A_LINK and count:
        anchor = links.other[links.start[u] + random_below(walk.random, count)]
    rank = random_below(walk.random, 1 + random_below(walk.random, map_.nearest.shape[1]))
    return int(map_.nearest[walk.place[anchor], rank])


@inlined
def _links_change(links: Links, distance: Floats, place: Ints, layer: int, u: int, v: int) -> float:
    """Of the links of u, as it trades places with v. That between the two is shared with v."""
    k, h, change = place[u], place[v], 0.0
    for e in range(links.start[u], links.start[u + 1]):
        there = place[links.other[e]]
        step = distance[layer, h, there] - distance[layer, k, there]
        if there == h:
            step = (distance[layer, h, k] - distance[layer, k, h]) / 2
        change += links.weight[layer, e] * step
    return change
