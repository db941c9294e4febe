"""A bound on the costs, and on the pairs that no column stands for.

As in the bound of Gilmore and Lawler, a free member is charged in each group for its pairs with
those placed there, and for half of the cheapest pairs that could fill the other seats. Any prices
on the groups' seats then give a bound: each member takes the group that is cheapest net of its
price, and all seats are paid for. Switching are improved one group at a time.
"""

import math
from typing import NamedTuple

import numpy as np

from ....models.arrays import Floats, Ints
from ....models.limits import EPSILON
from ...kernels.jit import inlined, subroutine
from .parts import Parts


class Charges(NamedTuple):
    excess: Floats  # free members by groups: how far joining raises the bound, at least
    price: Floats
    free: Ints  # the members that the rows of `excess` stand for
    scratch: Floats


def empty_charges(members: int, groups: int) -> Charges:
    excess, free = np.zeros((members, groups)), np.zeros(members, np.int64)
    return Charges(excess, np.zeros(groups), free, np.zeros(members + 1))


@subroutine
def priced_bound(
    parts: Parts, group_of: Ints, room: Ints, joining: Floats, charges: Charges, free: int,
    rounds: int, dearest: float,
) -> float:  # fmt: skip
    """`joining` is groups by members: the cost, with the pairs to those placed there."""
    excess, price = charges.excess, charges.price
    for row in range(free):
        _charge(parts, group_of, room, joining, charges, row)
    for _ in range(rounds):
        for g in range(len(room)):
            if room[g]:
                price[g] = _clearing_price(charges, free, g, room[g], dearest)
    total = size = 0.0
    for g in range(len(room)):
        total += price[g] * room[g]
        size += abs(price[g]) * room[g]
    for row in range(free):
        cheapest = math.inf
        for g in range(len(room)):
            excess[row, g] -= price[g]
            cheapest = min(cheapest, excess[row, g])
        if cheapest == math.inf:
            return math.inf
        for g in range(len(room)):
            excess[row, g] -= cheapest
        total += cheapest
        size += abs(cheapest)
    return total - (free + len(room) + 4) * EPSILON * size


@inlined
def _charge(
    parts: Parts, group_of: Ints, room: Ints, joining: Floats, charges: Charges, row: int
) -> None:
    member, cheapest = charges.free[row], charges.scratch
    cheapest[0], summed, rank = 0.0, 0, 0
    for g in range(len(room)):
        charge = joining[g, member] if room[g] else math.inf
        if room[g] and len(parts.rest):
            while summed < room[g] - 1:
                partner = parts.partners[member, rank]
                cheapest[summed + 1] = cheapest[summed] + parts.rest[member, partner]
                summed += (group_of[partner] < 0) & (partner != member)
                rank += 1
            charge += parts.weight[g] * cheapest[room[g] - 1] / 2
        charges.excess[row, g] = charge


@inlined
def _clearing_price(charges: Charges, free: int, g: int, room: int, dearest: float) -> float:
    """One at which just `room` members like the group best."""
    if room == free:
        return 0.0
    excess, price, lowest = charges.excess, charges.price, charges.scratch
    kept = 0
    for row in range(free):
        elsewhere = math.inf
        for other in range(len(price)):
            if other != g:
                elsewhere = min(elsewhere, excess[row, other] - price[other])
        need = dearest if excess[row, g] == math.inf else excess[row, g] - elsewhere
        need = min(max(need, -dearest), dearest)
        place = kept
        while place > 0 and lowest[place - 1] > need:
            lowest[place] = lowest[place - 1]
            place -= 1
        lowest[place] = need
        kept = min(kept + 1, room + 1)
    below, above = lowest[room - 1], lowest[room]
    if (below == -dearest) != (above == dearest):  # a price that large would cost digits
        return float(above if below == -dearest else below)
    return float(below + above) / 2
