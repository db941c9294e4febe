"""Swaps whose increments cost what the two nodes' links cost, mostly towards a linked node."""

from typing import NamedTuple

from .....models.arrays import Floats, Ints
from ....kernels.jit import inlined, kernel
from ....kernels.random_bits import random_below
from ....search.context import Turns
from ....search.cooling import MOVES_LEFT, Cooling, allowed_rise, cool
from ....search.pair_rows import penalty_of_swap, relabel
from ....search.penalties import total_penalty
from .graph import Links
from .walk import BATCH, GraphMoves, Walk, cost_change, review_rows

# Of 8 proposals, so many lead next to a linked node, where a gain is likeliest, and so many
# anywhere, so that every point can be reached. The rest stay near.
TO_A_LINK, ANYWHERE = 5, 1
# To go through the places in order, and linger at each, keeps their distances in the cache.
TRIES_AT_A_PLACE = 4


class Places(NamedTuple):
    distance: Floats  # layers by places by places
    nearest: Ints


class Swaps(GraphMoves):
    def prepare(self) -> Turns:
        yield from self.graph.list_nearest()
        self._places = Places(self.graph.between_places, self.graph.nearest)

    def try_moves(self, cooling: Cooling, work: float) -> float:
        return _try_swaps(self.graph.links, self._places, self.walk, cooling, work)


@kernel
def _try_swaps(links: Links, places: Places, walk: Walk, cooling: Cooling, work: float) -> float:
    place, holder, rows, done = walk.place, walk.holder, walk.rows, 0.0
    per_link = len(links.weight) * (3 + min(len(place) // 400, 4))  # it waits for memory
    k = random_below(walk.random, len(place))
    while done < work and cooling[MOVES_LEFT] > 0:
        temperature, penalty = cool(cooling, BATCH), total_penalty(rows)
        for move in range(BATCH):
            if move % TRIES_AT_A_PLACE == 0:
                k = k + 1 if k + 1 < len(place) else 0
            u = holder[k]
            h = _proposal(links, places, walk, u)
            v = holder[h]
            change = cost_change(walk.cost, u, k, h) + cost_change(walk.cost, v, h, k)
            for layer in range(len(links.weight)):
                change += _links_change(links, places.distance, place, layer, u, v)
                change += _links_change(links, places.distance, place, layer, v, u)
            degrees = links.start[u + 1] - links.start[u] + links.start[v + 1] - links.start[v]
            done += per_link * degrees + 60 + 4 * rows.reads
            room = penalty + allowed_rise(walk.random, temperature) - change
            if room < 0:
                continue
            after = penalty_of_swap(rows, u, v, k, h, room)
            if after <= room:
                relabel(rows, u, k, h)
                relabel(rows, v, h, k)
                place[u], place[v], holder[k], holder[h], penalty = h, k, v, u, after
        review_rows(walk)
        done += len(rows.lower)
    return done


@inlined
def _proposal(links: Links, places: Places, walk: Walk, u: int) -> int:
    kind, count = random_below(walk.random, 8), links.start[u + 1] - links.start[u]
    if kind < ANYWHERE:
        return random_below(walk.random, len(walk.place))
    anchor = u
    if kind < ANYWHERE + TO_A_LINK and count:
        anchor = links.other[links.start[u] + random_below(walk.random, count)]
    rank = random_below(walk.random, 1 + random_below(walk.random, places.nearest.shape[1]))
    return int(places.nearest[walk.place[anchor], rank])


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
