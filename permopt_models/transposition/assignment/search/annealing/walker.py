"""Runs of annealing, with any kind of move."""

import math
from abc import ABC, abstractmethod
from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from .....models.arrays import Ints
from ..context import Context
from ..fines import WEIGHT_RANGE, penalties_of
from .view import View, inverse
from .walk import empty_walk

# A run cools in stages: few if it is short, and more with rows, whose weights change between them.
FEWEST_STAGES, FEWEST_STAGES_WITH_ROWS, MOST_STAGES = 2, 16, 400
SWEEPS_OF_A_STAGE = 4
MOST_MOVES_OF_A_CALL = 8192  # in case they have become far slower than when last measured
RISE, FALL = 1.5, 0.8
EFFORT_OF_A_CALL, EFFORT_OF_A_REVIEW = 6e-6, 4e-5


class Outcome(NamedTuple):
    value: float  # infinite if the point is not feasible
    place: Ints


def better(one: Outcome, other: Outcome) -> Outcome:
    """The first, if they are equal."""
    return one if one.value <= other.value else other


class Walker(ABC):
    def __init__(self, context: Context, view: View) -> None:
        self.context, self.view = context, view
        self._walk = empty_walk(view.size, context.rng)
        self._rows = penalties_of(view.terms, view.G)
        self._move_effort = 1e-7 + 4e-9 * len(view.links.other) / view.size

    @property
    def sweep_effort(self) -> float:
        """Of one move for each node, as last measured."""
        return self._move_effort * self.view.size

    @abstractmethod
    def try_moves(self, heat: float, moves: int) -> int:
        """Returns the nanoseconds that they count for."""

    def get_ready(self) -> Generator[float, None, None]:
        """What takes too long to do at once."""
        yield 0.0

    def stand_at(self, place: Ints) -> None:
        self._walk.place[:], self._walk.holder[:] = place, inverse(place)
        rows = self._rows
        rows.activity[:] = rows.G[np.arange(len(rows.G)), place[: len(rows.G)]].sum(axis=0)

    def anneal(self, start: Ints, heat: float, sweeps: float) -> Generator[float, None, Outcome]:
        """Cools from `heat` to zero, by a cube, which spends time at every scale in between."""
        self.stand_at(start)
        has_rows, best = len(self._rows.lower) > 0, Outcome(math.inf, start)
        fewest = FEWEST_STAGES_WITH_ROWS if has_rows else FEWEST_STAGES
        stages = max(fewest, min(int(sweeps / SWEEPS_OF_A_STAGE), MOST_STAGES))
        for left in reversed(range(stages)):
            moves = math.ceil(sweeps * self.view.size / stages)
            yield from self._stay_at(heat * (left / (stages - 1)) ** 3, moves)
            if (has_rows and self._review_rows()) or not left:
                best = better(self.review(self._walk.place), best)
                yield EFFORT_OF_A_REVIEW + 4e-9 * len(self.view.links.other)
        return best

    def review(self, place: Ints) -> Outcome:
        """Values the point on the true data, and offers it if it is feasible."""
        terms, point = self.view.terms, self.view.point_of(place)
        sites = point[: terms.items]
        value = terms.value(sites) if terms.is_feasible(sites) else math.inf
        self.context.offer(point, value)
        return Outcome(value, place.copy())

    def _stay_at(self, heat: float, moves: int) -> Generator[float, None, None]:
        while moves > 0:
            now = min(moves, MOST_MOVES_OF_A_CALL, math.ceil(self.context.turn / self._move_effort))
            effort = 1e-9 * self.try_moves(heat, now)
            self._move_effort, moves = effort / now, moves - now
            yield effort + EFFORT_OF_A_CALL

    def _review_rows(self) -> bool:
        """Adapts the weights. Returns whether every row holds."""
        rows = self._rows
        holds = (rows.lower <= rows.activity) & (rows.activity <= rows.upper)
        limits = rows.usual_weight / WEIGHT_RANGE, rows.usual_weight * WEIGHT_RANGE
        rows.weight[:] = np.clip(rows.weight * np.where(holds, FALL, RISE), *limits)
        return bool(holds.all())
