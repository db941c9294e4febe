"""Places on a line: a segment of nodes slides past others, and may turn round.

The objective is the sum of `x[place] * balance`, where a node's *balance* is the weight of its
links to the left less that to the right. So passing one more node is scored in a few operations.
"""

from typing import NamedTuple

import numpy as np

from .....models.arrays import Floats, Ints
from ....kernels.jit import inlined, kernel, merged
from ....kernels.random_bits import random_below, random_unit
from ....search.cooling import MOVES_LEFT, Cooling, allowed_rise, cool
from ....search.pair_rows import relabel
from ....search.penalties import total_penalty
from ..context import AssignmentContext
from .graph import Graph, Links
from .walk import BATCH, GraphMoves, Walk, cost_change, review_rows

SHORTEST_REACH = 8  # places each way, for each node moved: about as dear as setting a slide up
SHARE_OF_SEGMENTS = 0.15  # they are dear, and seldom taken


class Line(NamedTuple):
    x: Floats  # of each place, rising
    balance: Floats  # of each node
    pull: Floats  # work space: the weight of each place's links to the segment
    moment: Floats  # and those weights times the x of their ends in the segment
    stride: Floats  # one number: how far slides have gone of late
    share: float  # of the moves that are of segments


class Slide(NamedTuple):
    first: int
    length: int
    turns: bool
    target: int  # where the segment then begins


class Slides(GraphMoves):
    def __init__(self, context: AssignmentContext, graph: Graph, x: Floats) -> None:
        super().__init__(context, graph)
        balance, pull, moment = np.zeros((3, graph.size))
        self._line = Line(x, balance, pull, moment, np.zeros(1), SHARE_OF_SEGMENTS)

    def start_at(self, vector: Ints, moves: float) -> None:
        super().start_at(vector, moves)
        _set_balances(self.graph.links, self._line, self.walk.place)

    def try_moves(self, cooling: Cooling, work: float) -> float:
        return _try_slides(self.graph.links, self._line, self.walk, cooling, work)


@kernel
def _set_balances(links: Links, line: Line, place: Ints) -> None:
    for u in range(len(place)):
        balance = 0.0
        for e in range(links.start[u], links.start[u + 1]):
            balance += links.weight[0, e] * (1 if place[links.other[e]] < place[u] else -1)
        line.balance[u] = balance


@kernel
def _try_slides(links: Links, line: Line, walk: Walk, cooling: Cooling, work: float) -> float:
    """A slide counts as a move for each of its nodes."""
    size, done, unreviewed = len(walk.place), 0.0, 0
    while done < work and cooling[MOVES_LEFT] > 0:
        first, length = _segment(line, walk)
        stay = Slide(first, length, length > 1 and random_below(walk.random, 2) == 1, first)
        least_reach = SHORTEST_REACH * length + 2 * line.stride[0]
        reach = int(least_reach / (1.0 - random_unit(walk.random)))
        low, high = max(0, first - reach), min(size, first + length + reach)
        limit = total_penalty(walk.rows) + allowed_rise(walk.random, cool(cooling, length))
        count = _list_targets(links, line, walk, stay, low, high, limit)
        done += 100 + (high - low) * (3 + (length if len(walk.cost) else 0))
        done += length * (10 + 4 * len(links.other) // size)
        if count:
            slide = Slide(first, length, stay.turns, walk.choices[random_below(walk.random, count)])
            line.stride[0] += (abs(slide.target - first) - line.stride[0]) / 64
            for _ in range(2):  # the second time to undo it
                change = _apply(links, line, walk, slide)
                done += (length + abs(slide.target - slide.first)) * (5 + int(walk.rows.reads))
                if change + total_penalty(walk.rows) <= limit:
                    break
                slide = Slide(slide.target, length, slide.turns, slide.first)
        unreviewed += length
        if unreviewed >= BATCH or cooling[MOVES_LEFT] == 0:
            review_rows(walk)
            unreviewed = 0
    return done


@merged
def _segment(line: Line, walk: Walk) -> tuple[int, int]:
    """Each scale of length gets the same work. The ends are where few links cross."""
    size = len(walk.place)
    first = random_below(walk.random, size)
    scale = min(int(2 * line.share / (1.0 - random_unit(walk.random))), size // 2)
    if scale < 2:
        return first, 1
    first = _thinnest(line, walk, max(0, first - scale), first)
    end = _thinnest(line, walk, min(first + (scale + 1) // 2, size), min(first + 2 * scale, size))
    return first, end - first


@inlined
def _thinnest(line: Line, walk: Walk, low: int, high: int) -> int:
    """The place from `low` to `high` before which the least weight crosses."""
    best, cut, least = low, 0.0, 0.0
    for k in range(low, high):
        cut -= line.balance[walk.holder[k]]
        if cut < least:
            best, least = k + 1, cut
    return best


@inlined
def _image(slide: Slide, k: int) -> int:
    """Where the slide takes the node at place k."""
    first, length, turns, target = slide
    if first <= k < first + length:
        return target + (first + length - 1 - k if turns else k - first)
    if target <= k < first:
        return k + length
    return k - length if first < k < target + length else k


@merged
def _list_targets(
    links: Links, line: Line, walk: Walk, stay: Slide, low: int, high: int, limit: float
) -> int:
    """Puts in `walk.choices` the targets that rise by no more than `limit`, and counts them.

    The segment is taken to keep its inner gaps, which is exact for one node or for even places.
    """
    x, cost, holder = line.x, walk.cost, walk.holder
    first, end = stay.first, stay.first + stay.length
    for k in range(low, high):
        line.pull[k] = line.moment[k] = 0.0
    in_place = balance = own_cost = 0.0
    for k in range(first, end):
        u, new = holder[k], _image(stay, k)
        balance += line.balance[u]
        own_cost += cost_change(cost, u, k, new)
        for e in range(links.start[u], links.start[u + 1]):
            h, weight = walk.place[links.other[e]], links.weight[0, e]
            if not first <= h < end:
                line.pull[h] += weight
                line.moment[h] += weight * x[new]
                in_place += weight * (x[new] - x[k]) * (1 if h < k else -1)
    walk.choices[0] = first
    count = int(stay.turns and in_place + own_cost <= limit)
    for side in range(-1, 2, 2):
        passed, slope = in_place, balance
        for steps in range(1, 1 + (first - low if side < 0 else high - end)):
            h = first - steps if side < 0 else end - 1 + steps
            v, new, target = holder[h], h - side * stay.length, first + side * steps
            passed += line.balance[v] * (x[new] - x[h])
            passed += 2 * side * (line.moment[h] - line.pull[h] * x[new])
            slope += 2 * side * line.pull[h]
            change = slope * (x[target] - x[first])
            if len(cost):
                passed += cost_change(cost, v, h, new)
                for k in range(first, end):
                    change += cost_change(cost, holder[k], k, _image(stay, k) + side * steps)
            walk.choices[count] = target
            count += passed + change <= limit
    return count


@merged
def _apply(links: Links, line: Line, walk: Walk, slide: Slide) -> float:
    """Returns the exact change in value."""
    x, change, end = line.x, 0.0, slide.first + slide.length
    for k in range(slide.first, end):
        u, new = walk.holder[k], _image(slide, k)
        for e in range(links.start[u], links.start[u + 1]):
            v = links.other[e]
            h = walk.place[v]
            if (h < k) != (_image(slide, h) < new):
                turn = 2 * links.weight[0, e] * (-1 if h < k else 1)
                line.balance[u] += turn
                change += turn * x[k]
                if not slide.first <= h < end:
                    line.balance[v] -= turn
                    change -= turn * x[h]
    low, high = min(slide.first, slide.target), max(slide.first, slide.target) + slide.length
    for k in range(low, high):
        u, new = walk.holder[k], _image(slide, k)
        change += line.balance[u] * (x[new] - x[k]) + cost_change(walk.cost, u, k, new)
        relabel(walk.rows, u, k, new)
        walk.place[u], walk.choices[new] = new, u
    for k in range(low, high):
        walk.holder[k] = walk.choices[k]
    return change
