"""The choices that a spread may make, and quick ways to good ones."""

import math
from dataclasses import dataclass

import numpy as np

from ....models import limits
from ....models.arrays import Floats, Ints


@dataclass(frozen=True)
class Choices:
    """A choice lists k items, and starts with those `included`."""

    gaps: Floats  # between each two items, and minus infinity on the diagonal
    k: int
    included: Ints
    free: Ints  # neither included nor excluded
    costs: Floats
    budget: float

    def spread(self, chosen: Ints) -> float:
        """The gap of the nearest pair."""
        first, second = np.triu_indices(len(chosen), 1)
        return float(self.gaps[chosen[first], chosen[second]].min(initial=math.inf))

    def money_left(self, chosen: Ints) -> float:
        """With an allowance for decimals, so that 0.1 + 0.2 is within 0.3."""
        costs = self.costs[chosen]
        rounding = 4 * limits.EPSILON * (np.abs(costs).sum() + abs(self.budget))
        return float(self.budget - math.fsum(costs) + rounding)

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
                affordable = self.costs <= self.money_left(chosen) + self.costs[chosen[place]]
                best = int(np.where(is_free & affordable, nearest, -math.inf).argmax())
                if is_free[best] and affordable[best] and nearest[best] > nearest[chosen[place]]:
                    chosen[place], moved = best, True
                rows[place] = self.gaps[chosen[place]]
        return chosen
