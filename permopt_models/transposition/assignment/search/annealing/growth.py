"""Grows a point outwards from one node, keeping a beam of the cheapest partial points.

Where links close short cycles, as in a mesh, a wrong place soon shows in the cost.
"""

from collections.abc import Generator

import numpy as np

from .....models.arrays import Floats, Ints
from .view import View

EFFORT_OF_A_STEP, EFFORT_OF_AN_ENTRY, EFFORT_OF_A_LINKED_ENTRY = 4e-5, 6e-9, 1.5e-9
SHARE_FROM_A_CORNER = 0.7
MOST_ENTRIES = 2_000_000  # partial points times places


def grown(view: View, rng: np.random.Generator, effort: float) -> Generator[float, None, Ints]:
    links, size, distances = view.links, view.size, view.between_places
    entry_effort = EFFORT_OF_AN_ENTRY + EFFORT_OF_A_LINKED_ENTRY * links.weight.size / size / 2
    width = int(max(1, min(effort / size / entry_effort, MOST_ENTRIES) / size))
    values, place = np.zeros(1), np.full((1, size), -1, np.int16)
    taken = np.zeros((1, size), bool)
    bonds = np.zeros(size)  # with the placed nodes; an older bond counts for a little more
    node_ties, place_ties = _ties(view, rng)
    for step in range(size):
        u = int((bonds + 1e-9 * node_ties).argmax())
        own = slice(links.start[u], links.start[u + 1])
        scores = values[:, None] + (view.cost[u] if u < len(view.cost) else np.zeros(size))
        for v, weights in zip(links.other[own], links.weight[:, own].T, strict=True):
            if place[0, v] >= 0:
                for weight, distance in zip(weights, distances[::-1], strict=True):
                    scores += weight * distance[place[:, v]]
        scores += 1e-9 * view.typical_rise * place_ties
        scores[taken] = np.inf
        count = min(width, len(values) * (size - step))
        kept = scores.ravel().argpartition(count - 1)[:count]
        parents, places = np.divmod(kept, size)
        values, place, taken = scores.ravel()[kept], place[parents], taken[parents]
        place[:, u], taken[np.arange(count), places] = places, True
        bonds[links.other[own]] += 1 + 0.1 / (1 + step)
        bonds[u] = -np.inf
        yield EFFORT_OF_A_STEP + entry_effort * scores.size
    return np.array(place[values.argmin()], np.int64)


def _ties(view: View, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Which node and which place come first if all else is equal: mostly those in a corner."""
    degree = np.diff(view.links.start)
    nodes, places = rng.random((2, view.size))
    nodes -= np.where(degree > 0, degree, view.size) * (rng.random() < SHARE_FROM_A_CORNER)
    remoteness = view.attraction * view.between_places[0, :: 1 + view.size // 64].sum(axis=0)
    return nodes, places / view.size - remoteness / (np.ptp(remoteness) or 1)
