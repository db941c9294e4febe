"""Feasibility alone, on the items that some constraint concerns. The others take what is left."""

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from ....models.arrays import Ints
from ...engine import Step, Subtree, Traversal, Units
from ..problem import AssignmentProblem
from ..terms import Terms

_NO_OBJECTIVE = Units(Fraction(0), Fraction(1), step=1.0, slack=0.0)


def concerned_items(terms: Terms) -> Ints:
    return np.flatnonzero(np.ptp(terms.G, axis=1).any(axis=1) | ~terms.allowed.all(axis=1))


class FeasibilityTraversal:
    """It is only ever started from the root, and never split."""

    def __init__(
        self, problem: AssignmentProblem, tree_for: Callable[[AssignmentProblem], Traversal]
    ) -> None:
        free = problem.free
        self._problem, self._items = problem, concerned_items(free)
        n, sites = len(self._items), free.sites
        constant = np.delete(free.G[:, 0], self._items, axis=0).sum(axis=0)
        bare = Terms(
            np.zeros((1, n, n)), np.zeros((1, sites, sites)), np.zeros((n, sites)),
            free.allowed[self._items], free.G[self._items],
            free.lower - constant, free.upper - constant, 0.0, 0.0,
        )  # fmt: skip
        numbering = np.arange(n), np.arange(sites), np.full(n, -1)
        self._tree = tree_for(AssignmentProblem(bare, bare, *numbering, _NO_OBJECTIVE))

    def start(self, subtree: Subtree) -> None:
        self._tree.start(Subtree())

    def advance(self, cutoff: float, effort: float) -> Step:
        step, free = self._tree.advance(math.inf, effort), self._problem.free
        if step.found is None:
            return step
        point = np.full(free.items, -1)
        point[self._items] = step.found
        point[point < 0] = np.setdiff1d(np.arange(free.sites), point)[: np.sum(point < 0)]
        return step._replace(found=self._problem.labels_of(point))

    def remaining(self) -> list[Subtree]:
        return [Subtree()]

    def lowest_bound(self) -> float:
        return -math.inf
