"""What the strategies of one thread share."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from ....models.arrays import Ints
from ..terms import Terms

# A search without end, which yields the effort that it has spent since it last yielded.
Strategy: TypeAlias = Iterator[float]
LONGEST_TURN = 0.004


@dataclass
class Context:
    """A point lists the site of each item, and then the empty sites."""

    terms: Terms
    rng: np.random.Generator
    allowance: float = 0.0  # the effort left until the search must return
    adopted: Ints | None = None  # the last point from outside, feasible or not
    best: Ints | None = None
    best_value: float = math.inf
    best_of_turn: float = math.inf

    @property
    def turn(self) -> float:
        """The effort after which a strategy should yield."""
        return min(self.allowance, LONGEST_TURN)

    def offer(self, point: Ints, value: float) -> None:
        """Takes note of a feasible point."""
        self.best_of_turn = min(self.best_of_turn, value)
        if value < self.best_value:
            self.best, self.best_value = point.copy(), value
