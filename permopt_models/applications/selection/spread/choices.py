"""The choices that a spread may make, and quick ways to good ones."""

import math
from dataclasses import dataclass

import numpy as np

from ....models.arrays import Floats, Ints
from ..budget import Budget


@dataclass(frozen=True)
class Choices:
    """A choice lists k items, and starts with those `included`."""

    gaps: Floats  # between each two items, and minus infinity on the diagonal
    k: int
    included: Ints
    free: Ints  # neither included nor excluded
    budget: Budget

    @property
    def costs(self) -> Floats:
        return self.budget.costs

    def spread(self, chosen: Ints) -> float:
        """The gap of the nearest pair."""
        first, second = np.triu_indices(len(chosen), 1)
        return float(self.gaps[chosen[first], chosen[second]].min(initial=math.inf))

    def cheapest(self) -> Ints:
        order = self.free[np.argsort(self.costs[self.free], kind="stable")]
        return np.concatenate([self.included, order[: self.k - len(self.included)]])

    def farthest_first(self, rng: np.random.Generator) -> Ints:
        """From a random item, each time the one farthest from the others. It may cost too much."""
        chosen = [*self.included.tolist(), int(rng.choice(self.free))]
        nearest = self.gaps[chosen][:, self.free].min(axis=0)
        while len(chosen) < self.k:
            chosen.append(int(self.free[nearest.argmax()]))
            nearest = np.minimum(nearest, self.gaps[chosen[-1], self.free])
        return np.array(chosen)

    def improved(self, start: Ints) -> Ints:
        """Moves one item after another to where it is farthest from the rest."""
        chosen, moved = start.copy(), True
        rows = self.gaps[chosen]
        is_free = np.isin(np.arange(len(self.gaps)), self.free)
        while moved:  # each move raises the sorted list of gaps, so this ends
            moved = False
            for place in range(len(self.included), self.k):
                rows[place] = math.inf
                nearest = rows.min(axis=0)
                others = chosen[chosen != chosen[place]]
                affordable = is_free & (self.costs <= self.budget.most_left(others))
                best = int(np.where(affordable, nearest, -math.inf).argmax())
                gains = affordable[best] and nearest[best] > nearest[chosen[place]]
                if gains and self.budget.allows(np.append(others, best)):
                    chosen[place], moved = best, True
                rows[place] = self.gaps[chosen[place]]
        return chosen
