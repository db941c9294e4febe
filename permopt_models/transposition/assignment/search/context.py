"""Assignments for the search: a point lists the site of each free item, then the empty sites."""

import math

import numpy as np

from ....models.arrays import Ints
from ...engine import Labels
from ...search.context import Context, Point
from ..problem import AssignmentProblem


class AssignmentContext(Context):
    def __init__(self, problem: AssignmentProblem, rng: np.random.Generator) -> None:
        super().__init__(problem.free.sites, problem.units.slack / 8, rng)
        self._problem, self.terms = problem, problem.free

    def vector_of(self, labels: Labels) -> Ints:
        return self._problem.point_near(labels)

    def labels_of(self, vector: Ints) -> Labels:
        return self._problem.labels_of(vector)

    def evaluate(self, vector: Ints) -> Point:
        terms, sites = self.terms, vector[: self.terms.items]
        return Point(terms.value(sites) if terms.is_feasible(sites) else math.inf, vector)

    def random_vector(self) -> Ints:
        return self.rng.permutation(self.size)
