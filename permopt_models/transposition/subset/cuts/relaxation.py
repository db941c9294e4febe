"""The best flow for a node, which is as good as the linear relaxation of the cut.

The best fractional choice mixes a set that is too small with one that is too large. Newton's
method finds them: at the price per vertex that makes both cost the same, a maximum flow gives a
cheaper set, which takes the place of one of them.
"""

from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from ....models.arrays import Array, Floats
from ...engine import Labels
from ...numerics.flows import Graph, Space, measure, push_flow
from ..linear_bound import least_sum, settle
from .sets import adapt

_MOST_PRICES, _MOST_SLICES = 20, 500  # only to end a run that rounding keeps going
_SHARE_OF_THE_GAP, _PRECISION = 0.1, 1e-9  # that may be left to gain
_WORK_OF_A_CALL = 30_000  # a cost, not a choice: in the units that effort is counted in


class VertexSet(NamedTuple):
    inside: Labels
    value: float
    size: int


class Relaxation:
    """`bound` is valid but for the rounding of sums over the graph's numbers."""

    def __init__(
        self, graph: Graph, labels: Labels, ones: int, earlier: "Relaxation | None"
    ) -> None:
        self._graph, self._labels, self._ones = graph, labels, ones
        self._flow: Floats = np.zeros(len(graph.head)) if earlier is None else earlier._flow.copy()
        self.bound = -np.inf
        known = [] if earlier is None else [earlier.small.inside, earlier.large.inside]
        sets = [self._adapted(inside) for inside in known]
        small, large = [s for s in sets if s.size < ones], [s for s in sets if s.size >= ones]
        self.small: VertexSet = small[-1] if small else self._adapted(labels == 1)
        self.large: VertexSet = large[0] if large else self._adapted(labels != 0)

    def solve(self, space: Space, cutoff: float) -> Iterator[float]:
        """Stops once the bound is past the cutoff, or nearly as high as it can be."""
        measure(self._graph, self._labels, self._flow, space.slopes)
        for _ in range(_MOST_PRICES):
            inside = yield from self._cheapest_set(space, cutoff)
            if inside is None:
                return
            new = self._adapted(inside)
            self.small, self.large = (
                (new, self.large) if new.size < self._ones else (self.small, new)
            )
            most = self.small.value + self._mix() * (self.large.value - self.small.value)
            size = abs(most - self._graph.constant)
            enough = max(_SHARE_OF_THE_GAP * min(cutoff - most, size), _PRECISION * size)
            if most - self.bound <= enough:
                return

    def settle(self, space: Space, cutoff: float) -> None:
        """Fixes the labels that any point at or under the cutoff has."""
        price = self._measure(space)
        settle(space.slopes, self._labels, price, cutoff - self.bound)

    def fractional_choice(self) -> Floats:
        small, large = self.small.inside, self.large.inside
        return np.asarray(small + self._mix() * (large - small), np.float64)

    def _cheapest_set(self, space: Space, cutoff: float) -> Generator[float, None, Labels | None]:
        price = (self.large.value - self.small.value) / (self.large.size - self.small.size)
        inside = np.empty_like(self._labels)
        for _ in range(_MOST_SLICES):
            work, is_maximum = push_flow(
                self._graph, self._labels, self._flow, space, price, inside
            )
            self._measure(space)
            yield work + _WORK_OF_A_CALL + 3 * len(self._flow)
            if self.bound > cutoff:
                break
            if is_maximum:
                return inside
        return None

    def _measure(self, space: Space) -> float:
        measure(self._graph, self._labels, self._flow, space.slopes)
        least, price = least_sum(space.slopes, self._labels, self._ones, space.excess)
        self.bound = self._graph.constant + least
        return price

    def _mix(self) -> float:
        return (self._ones - self.small.size) / (self.large.size - self.small.size)

    def _adapted(self, old: Array) -> VertexSet:
        inside = old.astype(np.int64)
        return VertexSet(inside, *adapt(self._graph, self._labels, inside))
