"""A start for annealing. It grows a point from one node, and keeps the cheapest partial points.

Where links close short cycles, as in a mesh, a wrong place soon shows in the cost.
"""

from collections.abc import Generator

import numpy as np

from .....models.arrays import Floats, Ints
from .graph import Graph

EFFORT_OF_A_STEP, EFFORT_OF_AN_ENTRY, EFFORT_OF_A_LINKED_ENTRY = 4e-5, 6e-9, 1.5e-9
SHARE_FROM_A_CORNER = 0.7  # a mesh has few corners, so one is soon matched with the right place
MOST_ENTRIES = 2_000_000  # partial points times places, which keeps the arrays to tens of MB


def beam_search(
    graph: Graph, rng: np.random.Generator, effort: float
) -> Generator[float, None, Ints]:
    links, size, distances = graph.links, graph.size, graph.between_places
    entry_effort = EFFORT_OF_AN_ENTRY + EFFORT_OF_A_LINKED_ENTRY * links.weight.size / size / 2
    width = int(max(1, min(effort / size / entry_effort, MOST_ENTRIES) / size))
    values, place = np.zeros(1), np.full((1, size), -1, np.int16)
    taken = np.zeros((1, size), bool)
    bonds = np.zeros(size)  # with the placed nodes; an older bond counts for a little more
    node_ties, place_ties = _ties(graph, rng)
    for step in range(size):
        u = int((bonds + 1e-9 * node_ties).argmax())
        own = slice(links.start[u], links.start[u + 1])
        scores = values[:, None] + (graph.cost[u] if u < len(graph.cost) else np.zeros(size))
        for v, weights in zip(links.other[own], links.weight[:, own].T, strict=True):
            if place[0, v] >= 0:
                for weight, distance in zip(weights, distances[::-1], strict=True):
                    scores += weight * distance[place[:, v]]
        scores += 1e-9 * graph.typical_rise * place_ties
        scores[taken] = np.inf
        count = min(width, len(values) * (size - step))
        kept = scores.ravel().argpartition(count - 1)[:count]
        parents, places = np.divmod(kept, size)
        values, place, taken = scores.ravel()[kept], place[parents], taken[parents]
        place[:, u], taken[np.arange(count), places] = places, True
        bonds[links.other[own]] += 1 + 0.1 / (1 + step)
        bonds[u] = -np.inf
        yield EFFORT_OF_A_STEP + entry_effort * scores.size
    return graph.point_of(place[values.argmin()])


def _ties(graph: Graph, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Which node and which place come first if all else is equal: mostly those in a corner."""
    degree = np.diff(graph.links.start)
    nodes, places = rng.random((2, graph.size))
    nodes -= np.where(degree > 0, degree, graph.size) * (rng.random() < SHARE_FROM_A_CORNER)
    remoteness = graph.attraction * graph.between_places[0, :: 1 + graph.size // 64].sum(axis=0)
    return nodes, places / graph.size - remoteness / (np.ptp(remoteness) or 1)
