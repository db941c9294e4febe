"""Draws items that are likely to gain from trading sites with each other."""

from collections import deque
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse

from ..milp.structure import Shape, Structure
from ..models.arrays import Ints
from ..models.assignment_model import AssignmentModel

# An item brings in up to this many of each kind of relative,
RELATIVES = 3
# and all of its class if that is no larger than this.
LARGEST_WHOLE_CLASS = 10


class Relations:
    """Items and sites here are the view's, until `draw` returns the model's."""

    def __init__(self, structure: Structure, rng: np.random.Generator) -> None:
        self._view, self._rng = structure.view, rng
        self._is_ranking = structure.shape is Shape.RANKING
        linked = sparse.csr_array((0, 0) if self._is_ranking else self._view.flow != 0)
        self._links = sparse.csr_array(linked + linked.T)
        self._rows_of_items = (
            sparse.csr_array(self._view.linear_rows.T) if self._view.has_values else None
        )
        self._sites_by_class = np.split(
            self._view.class_of.argsort(), self._view.room.cumsum()[:-1]
        )

    def draw(self, permutation: Ints, count: int) -> tuple[Ints, Ints]:
        """About `count` items that are not fixed, and some empty sites."""
        view, model = self._view, self._view.model
        sites = np.argsort(permutation) if view.traded else permutation
        holder = np.full(len(view.class_of), -1)
        holder[sites] = np.arange(model.n)
        if self._is_ranking:
            start = max(0, int(self._rng.integers(-count // 2, max(1, model.n - count // 2))))
            chosen = view.class_of.argsort()[start : start + count]
        else:
            chosen = self._grown(sites, holder, count)
        taken = chosen[holder[chosen] >= 0]
        items = taken if view.traded else holder[taken]
        fixed = list(model.fixed) if isinstance(model, AssignmentModel) else []
        return items[~np.isin(items, fixed)], chosen[holder[chosen] < 0]

    def _grown(self, sites: Ints, holder: Ints, count: int) -> Ints:
        """Sites, by breadth from random ones."""
        chosen: dict[int, None] = {}
        waiting: deque[int] = deque()
        for _ in range(20 * count):
            if not waiting:
                waiting.extend(self._of_class(self._rng.integers(self._view.classes)))
            if (site := waiting.popleft()) not in chosen:
                chosen[site] = None
                if len(chosen) == count:
                    break
                if holder[site] >= 0:
                    waiting.extend(self._relatives(holder[site], sites))
        return np.array(list(chosen))

    def _relatives(self, item: int, sites: Ints) -> Iterator[int]:
        view, model = self._view, self._view.model
        if view.room[own := view.class_of[sites[item]]] <= LARGEST_WHOLE_CLASS:
            yield from self._of_class(own)
        yield from sites[self._some(_entries(self._links, item))]
        if self._rows_of_items is not None:
            for row in self._some(_entries(self._rows_of_items, item), 1):
                yield from sites[self._some(_entries(view.linear_rows, row))]
        if isinstance(model, AssignmentModel):
            costs = model.sign * view.by_site(model.cost)[item, view.first]
            better = np.flatnonzero(costs < costs[own])
            for wanted in self._some(better[costs[better].argsort()[: 2 * RELATIVES]], 1):
                yield from self._of_class(wanted)

    def _of_class(self, number: Any) -> Ints:
        sites = self._sites_by_class[number]
        return sites if len(sites) <= LARGEST_WHOLE_CLASS else self._some(sites)

    def _some(self, among: Ints, most: int = RELATIVES) -> Ints:
        return among if len(among) <= most else among[self._rng.integers(len(among), size=most)]


def _entries(matrix: Any, row: int) -> Ints:
    columns: Ints = matrix.indices[matrix.indptr[row] : matrix.indptr[row + 1]]
    return columns
