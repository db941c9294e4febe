"""The problem as annealing sees it: linked *nodes* to put on *places*.

Items and sites play like parts in the objective, so the nodes are whichever has the sparser matrix,
or has not the special one. Spare sites are made up for by items without flows.
"""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .....models.arrays import Array, Floats, Ints
from .....models.large_matrices import row_blocks
from ....search.context import Turns
from ....search.pair_rows import PairRows, pair_rows_of_table
from ...terms import Terms

DENSE_FROM = 0.5  # with a larger share of nonzeros, the zeros are kept as links
NEAREST = 16  # places to which a node may be proposed: on a grid, about two rings around another


class Links(NamedTuple):
    """Node u is linked to `other[e]` by `weight[:, e]`, for e from start[u] to start[u + 1]."""

    start: Ints
    other: NDArray[np.int32]
    weight: Floats


@dataclass(frozen=True, eq=False)
class Graph:
    terms: Terms
    flipped: bool  # whether the nodes are the sites
    places: Ints  # the site, or if flipped the item, that each place stands for
    own_rows: PairRows | None = None  # by node and place, instead of those of the terms
    _listed: set[int] = field(default_factory=set)  # the blocks of `nearest` that are filled in

    @property
    def size(self) -> int:
        return self.terms.sites

    @property
    def between_nodes(self) -> Floats:
        return self.terms.distances if self.flipped else self.terms.flows

    @cached_property
    def between_places(self) -> Floats:
        """In the numbering of the terms."""
        spare = (0, self.size - self.terms.items)
        if self.flipped and spare[1]:
            return np.pad(self.terms.flows, ((0, 0), spare, spare))
        return self.terms.flows if self.flipped else self.terms.distances

    @cached_property
    def links(self) -> Links:
        layers = self.between_nodes
        n, flat = layers.shape[1], layers.reshape(len(layers), -1)
        linked = flat[0] != 0 if len(layers) == 1 else flat.any(axis=0)
        row_starts = n * np.minimum(np.arange(self.size + 1), n)
        if np.count_nonzero(linked) > DENSE_FROM * n * n:
            return Links(row_starts, np.tile(np.arange(n, dtype=np.int32), n), flat)
        entries = np.flatnonzero(linked)
        others = (entries % n).astype(np.int32)
        return Links(np.searchsorted(entries, row_starts), others, flat.take(entries, axis=1))

    @cached_property
    def cost(self) -> Floats:
        """Nodes by places, with a penalty on each forbidden pair. Empty if it would be all zero."""
        terms = self.terms
        if terms.allowed.all():
            return self._by_node(terms.cost) if terms.cost.any() else np.zeros((0, 0))
        return self._by_node(np.where(terms.allowed, terms.cost, 3 * terms.magnitude + 1))

    @cached_property
    def rows(self) -> PairRows:
        terms = self.terms
        return self.own_rows or pair_rows_of_table(self._by_node(terms.G), terms.lower, terms.upper)

    @cached_property
    def attraction(self) -> int:
        """1 if most links are best short, and -1 if long."""
        return 1 if self.links.weight.sum() >= 0 else -1

    @cached_property
    def typical_rise(self) -> float:
        """About how much a node's cost varies over the places."""
        weight, some = self.links.weight[0], slice(None, None, 1 + self.size // 32)
        rise = np.sqrt(weight @ weight / self.size) * self.between_places[0, some].std()
        return float(rise + self.terms.cost[some].std(axis=1).mean())

    @cached_property
    def nearest(self) -> Ints:
        """For each place, the others at which a link to it costs least: see `list_nearest`."""
        return np.zeros((self.size, min(NEAREST, self.size - 1)), np.int64)

    def list_nearest(self) -> Turns:
        """Any number of strategies and threads may share this work."""
        count = self.nearest.shape[1]
        for rows in row_blocks(self.size, self.size):
            if rows.start in self._listed:
                continue
            apart = self.attraction * self.between_places[:, rows].sum(axis=0)
            np.fill_diagonal(apart[:, rows], np.inf)
            near = apart.argpartition(count - 1, axis=1)[:, :count]
            ranks = np.take_along_axis(apart, near, axis=1).argsort(axis=1, kind="stable")
            self.nearest[rows] = np.take_along_axis(near, ranks, axis=1)
            self._listed.add(rows.start)
            yield 5e-9 * apart.size

    def point_of(self, place: Ints) -> Ints:
        """The site of each item, from the place of each node."""
        return inverse(self.places[place]) if self.flipped else self.places[place]

    def place_of(self, point: Ints) -> Ints:
        """Of one point, or of each in a stack."""
        return inverse(self.places)[point.argsort() if self.flipped else point]

    def _by_node(self, by_item: Array) -> Floats:
        square = np.zeros((self.size, *by_item.shape[1:])) if self.flipped else by_item
        if self.flipped:
            square[: len(by_item)] = by_item
            square = square.swapaxes(0, 1)
        if (self.places != np.arange(self.size)).any():
            square = square.take(self.places, axis=1)
        return np.require(square, np.float64, ["C", "W"])


def inverse(permutation: Ints) -> Ints:
    result = np.empty_like(permutation)
    result[permutation] = np.arange(len(permutation))
    return result
