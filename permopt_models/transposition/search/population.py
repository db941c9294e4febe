"""A memetic search: local search from crosses of its own results, in ever larger populations."""

import itertools
import math
from collections.abc import Callable
from typing import Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ...models.arrays import Ints
from .context import Context, Point, Run, Turns

Flags: TypeAlias = NDArray[np.bool_]

# A small population answers soon, and a large one better, so each is followed by a larger one.
FIRST_SIZE, GROWTH, MOST_GROWTH = 10, 1.3, 6
GENERATIONS_TO_STALL = 3  # without a better point; by then the members are much alike


class Breeder(Protocol):
    def improve(self, start: Ints, restarts: int) -> Run:
        """Local search. It may take longer, the more populations have gone before."""

    def cross(self, first: Ints, second: Ints) -> Ints: ...

    def are_near(self, members: Ints, vector: Ints) -> Flags:
        """For each member, whether it is so like the point that the two compete for one place."""


def evolve(
    context: Context,
    breeder: Breeder,
    first_size: int = FIRST_SIZE,
    generations: int = GENERATIONS_TO_STALL,
) -> Turns:
    adopted, growth = None, 1.0
    for restarts in itertools.count():
        size = math.ceil(first_size * growth)
        population = Population(size, context.size, breeder.are_near)
        while population.since_record <= generations * size:
            if context.adopted is not None and context.adopted is not adopted:
                adopted = context.adopted
                start = adopted.vector
            elif population.is_full:
                start = breeder.cross(*population.parents(context.rng))
            else:
                start = context.random_vector()
            population.admit((yield from breeder.improve(start, restarts)))
        growth = min(growth * GROWTH, MOST_GROWTH)


class Population:
    """Good points that are kept unlike each other."""

    def __init__(self, size: int, length: int, are_near: Callable[[Ints, Ints], Flags]) -> None:
        self._vectors, self._values = np.empty((size, length), np.int64), np.empty(size)
        self._are_near, self._count = are_near, 0
        self.since_record = 0  # how many points have come since the best, or since it last grew

    @property
    def is_full(self) -> bool:
        return self._count == len(self._values)

    def parents(self, rng: np.random.Generator) -> Ints:
        return self._vectors[rng.permutation(self._count)[:2]]

    def admit(self, point: Point) -> None:
        """It takes the place of a near member if it beats all of those, or else of the worst."""
        (value, vector), values = point, self._values[: self._count]
        self.since_record = 0 if value < values.min(initial=np.inf) else self.since_record + 1
        near = np.flatnonzero(self._are_near(self._vectors[: self._count], vector))
        if len(near):
            place, wanted = near[0], value < values[near].min()
        elif not self.is_full:
            place, wanted = self._count, True
            self._count, self.since_record = self._count + 1, 0
        else:
            place, wanted = values.argmax(), value < values.max()
        if wanted:
            self._vectors[place], self._values[place] = vector, value
