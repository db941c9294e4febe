"""Tabu search from crosses of its own results, in ever larger populations."""

import math
from functools import partial

import numpy as np
from numpy.typing import NDArray

from .....models.arrays import Floats, Ints
from ..context import Context, Strategy
from ..population import Population
from .landscape import Landscape
from .searcher import TabuSearcher

FIRST_SIZE, SIZE_GROWTH, LARGEST_SIZE = 10, 1.3, 60
# Swaps without a better point that end a run: at first for each site, and at most.
FIRST_PATIENCE, PATIENCE_GROWTH, LONGEST_PATIENCE = 2, 2, 10**7
# For each site. The best tenure varies widely between problems, so each run draws its own.
SHORTEST_TENURE, LONGEST_TENURE = 0.15, 1.5
NEAR = 0.1  # two points compete for one place if no larger share of the items differs


def evolve(context: Context, land: Landscape) -> Strategy:
    searcher, rng, adopted = TabuSearcher(context, land), context.rng, None
    size, patience = FIRST_SIZE, FIRST_PATIENCE * land.sites
    while True:
        population = Population(size, land.sites, partial(_are_near, land))
        while not population.has_stalled():
            if context.adopted is not None and context.adopted is not adopted:
                start = adopted = context.adopted
            elif population.is_full:
                first, second = population.parents(2, rng)
                start = cross(land, first, second, rng)
            else:
                start = rng.permutation(land.sites)
            tenure = SHORTEST_TENURE * (LONGEST_TENURE / SHORTEST_TENURE) ** rng.random()
            value, point = yield from searcher.search(start, patience, tenure * land.sites)
            population.admit(value, point)
        size = min(math.ceil(SIZE_GROWTH * size), LARGEST_SIZE)
        patience = min(PATIENCE_GROWTH * patience, LONGEST_PATIENCE)


def cross(land: Landscape, first: Ints, second: Ints, rng: np.random.Generator) -> Ints:
    """Half of one point, and what fits of the other."""
    sites = land.sites
    order = _kinship(land, first, rng).argsort()
    own, other = order[: sites // 2], order[sites // 2 :]
    child, taken = np.full(sites, -1), np.zeros(sites, bool)
    child[own], taken[first[own]] = first[own], True
    other = other[~taken[second[other]]]
    child[other], taken[second[other]] = second[other], True
    child[child < 0] = rng.permutation(np.flatnonzero(~taken))
    return child


def _kinship(land: Landscape, point: Ints, rng: np.random.Generator) -> Floats:
    """Sorts together the items to pass on as one: by chance, by site, or by flow."""
    ties, draw = rng.random(land.sites), rng.random()
    if draw < 0.5:
        return ties
    if draw < 0.75:
        key = land.distances[0, rng.integers(land.sites), point]
    else:
        key = land.flows[0, rng.integers(land.items), : land.sites]
    return np.asarray(key + 1e-9 * ties)


def _are_near(land: Landscape, members: Ints, point: Ints) -> NDArray[np.bool_]:
    """Twins count as the same."""
    n = land.items
    holder = np.empty_like(point)
    holder[point] = land.item_twin
    other_item = holder[members[:, :n]] != land.item_twin[:n]
    other_site = land.site_twin[members[:, :n]] != land.site_twin[point[:n]]
    return np.asarray((other_item & other_site).sum(axis=1) <= NEAR * n)
