"""Places on a line: a stretch of nodes slides past others, and may turn round.

The objective is the sum of `x[place] * lean`, where a node's *lean* is the weight of its links to
the left less that to the right. So passing one more node is scored in a few operations.
"""

from typing import NamedTuple

from .....models.arrays import Floats, Ints
from ....kernels.jit import inlined, kernel, merged
from ....kernels.random_bits import random_below, random_unit
from ..fines import Penalties
from .view import Links
from .walk import Walk, allowed_rise, cost_change, move_in_rows, total_fine

SHORTEST_REACH = 8
SHARE_OF_STRETCHES = 0.15  # the other moves are of one node


class Line(NamedTuple):
    x: Floats  # of each place, rising
    lean: Floats  # of each node
    pull: Floats  # work space: the weight of each place's links to the stretch
    moment: Floats  # and those weights times the x of their ends in the stretch
    stride: Floats  # one number: how far slides have gone of late


class Slide(NamedTuple):
    first: int
    length: int
    turns: bool
    target: int  # where the stretch then begins


@kernel
def set_leans(links: Links, line: Line, place: Ints) -> None:
    for u in range(len(place)):
        lean = 0.0
        for e in range(links.start[u], links.start[u + 1]):
            lean += links.weight[0, e] * (1 if place[links.other[e]] < place[u] else -1)
        line.lean[u] = lean


@kernel
def try_slides(
    links: Links, line: Line, cost: Floats, rows: Penalties, walk: Walk, heat: float, moves: int
) -> int:
    """Tries to slide so many nodes in all. Returns the nanoseconds that this counts for."""
    size, work, fines = len(walk.place), 0, total_fine(rows)
    while moves > 0:
        first, length = _stretch(line, walk)
        stay = Slide(first, length, length > 1 and random_below(walk.random, 2) == 1, first)
        least_reach = SHORTEST_REACH * length + 2 * line.stride[0]
        reach = int(least_reach / (1.0 - random_unit(walk.random)))
        low, high = max(0, first - reach), min(size, first + length + reach)
        limit = fines + allowed_rise(walk.random, heat)
        count = _list_targets(links, line, cost, walk, stay, low, high, limit)
        moves -= length
        work += 100 + (high - low) * (3 + (length if len(cost) else 0))
        work += length * (10 + 4 * len(links.other) // size)
        if count == 0:
            continue
        slide = Slide(first, length, stay.turns, walk.choices[random_below(walk.random, count)])
        line.stride[0] += (abs(slide.target - first) - line.stride[0]) / 64
        for _ in range(2):  # the second time to undo it
            change = _apply(links, line, cost, rows, walk, slide)
            work += (length + abs(slide.target - slide.first)) * (5 + len(rows.lower))
            if change + total_fine(rows) <= limit:
                break
            slide = Slide(slide.target, length, slide.turns, slide.first)
        fines = total_fine(rows)
    return work


@merged
def _stretch(line: Line, walk: Walk) -> tuple[int, int]:
    """Each scale of length gets the same work. The ends are where few links cross."""
    size = len(walk.place)
    first = random_below(walk.random, size)
    scale = min(int(2 * SHARE_OF_STRETCHES / (1.0 - random_unit(walk.random))), size // 2)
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
        cut -= line.lean[walk.holder[k]]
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
    links: Links,
    line: Line,
    cost: Floats,
    walk: Walk,
    stay: Slide,
    low: int,
    high: int,
    limit: float,
) -> int:
    """Puts in `walk.choices` the targets that rise by no more than `limit`, and counts them.

    The stretch is taken to keep its inner gaps, which is exact for one node or for even places.
    """
    x, holder, first, end = line.x, walk.holder, stay.first, stay.first + stay.length
    for k in range(low, high):
        line.pull[k] = line.moment[k] = 0.0
    in_place = lean = own_cost = 0.0
    for k in range(first, end):
        u, new = holder[k], _image(stay, k)
        lean += line.lean[u]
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
        passed, slope = in_place, lean
        for steps in range(1, 1 + (first - low if side < 0 else high - end)):
            h = first - steps if side < 0 else end - 1 + steps
            v, new, target = holder[h], h - side * stay.length, first + side * steps
            passed += line.lean[v] * (x[new] - x[h])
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
def _apply(
    links: Links, line: Line, cost: Floats, rows: Penalties, walk: Walk, slide: Slide
) -> float:
    """Returns the exact change in value."""
    x, change, end = line.x, 0.0, slide.first + slide.length
    for k in range(slide.first, end):
        u, new = walk.holder[k], _image(slide, k)
        for e in range(links.start[u], links.start[u + 1]):
            v = links.other[e]
            h = walk.place[v]
            if (h < k) != (_image(slide, h) < new):
                turn = 2 * links.weight[0, e] * (-1 if h < k else 1)
                line.lean[u] += turn
                change += turn * x[k]
                if not slide.first <= h < end:
                    line.lean[v] -= turn
                    change -= turn * x[h]
    low, high = min(slide.first, slide.target), max(slide.first, slide.target) + slide.length
    for k in range(low, high):
        u, new = walk.holder[k], _image(slide, k)
        change += line.lean[u] * (x[new] - x[k]) + cost_change(cost, u, k, new)
        move_in_rows(rows, u, k, new)
        walk.place[u], walk.choices[new] = new, u
    for k in range(low, high):
        walk.holder[k] = walk.choices[k]
    return change
