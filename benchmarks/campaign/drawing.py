"""What the kinds of constraint share while a case is drawn."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from permopt_models.models.arrays import Ints

from .case import Case, Row
from .chance import between, pick


@dataclass
class Drawing:
    rng: Generator
    case: Case
    hidden: Ints
    free: int  # the positions from here on must stay interchangeable

    def coefficients(self, size: int) -> Ints:
        rng, case = self.rng, self.case
        g = rng.integers(pick(rng, [0, -size]), size + 1, case.linear.shape)
        if case.levels is None and rng.random() < 0.5:  # as a rank-one reduction can take it
            g = np.outer(g[:, 0], case.distance[np.abs(case.distance.diagonal()).argmax()] % 100)
        g[self.free :] = g[-1] * pick(rng, [0, 0, 1])
        return g

    def at_hidden(self, g: Ints) -> int:
        return self.case.activity(g, self.hidden)

    def add(self, g: Ints, lb: float = -np.inf, ub: float = np.inf) -> None:
        self.case.rows.append(Row(g, lb, ub))

    def add_around_hidden(self, g: Ints) -> None:
        at = self.at_hidden(g)
        self.add(g, *pick(self.rng, [(at, at), (-np.inf, at), (at, np.inf), (at - 2, at + 2)]))

    def position(self) -> int:
        return between(self.rng, 0, self.free - 1)

    def on_values(self, weights: Ints) -> Ints:
        """A row on x, which for an assignment holds the numbers of the sites."""
        if self.case.levels is None:
            return np.outer(weights, np.arange(len(self.case.room)))
        return weights

    def difference(self, first: int, second: int) -> Ints:
        positions = np.arange(self.case.n)
        return self.on_values((positions == first).astype(np.int64) - (positions == second))
