"""Starts that get the overall shape right: the graph is drawn, and the drawing laid on the places.

Annealing alone leaves a large sparse graph folded, and cannot unfold it.
"""

from collections.abc import Generator
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from .....models.arrays import Floats, Ints
from .atlas import Atlas, atlases_of
from .modes import DEGREE, Modes
from .view import Links, View

MODES, DRAWINGS, PROJECTIONS = 6, 4, 4
# Steps of averaging between one laying and the next.
RELAXATIONS = (32, 32, 16, 16, 8, 8, 4, 4, 2, 2)
LEAST_EFFORT = 0.04


class Layout(NamedTuple):
    value: float
    place: Ints
    atlas: Atlas
    spots: Ints


class Embedder:
    def __init__(self, view: View, rng: np.random.Generator) -> None:
        self._view, self._rng = view, rng
        graph = _springs(view.links)
        is_linked = graph.sum(axis=1) > 0
        self._linked, self._loose = np.flatnonzero(is_linked), np.flatnonzero(~is_linked)
        graph = graph if is_linked.all() else graph[self._linked][:, self._linked]
        self._modes = Modes(graph, MODES, rng)
        self._atlases = atlases_of(view, len(self._linked))

    def start(self, effort: float) -> Generator[float, None, Ints]:
        modes, layouts = self._modes, []
        # A path needs the most steps: about as many as it has nodes.
        steps = min(max(effort, LEAST_EFFORT) / modes.step_effort, len(self._linked))
        rounds = 1 + int(steps / DEGREE)
        for _ in range(rounds):
            yield from modes.refine()
        for atlas in self._atlases:
            layouts.append((yield from self._best_drawing(atlas)))
        best = min(layouts, key=_value)
        self._atlases = [each.atlas for each in layouts if each is best or self._rng.random() < 0.7]
        for count in RELAXATIONS:
            drawing = best.atlas.coordinates[best.spots]
            for _ in range(min(count, 4 * rounds)):
                drawing = (drawing + modes.averaged(drawing)) / 2
                yield modes.step_effort / 2
            best = min(best, (yield from self._laid(drawing, best.atlas)), key=_value)
        return best.place

    def _best_drawing(self, atlas: Atlas) -> Generator[float, None, Layout]:
        """Of the slowest modes, and of mixtures. It is then turned to fit how it was laid."""
        vectors, layouts = self._modes.vectors, []
        count = vectors.shape[1]
        for trial in range(DRAWINGS):
            noise = self._rng.normal(size=(count, atlas.dimensions))
            noise[atlas.dimensions :] *= (trial / DRAWINGS) ** 2
            frame = noise if trial else np.eye(count, atlas.dimensions)
            layouts.append((yield from self._laid(vectors @ frame, atlas)))
        layouts = [min(layouts, key=_value)]
        for _ in range(PROJECTIONS):
            drawing = self._modes.projected(atlas.coordinates[layouts[-1].spots])
            layouts.append((yield from self._laid(drawing, atlas)))
        return min(layouts, key=_value)

    def _laid(self, drawing: Floats, atlas: Atlas) -> Generator[float, None, Layout]:
        view, spots = self._view, atlas.fitted(drawing)
        place = np.empty(view.size, np.int64)
        place[self._linked], place[self._loose] = atlas.used[spots], atlas.unused
        value = view.terms.value(view.point_of(place)[: view.terms.items])
        yield atlas.effort + 4e-9 * len(view.links.other)
        return Layout(value, place, atlas, spots)


def _springs(links: Links) -> "sparse.csr_array[Any]":
    """A hub cannot have all its links short, and at full strength would crumple the drawing."""
    counts, strength = np.diff(links.start), np.abs(links.weight).sum(axis=0)
    if counts.min() < counts.max():
        strength /= np.maximum(counts.repeat(counts), counts[links.other])
    return sparse.csr_array((strength, links.other, links.start), (len(counts),) * 2)


def _value(layout: Layout) -> float:
    return layout.value
