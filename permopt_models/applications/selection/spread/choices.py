"""The choices that a spread may make, and quick ways to good ones."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ....models.arrays import Floats, Ints
from ....models.large_matrices import row_blocks
from ..limits import Limits


@dataclass(frozen=True)
class Choices:
    """A choice lists k items, and starts with those `included`."""

    gaps: Floats  # between each two items. Its diagonal means nothing
    limits: Limits
    in_time: Callable[[], bool]

    @cached_property
    def included(self) -> Ints:
        return np.array(self.limits.included, np.int64)

    @cached_property
    def free(self) -> Ints:
        return np.flatnonzero(self.limits.is_free)

    def spread(self, chosen: Ints) -> float:
        """The gap of the nearest pair."""
        nearest = (
            self.gaps[item, chosen[:place]].min() for place, item in enumerate(chosen) if place
        )
        return float(min(nearest, default=math.inf))

    def widest_gap_up_to(self, most: float) -> float:
        widest, n = -math.inf, len(self.gaps)
        for rows in row_blocks(n, n):
            block = self.gaps[rows, rows.start :]
            counts = block <= most
            np.fill_diagonal(counts, False)
            widest = max(widest, np.where(counts, block, -math.inf).max())
        return float(widest)

    def farthest_first(self, rng: np.random.Generator) -> Ints | None:
        """From a random item, each time the one farthest from the others. It may break a limit."""
        chosen, merit = self.included, rng.random(len(self.gaps))
        nearest = self.gaps[chosen].min(axis=0, initial=math.inf)
        while len(chosen) < self.limits.k:
            if not (addable := self.limits.addable(chosen)).any():
                return None
            chosen = np.append(chosen, np.where(addable, merit, -math.inf).argmax())
            merit = nearest = np.minimum(nearest, self.gaps[chosen[-1]])
        return chosen

    def improved(self, start: Ints) -> Ints:
        """Moves one item after another to where it is farthest from the rest."""
        chosen, moved, limits = start.copy(), True, self.limits
        nearest = self.gaps[chosen].min(axis=0)  # true of the items that are not chosen
        while moved:  # each move raises the sorted list of gaps, so this ends
            moved = False
            for place in range(len(self.included), limits.k):
                if not self.in_time():
                    return chosen
                item, others = chosen[place], np.delete(chosen, place)
                stale = np.append(np.flatnonzero(self.gaps[item] <= nearest), item)
                nearest[stale] = self.gaps[np.ix_(stale, others)].min(axis=1)
                best = int(np.where(may := limits.completing(others), nearest, -math.inf).argmax())
                gains = may[best] and nearest[best] > nearest[item]
                if gains and limits.allows(np.append(others, best)):
                    chosen[place], moved = best, True
                nearest = np.minimum(nearest, self.gaps[chosen[place]])
        return chosen
