"""Subsets for the search: a point has 1 for each item that is chosen."""

import math

import numpy as np

from ....models.arrays import Ints
from ...engine import FREE, Labels, Subtree
from ...search.context import Context, Point
from ..items import Given, Items
from .data import Shared


class SubsetContext(Context):
    shares_best = True  # so that a point from the tree is reheated

    def __init__(
        self, items: Items, given: Given, shared: Shared, rng: np.random.Generator
    ) -> None:
        super().__init__(items.n, shared.data.objective.resolution, rng)
        self.items, self.given, self.shared = items, given, shared

    def vector_of(self, labels: Labels) -> Ints:
        return np.asarray(labels[self.items.positions] == self.items.label, np.int64)

    def labels_of(self, vector: Ints) -> Labels:
        labels = self.items.labels_of(vector, Subtree())
        assert labels is not None
        return labels

    def evaluate(self, vector: Ints) -> Point:
        labels, problem = self.items.labels_of(vector, Subtree()), self.items.problem
        if labels is None or not problem.is_feasible(labels):
            return Point(math.inf, vector)
        return Point(problem.value(labels), vector)

    def random_vector(self) -> Ints:
        count = self.rng.integers(self.given.least, self.given.most + 1)
        return self.without_clashes((self.rng.permutation(self.size) < count).astype(np.int64))

    def without_clashes(self, vector: Ints) -> Ints:
        """As presolve has settled it, and with only one of any two that exclude each other."""
        settled, exclusions = self.given.chosen, self.shared.data.exclusions
        vector = np.where(settled == FREE, vector, settled)
        item = np.arange(self.size).repeat(np.diff(exclusions.start))
        precedence = self.rng.random(self.size) + (settled == 1)
        loses = (vector[exclusions.row] == 1) & (precedence[item] < precedence[exclusions.row])
        vector[item[loses]] = 0
        return vector

    def offer(self, point: Point) -> None:
        """Sums of increments drift, and a false record would hide true ones."""
        super().offer(self.evaluate(point.vector) if self.is_record(point.value) else point)
