"""Switching for the members and classes, near the best of the linear programme over all candidates.

Any prices are valid. These come from a smoothed form of it: a candidate is used in proportion to
exp(-net cost / heat), prices move until every member is used once, and the heat is lowered.
"""

import math
from collections.abc import Iterator

import numpy as np

from ....models.arrays import Floats
from ...kernels.jit import kernel
from .candidates import Candidates, Entries

SAMPLE = 12_000  # candidates for each level of heat, which then takes a few milliseconds
# The levels can cool by 1e-15. Faster cooling or fewer rounds leave the prices behind.
MOST_LEVELS, COOLING, ROUNDS, MOMENTUM = 70, 0.6, 40, 0.85
# The heat is low enough at this share of the net cost under which a member has a few choices.
FINAL_HEAT, CHOICES = 0.004, 4


def improve_prices(
    candidates: Candidates, demand: Floats, price: Floats, step: float
) -> Iterator[float]:
    """Works on `price`, and yields the work done after each level of heat.

    `demand` is 1 for a member, and a class's number of groups. `step` is that of the objective.
    """
    entries, cost = candidates
    members, rng = int(entries[:, 0].min()), np.random.default_rng(0)
    luck = rng.standard_exponential(len(cost) + MOST_LEVELS)
    net, work, heat = np.zeros(len(cost)), np.zeros((2, len(price))), float(cost.std())
    best, best_price = -math.inf, price.copy()
    for level in range(MOST_LEVELS):
        net_costs(entries, cost, price, members, net, work[0])
        if (bound := float(price @ demand)) > best:
            best, best_price = bound, price.copy()
        enough = FINAL_HEAT * _ranked(net, CHOICES * members)
        if heat <= max(enough, 0.02 * step / members):
            break
        # Dear candidates are drawn by lot, and made cheaper so that each stands for many.
        ticket = net - heat * luck[level : level + len(net)]
        limit = _ranked(ticket, SAMPLE)
        drawn = np.flatnonzero(ticket <= limit)[: 2 * SAMPLE]
        discount = np.maximum(net[drawn] - limit, 0) if len(net) > SAMPLE else 0.0
        even_out(entries[drawn], cost[drawn] - discount, demand, price, heat, work)
        heat *= COOLING
        yield entries.shape[1] * (6.0 * len(cost) + 2 * ROUNDS * len(drawn))
    price[:] = best_price


def _ranked(values: Floats, rank: int) -> float:
    rank = min(rank, len(values) - 1)
    return float(np.partition(values, rank)[rank])


@kernel
def net_costs(
    entries: Entries, cost: Floats, price: Floats, members: int, net: Floats, least: Floats
) -> None:
    """Also sets each class's price so that its cheapest candidate nets 0. `least` is work space.

    `price` ends with a 0, for the entry -1.
    """
    for index in range(members, len(price) - 1):
        least[index] = math.inf
    for candidate in range(len(cost)):
        value = cost[candidate]
        for place in range(1, entries.shape[1]):
            value -= price[entries[candidate, place]]
        net[candidate] = value
        least[entries[candidate, 0]] = min(least[entries[candidate, 0]], value)
    for index in range(members, len(price) - 1):
        price[index] = least[index]
    for candidate in range(len(cost)):
        net[candidate] -= price[entries[candidate, 0]]


@kernel
def even_out(
    entries: Entries, cost: Floats, demand: Floats, price: Floats, heat: float,
    work: Floats,
) -> None:  # fmt: skip
    use, velocity, width = work[0], work[1], entries.shape[1]
    for index in range(len(price)):
        velocity[index] = 0.0
    for _ in range(ROUNDS):
        for index in range(len(price)):
            use[index] = 0.0
        for candidate in range(len(cost)):
            net = cost[candidate]
            for place in range(width):
                net -= price[entries[candidate, place]]
            if net < 30 * heat:
                share = math.exp(min(-net / heat, 100.0))
                for place in range(width):
                    use[entries[candidate, place]] += share
        for index in range(len(price) - 1):
            lack = math.log(demand[index] / max(use[index], 1e-3))
            push = heat * lack / width
            kept = MOMENTUM * velocity[index] if push * velocity[index] > 0 else 0.0
            velocity[index] = kept + push
            price[index] += velocity[index]
