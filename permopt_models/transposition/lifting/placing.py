"""A form seen as putting positions into classes of given sizes, such as groups of twin sites.

It has a binary, a *cell*, for each position and class.
"""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ...models.arrays import Floats, Ints, Matrix
from ..engine import Labels, Pairs, Problem, Subtree
from .rows import BinaryRows


class Placing(ABC):
    def __init__(
        self, problem: Problem, sizes: Ints, allowed: NDArray[np.bool_], rounding: float
    ) -> None:
        """`rounding` covers that in a point's value, and in the form's data for the cells."""
        self.problem, self.sizes, self.allowed, self.rounding = problem, sizes, allowed, rounding
        # A subtree can name only so many of the positions. The others have no terms.
        self.real_positions = len(allowed)

    @abstractmethod
    def own_rows(self) -> tuple[Matrix, Floats, Floats]:
        """Over the cells, position by position; with their outer limits."""

    @abstractmethod
    def classes_in(self, subtree: Subtree) -> dict[int, int] | None:
        """Of the positions that it places. None if its pairs clash."""

    @abstractmethod
    def pairs_for(self, subtree: Subtree, position: int, classes: list[int]) -> list[Pairs]:
        """What puts the position into each class. Those that mirror another may be left out."""

    @abstractmethod
    def labels_of(self, subtree: Subtree, class_of: Ints) -> Labels:
        """A point of the subtree."""

    @cached_property
    def rows(self) -> BinaryRows:
        (n, k), (G, lower, upper) = self.allowed.shape, self.own_rows()
        by_class = sparse.kron(np.ones((1, n)), sparse.eye_array(k), format="csr")
        by_position = sparse.kron(sparse.eye_array(n), np.ones((1, k)), format="csr")
        counts = np.append(self.sizes, np.ones(n))
        G = sparse.vstack([sparse.csr_array(G), by_class, by_position], format="csr")
        return BinaryRows(G, np.append(lower, counts), np.append(upper, counts), total=n)
