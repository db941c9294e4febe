"""The Gilmore-Lawler bound.

Half of each pair's cost is charged to each of its items. With item i at site k, i's flows meet
some of k's distances, and cost least when the largest flow meets the smallest distance, and so on.
That gives each (i, k) a cost of its own, and the cheapest matching under those costs is a bound.
"""

from typing import NamedTuple

import numpy as np

from ....models.arrays import Floats, Ints
from ...kernels.jit import inlined, subroutine
from ...kernels.lanes import WIDTH, aligned_zeros, load, padded, spread, store
from ...numerics.linear_assignment import Matching, empty_matching, match, reduce
from ..terms import Terms
from .nodes import ITEMS, SITES, Data, Levels


class Rankings(NamedTuple):
    """By layer: each item's halved flows, descending, and each site's distances, ascending."""

    partner: Ints
    flow: Floats
    partners: Ints  # how many of the flows are not zero
    neighbour: Ints
    distance: Floats


class Relaxation(NamedTuple):
    """One node's linear assignment problem."""

    matrix: Floats
    matching: Matching


class Work(NamedTuple):
    flow: Floats  # by rank, among the free items
    distance: Floats  # by rank among the free sites, and by column


def positive_layers(terms: Terms) -> tuple[Floats, Floats]:
    """The same costs without a negative flow, as f * d = (-f) * (-d)."""
    layers = [
        (np.maximum(sign * flow, 0), sign * distance)
        for flow, distance in zip(terms.flows, terms.distances, strict=True)
        for sign in (1, -1)
        if (sign * flow).max() > 0
    ] or [(terms.flows[0], terms.distances[0])]
    return np.array([flow for flow, _ in layers]), np.array([distance for _, distance in layers])


def rankings_of(terms: Terms) -> Rankings:
    flows, distances = positive_layers(terms)
    sites = np.arange(terms.sites)
    distances[:, sites, sites] = np.inf  # a site is no neighbour of its own
    partner, neighbour = np.argsort(-flows, axis=2), np.argsort(distances, axis=2)
    return Rankings(
        partner=partner,
        flow=np.take_along_axis(flows, partner, axis=2) / 2,
        partners=np.count_nonzero(flows, axis=2),
        neighbour=neighbour,
        distance=np.take_along_axis(distances, neighbour, axis=2),
    )


def empty_relaxation(terms: Terms) -> Relaxation:
    matrix = aligned_zeros((terms.items, padded(terms.sites)))
    return Relaxation(matrix, empty_matching(terms.sites))


def empty_work(terms: Terms) -> Work:
    return Work(np.zeros(terms.items), aligned_zeros((terms.items, padded(terms.sites))))


@subroutine
def bound_node(
    data: Data, ranks: Rankings, levels: Levels, work: Work, node: Relaxation, depth: int,
    cutoff: float,
) -> float:  # fmt: skip
    """If the bound is not over the cutoff, leaves reduced costs and a matching in `node`."""
    rows, columns = data.G.shape[0] - depth, data.G.shape[1] - depth
    matrix, price = node.matrix, node.matching.price
    for r in range(rows):
        for k in range(0, columns, WIDTH):
            store(matrix, (r, k), load(levels.linear, (depth, r, k)))
    for t in range(len(ranks.flow)):
        _rank_distances(ranks, levels, work, t, depth, rows, columns)
        for r in range(rows):
            count = _rank_flows(ranks, levels, work, t, levels.free[ITEMS, depth, r])
            for k in range(0, columns, WIDTH):
                total = load(matrix, (r, k))
                for rank in range(count):
                    total = total + spread(work.flow[rank], matrix) * load(work.distance, (rank, k))
                store(matrix, (r, k), total)
    for c in range(columns):
        price[c] = levels.price[depth, c]
    known = levels.constant[depth] - data.margin
    # The estimate must pass the cutoff by more than `reduce` takes off for rounding.
    limit = cutoff - known + 4 * data.margin
    if match(matrix, rows, columns, node.matching, limit, np.inf) == np.inf:
        return np.inf
    for c in range(columns):
        levels.price[depth, c] = price[c]
    return float(known + reduce(matrix, rows, columns, price))


@inlined
def _rank_distances(
    ranks: Rankings, levels: Levels, work: Work, t: int, depth: int, rows: int, columns: int
) -> None:
    for c in range(columns):
        site, rank, place = levels.free[SITES, depth, c], 0, 0
        while rank < rows - 1:
            work.distance[rank, c] = ranks.distance[t, site, place]
            rank += levels.is_free[SITES, ranks.neighbour[t, site, place]]
            place += 1


@inlined
def _rank_flows(ranks: Rankings, levels: Levels, work: Work, t: int, item: int) -> int:
    count = 0
    for place in range(ranks.partners[t, item]):
        work.flow[count] = ranks.flow[t, item, place]
        count += levels.is_free[ITEMS, ranks.partner[t, item, place]]
    return count
