"""Starts that get the overall shape right: the graph is drawn, and the drawing laid on the places.

Annealing alone leaves a large sparse graph folded, and cannot unfold it.
"""

from collections.abc import Generator
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from .....models.arrays import Floats, Ints
from .bisection import Bisection, bisections_of
from .eigenvectors import DEGREE, Eigenvectors
from .graph import Graph, Links

VECTORS = 6  # twice the most dimensions, since in a long graph the first few all run lengthwise
# Trials of each kind for one start. Each costs a valuation, and later rounds try anew.
DRAWINGS, PROJECTIONS = 4, 4
# Steps of averaging between one laying and the next: coarse faults go first, and then fine ones.
RELAXATIONS = (32, 32, 16, 16, 8, 8, 4, 4, 2, 2)
LEAST_EFFORT = 0.04  # for the eigenvectors; a drawing from rough ones is folded, and wasted


class Layout(NamedTuple):
    value: float
    point: Ints
    bisection: Bisection
    spots: Ints


class SpectralStart:
    def __init__(self, graph: Graph, rng: np.random.Generator) -> None:
        self._graph, self._rng = graph, rng
        springs = _springs(graph.links)
        is_linked = springs.sum(axis=1) > 0
        self._linked, self._loose = np.flatnonzero(is_linked), np.flatnonzero(~is_linked)
        springs = springs if is_linked.all() else springs[self._linked][:, self._linked]
        self._spectrum = Eigenvectors(springs, VECTORS, rng)
        self._bisections = bisections_of(graph, len(self._linked))

    def construct(self, effort: float) -> Generator[float, None, Ints]:
        spectrum, layouts = self._spectrum, []
        # A path needs the most steps: about as many as it has nodes.
        steps = min(max(effort, LEAST_EFFORT) / spectrum.step_effort, len(self._linked))
        rounds = 1 + int(steps / DEGREE)
        for _ in range(rounds):
            yield from spectrum.refine()
        for bisection in self._bisections:
            layouts.append((yield from self._best_drawing(bisection)))
        best = min(layouts, key=_value)
        self._bisections = [
            each.bisection for each in layouts if each is best or self._rng.random() < 0.7
        ]
        for count in RELAXATIONS:
            drawing = best.bisection.coordinates[best.spots]
            for _ in range(min(count, 4 * rounds)):
                drawing = (drawing + spectrum.averaged(drawing)) / 2
                yield spectrum.step_effort / 2
            best = min(best, (yield from self._laid(drawing, best.bisection)), key=_value)
        return best.point

    def _best_drawing(self, bisection: Bisection) -> Generator[float, None, Layout]:
        """Of the leading eigenvectors, and of mixtures. It is then turned to fit its laying."""
        vectors, layouts = self._spectrum.vectors, []
        count = vectors.shape[1]
        for trial in range(DRAWINGS):
            noise = self._rng.normal(size=(count, bisection.dimensions))
            noise[bisection.dimensions :] *= (trial / DRAWINGS) ** 2
            frame = noise if trial else np.eye(count, bisection.dimensions)
            layouts.append((yield from self._laid(vectors @ frame, bisection)))
        layouts = [min(layouts, key=_value)]
        for _ in range(PROJECTIONS):
            drawing = self._spectrum.projected(bisection.coordinates[layouts[-1].spots])
            layouts.append((yield from self._laid(drawing, bisection)))
        return min(layouts, key=_value)

    def _laid(self, drawing: Floats, bisection: Bisection) -> Generator[float, None, Layout]:
        graph, spots = self._graph, bisection.fitted(drawing)
        place = np.empty(graph.size, np.int64)
        place[self._linked], place[self._loose] = bisection.used[spots], bisection.unused
        point = graph.point_of(place)
        value = graph.terms.value(point[: graph.terms.items])
        yield bisection.effort + 4e-9 * len(graph.links.other)
        return Layout(value, point, bisection, spots)


def _springs(links: Links) -> "sparse.csr_array[Any]":
    """A hub cannot have all its links short, and at full strength would crumple the drawing."""
    counts, strength = np.diff(links.start), np.abs(links.weight).sum(axis=0)
    if counts.min() < counts.max():
        strength /= np.maximum(counts.repeat(counts), counts[links.other])
    return sparse.csr_array((strength, links.other, links.start), (len(counts),) * 2)


def _value(layout: Layout) -> float:
    return layout.value
