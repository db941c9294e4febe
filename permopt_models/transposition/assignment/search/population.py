"""Good points that are kept unlike each other."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ....models.arrays import Ints

# For each of the members, whether it is so like the point that the two compete for one place.
Nearness: TypeAlias = Callable[[Ints, Ints], NDArray[np.bool_]]


class Population:
    def __init__(self, size: int, length: int, are_near: Nearness, generations: int = 3) -> None:
        """It has stalled after so many `generations` without a better point."""
        self._are_near, self._patience = are_near, generations * size
        self._points = np.empty((size, length), np.int64)
        self._values = np.empty(size)
        self._count = self._since_record = 0

    @property
    def is_full(self) -> bool:
        return self._count == len(self._values)

    def has_stalled(self) -> bool:
        return self._since_record > self._patience

    def parents(self, count: int, rng: np.random.Generator) -> Ints:
        return self._points[rng.permutation(self._count)[:count]]

    def admit(self, value: float, point: Ints) -> None:
        """Takes the place of a near member if it beats all of those, or else of the worst."""
        values = self._values[: self._count]
        self._since_record = 0 if value < values.min(initial=np.inf) else self._since_record + 1
        near = np.flatnonzero(self._are_near(self._points[: self._count], point))
        if len(near):
            place, wanted = near[0], value < values[near].min()
        elif not self.is_full:
            place, wanted = self._count, True
            self._count, self._since_record = self._count + 1, 0
        else:
            place, wanted = values.argmax(), value < values.max()
        if wanted:
            self._points[place], self._values[place] = point, value
