"""Tells, exactly and without a solver, which natural program a model has."""

import math
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Any

import numpy as np

from ..models import arrays
from ..models.arrays import Array, Ints
from ..models.assignment_model import AnyModel, AssignmentModel
from ..models.large_matrices import row_blocks
from ..models.model import Model
from .twins import with_twins_merged
from .view import View

# Linked pairs for each item. Up to here, a variable for each product beats RLT in HiGHS.
MOST_SPARSE_PAIRS = 6
MOST_COUNTED_ENTRIES = 1_000_000


class Shape(Enum):
    LINEAR = auto()  # no products
    TWO_VALUES = auto()  # two classes, both filled
    GROUPS = auto()  # for a pair of items, it matters only whether they share a class
    RANKING = auto()  # it matters only which comes first; the classes are in that order
    GENERAL = auto()


@dataclass(frozen=True)
class Structure:
    view: View
    shape: Shape
    pairs: int  # of items with a flow between them

    @property
    def is_sparse(self) -> bool:
        return self.pairs <= MOST_SPARSE_PAIRS * self.view.model.n

    @property
    def binaries(self) -> int:
        """The fewest that say where the items are."""
        n = self.view.model.n
        if self.shape is Shape.RANKING:
            return math.comb(n, 2)
        return n if self.view.is_two_valued else n * self.view.classes

    @property
    def size(self) -> int:
        """About how many coefficients the natural program has."""
        view, model = self.view, self.view.model
        for_products = {
            Shape.LINEAR: 0,
            Shape.TWO_VALUES: 4 * self.pairs,
            Shape.GROUPS: 6 * self.pairs * view.classes,
            Shape.RANKING: 3 * math.comb(model.n, 3),
            Shape.GENERAL: 6 * self.pairs * view.classes**2,
        }
        return 3 * self.binaries + for_products[self.shape] + self.size_of_rows

    @property
    def size_without_products(self) -> int:
        """With a binary for each cell, or with two values for each item."""
        per_item = 1 if self.view.is_two_valued else self.view.classes
        return 3 * self.view.model.n * per_item + self.size_of_rows

    @property
    def size_of_rows(self) -> int:
        view, model = self.view, self.view.model
        in_pairs = sum(len(row.positions) for row in model.pair_rows)
        if isinstance(model, Model):
            return int(view.linear_rows.nnz * (view.classes - 1) + in_pairs)
        return int((view.linear_rows.nnz + in_pairs) * view.classes // model.sites)


def structure_of(model: AnyModel, every_point: bool = False) -> Structure:
    """`every_point` keeps twin sites apart, as a list of the best points must tell them apart."""
    view = View.plain(model)
    if isinstance(model, Model):
        pairs = linked_pairs(model.Q)
        is_ranking = not pairs and _is_schedule(model, view.linear_rows)
        return Structure(view, Shape.RANKING if is_ranking else _shape(view, pairs), pairs)
    straight = _of_assignment(view, every_point)
    if straight.shape is not Shape.GENERAL or model.n < model.sites:
        return straight
    traded = _of_assignment(replace(view, traded=True), every_point)
    has_more = traded.shape is not Shape.GENERAL or 2 * traded.view.classes <= straight.view.classes
    return traded if has_more else straight


def plain_structure(model: AnyModel) -> Structure:
    """The model with nothing recognized."""
    view = View.plain(model)
    return Structure(view, Shape.GENERAL, linked_pairs(view.flow))


def linked_pairs(flow: Any) -> int:
    """Exact, unless there are very many."""
    entries = int(np.count_nonzero(arrays.entries_of(flow)) - np.count_nonzero(flow.diagonal()))
    if not 0 < entries <= MOST_COUNTED_ENTRIES:
        return entries // 2
    linked = flow != 0
    either = linked + linked.T
    count = np.count_nonzero(arrays.entries_of(either))
    return int(count - np.count_nonzero(linked.diagonal())) // 2


def ranks_in(distance: Array) -> Ints | None:
    """The order in which the matrix has one number above its diagonal, and another below."""
    n = len(distance)
    if n < 3 or distance[0, 1] == distance[1, 0] or len(np.unique(distance[0, 1:])) > 2:
        return None
    above, below, sites = distance[0, 1], distance[1, 0], np.arange(n)
    ranks: Ints = (distance == below).sum(axis=1) - (distance.diagonal() == below)
    for block in row_blocks(n, n):
        expected = np.where(ranks[block, None] < ranks, above, below)
        if ((distance[block] != expected) & (sites[block, None] != sites)).any():
            return None
    return ranks if len(np.unique(ranks)) == n else None


def _of_assignment(view: View, every_point: bool) -> Structure:
    assert isinstance(view.model, AssignmentModel)
    pairs, is_full = linked_pairs(view.flow), view.model.n == view.model.sites
    if pairs and is_full and (ranks := ranks_in(view.distance)) is not None:
        return Structure(replace(view, class_of=ranks), Shape.RANKING, pairs)
    if not every_point:
        view = with_twins_merged(view, has_products=pairs > 0)
    shape = _shape(view, pairs)
    return Structure(
        view, Shape.GROUPS if shape is Shape.GENERAL and _is_grouping(view) else shape, pairs
    )


def _shape(view: View, pairs: int) -> Shape:
    if not pairs or view.classes == 1:
        return Shape.LINEAR
    return Shape.TWO_VALUES if view.is_two_valued else Shape.GENERAL


def _is_grouping(view: View) -> bool:
    if view.room.max() == 1:
        return False
    between = view.between_classes()
    within, across = between.diagonal()[view.room > 1], between[~np.eye(view.classes, dtype=bool)]
    return bool((within == within[0]).all() and (across == across[0]).all())


def _is_schedule(model: Model, rows: Any) -> bool:
    """Evenly spaced times, a linear cost, and rows that each compare two positions."""
    steps = np.diff(model.distinct)
    is_even = len(steps) == model.n - 1 > 1 and (steps == steps[0]).all()
    if not is_even or model.forbidden or model.pair_rows or model.Q.diagonal().any():
        return False
    compare_two = rows.shape[0] and (np.diff(rows.indptr) == 2).all()
    return bool(compare_two and (rows.data[::2] == -rows.data[1::2]).all())
