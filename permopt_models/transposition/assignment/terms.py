"""The data that both stages work on."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ...models.arrays import Floats, Ints
from ...models.large_matrices import PairSum, submatrix


@dataclass(frozen=True, eq=False)
class Terms:
    """Minimize `constant + sum of cost[i, p[i]] + sum over i < j of pair(i, j)`, where

        pair(i, j) = sum over layers t of flows[t, i, j] * distances[t, p[i], p[j]]

    There is one layer of symmetric matrices, or two that are each other's transposes; so
    pair(i, j) = pair(j, i). All diagonals are zero.
    """

    flows: Floats
    distances: Floats
    cost: Floats
    allowed: NDArray[np.bool_]
    G: Floats  # items by sites by rows
    lower: Floats
    upper: Floats
    constant: float
    magnitude: float  # no sum of the objective's terms is larger: the scale of rounding errors

    @property
    def items(self) -> int:
        return len(self.cost)

    @property
    def sites(self) -> int:
        return int(self.cost.shape[1])

    @cached_property
    def row_sizes(self) -> Floats:
        """What `magnitude` is to the objective, for each row."""
        sizes: Floats = np.maximum(self.G.max(axis=1), -self.G.min(axis=1)).sum(axis=0)
        return sizes

    @cached_property
    def _pairs(self) -> PairSum:
        return PairSum(self.flows[0], self.distances[0])

    def value(self, p: Ints) -> float:
        quadratic = self._pairs.at(p) * len(self.flows) / 2
        return float(self.constant + quadratic + self.cost[np.arange(self.items), p].sum())

    def is_feasible(self, p: Ints) -> bool:
        items = np.arange(self.items)
        activity = self.G[items, p].sum(axis=0)
        within = (self.lower <= activity) & (activity <= self.upper)
        return bool(self.allowed[items, p].all() and within.all())

    def part(self, items: Ints, sites: Ints, fixed_items: Ints, fixed_sites: Ints) -> "Terms":
        """The terms over `items` and `sites`, with the others fixed."""
        if len(fixed_items) == 0:
            return self
        cost = np.zeros((len(items), len(sites)))
        if self.cost.any():
            submatrix(self.cost, items, sites, out=cost)
        constant = self.constant + self.cost[fixed_items, fixed_sites].sum()
        for flow, distance in zip(self.flows, self.distances, strict=True):
            to_items, to_sites = flow[:, fixed_items], distance[:, fixed_sites]
            linked = np.flatnonzero(to_items[items].any(axis=1))
            cost[linked] += to_items[items[linked]] @ to_sites[sites].T
            constant += (to_items[fixed_items] * to_sites[fixed_sites]).sum() / 2
        used = self.G[fixed_items, fixed_sites].sum(axis=0)
        return Terms(
            flows=_among(self.flows, items),
            distances=_among(self.distances, sites),
            cost=cost,
            allowed=submatrix(self.allowed, items, sites),
            G=submatrix(self.G, items, sites),
            lower=self.lower - used,
            upper=self.upper - used,
            constant=float(constant),
            magnitude=self.magnitude,
        )


def _among(layers: Floats, kept: Ints) -> Floats:
    part = np.empty((len(layers), len(kept), len(kept)))
    for layer, out in zip(layers, part, strict=True):
        submatrix(layer, kept, kept, out)
    return part
