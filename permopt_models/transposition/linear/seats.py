"""The linear form of an assignment or an ordering: a cell for each position and class of labels."""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ...models.arrays import Floats, Ints
from ...models.limits import EPSILON
from ...models.sparse_rows import Csr
from ..engine import FREE, Labels, Problem, Subtree
from .program import Limits, LinearForm, Program


class Tables(NamedTuple):
    """By position and class. The labels of one class differ in nothing."""

    class_of: Ints  # by label
    cost: Floats
    allowed: NDArray[np.bool_]
    matrix: Csr  # rows by cells
    lower: Floats
    upper: Floats


class Seats(LinearForm):
    """For two classes or more."""

    def __init__(
        self, problem: Problem, tables: Tables, is_feasible: Callable[[Labels], bool]
    ) -> None:
        self.units, self._problem = problem.units, problem
        self._tables, self._is_feasible = tables, is_feasible
        self._sizes = np.bincount(tables.class_of, problem.label_counts)
        self._rounding = (
            4 * (len(tables.cost) + 2) * EPSILON * np.abs(tables.cost).max(axis=1).sum()
        )

    @cached_property
    def program(self) -> Program:
        n, width = self._tables.cost.shape
        one_each = sparse.kron(sparse.eye_array(n), np.ones((1, width)))
        by_class = sparse.kron(np.ones((1, n)), sparse.eye_array(width))
        matrix = sparse.csr_array(sparse.vstack([self._tables.matrix, one_each, by_class]))
        matrix.eliminate_zeros()
        rounding = 0.0 if self.units.step else float(self._rounding)
        return Program(self._tables.cost.ravel(), 0.0, rounding, matrix, n, width)

    def limits_in(self, subtree: Subtree) -> Limits | None:
        tables, (labels, room) = self._tables, self._seated(subtree)
        if room.min() < 0 or any(labels[position] != label for position, label in subtree.fixed):
            return None
        n, width = tables.cost.shape
        is_taken = (labels[:, None] != FREE) & (tables.class_of[labels, None] == np.arange(width))
        is_open = tables.allowed & (is_taken | (labels[:, None] == FREE))
        least = np.maximum(self._sizes - (self._sizes.sum() - n), 0)
        return Limits(
            np.concatenate([is_taken.ravel(), tables.lower, np.ones(n), least]),
            np.concatenate([is_open.ravel(), tables.upper, np.ones(n), self._sizes]),
        )

    def pair(self, subtree: Subtree, position: int, option: int) -> tuple[int, int] | None:
        left = np.flatnonzero((self._tables.class_of == option) & (self._seated(subtree)[1] > 0))
        return (position, int(left[0])) if len(left) else None

    def point(self, subtree: Subtree, options: Ints, cutoff: float) -> Labels | None:
        class_of, (labels, room) = self._tables.class_of, self._seated(subtree)
        free = np.flatnonzero(labels == FREE)
        free, seats = free[options[free].argsort()], np.arange(len(room)).repeat(room)
        seats, wanted = seats[class_of[seats].argsort()], options[free]
        ranks = np.arange(len(free)) - wanted.searchsorted(wanted)
        places = class_of[seats].searchsorted(wanted) + ranks
        if np.any(places >= class_of[seats].searchsorted(wanted, side="right")):
            return None
        labels[free] = seats[places]
        limit = cutoff + (0.0 if self.units.step else self._rounding)
        return (
            labels if self._problem.value(labels) <= limit and self._is_feasible(labels) else None
        )

    def _seated(self, subtree: Subtree) -> tuple[Labels, Ints]:
        """The subtree's labels, and how many more positions may carry each label."""
        labels, counts = np.full(len(self._tables.cost), FREE), self._problem.label_counts
        for position, label in subtree.fixed:
            labels[position] = label
        return labels, counts - np.bincount(labels[labels != FREE], minlength=len(counts))
