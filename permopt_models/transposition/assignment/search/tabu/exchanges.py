"""Moves whole clusters, which single swaps cannot do without first tearing them apart."""

import math
from typing import NamedTuple

import numpy as np

from .....models.arrays import Floats, Ints
from ....search.context import Turns, better
from ..context import AssignmentContext
from .clusters import Cluster, nested_clusters, paired, unlikeness_of
from .data import TabuData
from .search import TabuSearch

# Of the tabu search that mends an exchange. It has only the two clusters' insides to put right.
PATIENCE, TENURE = 16, 10.0
# Only a new start changes how the largest clusters lie, so the descents grow slowly.
GROWTH = 1.05
REACH = 2.0  # a cluster is exchanged with those of its size up to this many times the nearest
LEAST_COVERED = 0.75  # any data have a few clusters by chance
EFFORT_OF_AN_EXCHANGE = 3e-5


class Exchange(NamedTuple):
    one: Cluster
    other: Cluster
    of_sites: bool

    def applied_to(self, point: Ints, rng: np.random.Generator) -> Ints:
        pairs, image = paired(self.one, self.other, rng), np.arange(len(point))
        image[list(pairs)], image[list(pairs.values())] = list(pairs.values()), list(pairs)
        return image[point] if self.of_sites else point[image]


def exchange_clusters(context: AssignmentContext, data: TabuData) -> Turns:
    """Iterated local search, from clusters of items on clusters of sites. Ends if it has none."""
    terms, rng = context.terms, context.rng
    wholes, exchanges = [], []
    for of_sites, layers in enumerate((terms.flows, terms.distances)):
        unlikeness = unlikeness_of(layers)
        wholes.append(nested_clusters(unlikeness))
        exchanges += _exchanges(wholes[-1], unlikeness, bool(of_sites))
        yield 2e-5 * len(unlikeness) + 5e-11 * len(unlikeness) ** 3
    if not exchanges:
        return
    tabu, length = TabuSearch(context, data), terms.items
    while True:
        pairs = paired(wholes[0], wholes[1], rng)
        start = np.array([pairs[item] for item in range(terms.items)])
        start = np.concatenate([start, np.setdiff1d(np.arange(terms.sites), start)])
        point = yield from tabu.run(start, len(start), TENURE)
        for _ in range(length):
            yield EFFORT_OF_AN_EXCHANGE
            start = exchanges[rng.integers(len(exchanges))].applied_to(point.vector, rng)
            point = better((yield from tabu.run(start, PATIENCE, TENURE, nearby=True)), point)
        length = math.ceil(GROWTH * length)


def _exchanges(whole: Cluster, unlikeness: Floats, of_sites: bool) -> list[Exchange]:
    """Each cluster with those of its size that are about as near as the nearest."""
    found = []
    parts = [part for part in whole.parts if unlikeness[np.ix_(part.members, part.members)].any()]
    leaders = np.array([part.members[0] for part in parts], np.int64)
    sizes = np.array([len(part) for part in parts])
    for index, part in enumerate(parts):
        peers = np.flatnonzero(sizes == len(part))
        peers = peers[peers != index]
        apart = unlikeness[leaders[index], leaders[peers]]
        for peer in peers[apart <= REACH * apart.min(initial=np.inf)]:
            found.append(Exchange(part, parts[peer], of_sites))
    movable = {member for exchange in found for member in exchange.one.members.tolist()}
    return found if len(movable) >= LEAST_COVERED * len(whole) else []
