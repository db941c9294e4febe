"""The candidates, priced and sorted."""

import math
from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from ....models.arrays import Floats, Ints
from ....models.limits import EPSILON
from ..grouping import Grouping
from .candidates import Candidates, Entries, batches
from .pricing import improve_prices, net_costs


class Catalogue(NamedTuple):
    """Every point is worth at least `base` plus the net costs of its groups, none of them negative.

    That holds for any prices, as each member and each group is paid for exactly once.
    """

    entries: Entries
    net: Floats  # ascending
    base: float  # infinite if there is no point at all
    class_of: Ints  # by group


def catalogue_of(
    grouping: Grouping, first_equal: Ints, step: float
) -> Generator[float, None, Catalogue]:
    """Yields its work, in rough nanoseconds. `step` is that of the objective."""
    m, class_of = grouping.members, np.unique(first_equal, return_inverse=True)[1]
    listed = [Candidates(np.zeros((0, 1 + grouping.sizes.max()), np.int16), np.zeros(0))]
    for batch in batches(grouping, first_equal):
        listed.append(batch)
        yield 1e5 + 50.0 * batch.entries.size
    entries, cost = (np.concatenate(part) for part in zip(*listed, strict=True))
    del listed
    demand = np.concatenate([np.ones(m), np.bincount(class_of), [0]])
    is_used, price, net = np.zeros(len(demand), bool), np.zeros(len(demand)), np.zeros(len(cost))
    is_used[entries] = True
    if not is_used[:-1].all():
        return Catalogue(entries, net, math.inf, class_of)
    yield from improve_prices(Candidates(entries, cost), demand, price, step)
    net_costs(entries, cost, price, m, net, np.zeros(len(price)))
    order = np.argsort(net)
    yield 100.0 * len(net)
    constant = grouping.apart * float(grouping.flows[0].sum()) / 2
    base = constant + float(price @ demand) - _rounding(grouping, np.abs(price) @ demand)
    return Catalogue(entries[order], net[order], base, class_of)


def _rounding(grouping: Grouping, of_prices: float) -> float:
    assert grouping.weights is not None
    flow, largest = np.abs(grouping.flows[0]), int(grouping.sizes.max())
    size = np.abs(grouping.weights).max() * largest * flow.max(axis=1).sum() + of_prices
    size += np.abs(grouping.cost).max(axis=1).sum() + abs(grouping.apart) * flow.sum()
    return float(4 * (grouping.members + largest**2 + 16) * EPSILON * size)
