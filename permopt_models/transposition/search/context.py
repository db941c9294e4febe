"""What the strategies of one thread share: random numbers, the best point, and the effort left."""

import math
from abc import ABC, abstractmethod
from collections.abc import Generator
from typing import NamedTuple, TypeAlias

import numpy as np

from ...models.arrays import Ints
from ..engine import Labels

NANOSECOND = 1e-9  # kernels count their work in these, as measured on one core
# Short enough that a slice of the runtime holds several turns, and long against Python's overhead.
LONGEST_TURN = 0.004


class Point(NamedTuple):
    value: float  # infinite if the point is not feasible
    vector: Ints  # in the form's own encoding


# Work that pauses after each turn, and yields the effort that the turn took.
Turns: TypeAlias = Generator[float, None, None]
Run: TypeAlias = Generator[float, None, Point]


def better(one: Point, other: Point) -> Point:
    """The first, if they are equal."""
    return one if one.value <= other.value else other


class Context(ABC):
    """A form supplies its encoding of points, as vectors of `size` integers."""

    # Whether the strategies work on each other's points. None can then be judged by its own, so
    # they keep their shares.
    shares_best = False
    effort_between_reports = 0.0

    def __init__(self, size: int, resolution: float, rng: np.random.Generator) -> None:
        """A gain under `resolution` is rounding error."""
        self.size, self.resolution, self.rng = size, resolution, rng
        self.allowance = 0.0  # the effort left until the search must return
        self.adopted: Point | None = None  # the latest point from outside, feasible or not
        self.best: Point | None = None
        self.best_of_turn = math.inf

    @abstractmethod
    def vector_of(self, labels: Labels) -> Ints: ...

    @abstractmethod
    def labels_of(self, vector: Ints) -> Labels: ...

    @abstractmethod
    def evaluate(self, vector: Ints) -> Point:
        """From scratch, on the true data."""

    @abstractmethod
    def random_vector(self) -> Ints: ...

    @property
    def turn(self) -> float:
        """The effort after which a strategy should yield."""
        return min(self.allowance, LONGEST_TURN)

    def is_record(self, value: float) -> bool:
        return value < (self.best.value if self.best else math.inf) - self.resolution

    def offer(self, point: Point) -> None:
        self.best_of_turn = min(self.best_of_turn, point.value)
        if self.is_record(point.value):
            self.best = Point(point.value, point.vector.copy())

    def report(self) -> Labels:
        """The best point, for the runtime."""
        assert self.best is not None
        return self.labels_of(self.best.vector)
