"""Crosses of two assignments, and when two are alike."""

import numpy as np

from .....models.arrays import Floats, Ints
from ....search.population import Flags
from .data import TabuData

NEAR = 0.1  # of the items; tabu search gets from one such point to the other by itself


def cross(data: TabuData, first: Ints, second: Ints, rng: np.random.Generator) -> Ints:
    """Half of one point, and what fits of the other."""
    sites = data.sites
    order = _sorting_keys(data, first, rng).argsort()
    own, other = order[: sites // 2], order[sites // 2 :]
    child, taken = np.full(sites, -1), np.zeros(sites, bool)
    child[own], taken[first[own]] = first[own], True
    other = other[~taken[second[other]]]
    child[other], taken[second[other]] = second[other], True
    child[child < 0] = rng.permutation(np.flatnonzero(~taken))
    return child


def _sorting_keys(data: TabuData, point: Ints, rng: np.random.Generator) -> Floats:
    """Sorts together the items to pass on as one: by chance, by site, or by flow."""
    ties, draw = rng.random(data.sites), rng.random()
    if draw < 0.5:
        return ties
    if draw < 0.75:
        key = data.distances[0, rng.integers(data.sites), point]
    else:
        key = data.flows[0, rng.integers(data.items), : data.sites]
    return np.asarray(key + 1e-9 * ties)


def are_near(data: TabuData, members: Ints, point: Ints) -> Flags:
    """Twins count as the same."""
    n = data.items
    holder = np.empty_like(point)
    holder[point] = data.item_twin
    other_item = holder[members[:, :n]] != data.item_twin[:n]
    other_site = data.site_twin[members[:, :n]] != data.site_twin[point[:n]]
    return np.asarray((other_item & other_site).sum(axis=1) <= NEAR * n)
