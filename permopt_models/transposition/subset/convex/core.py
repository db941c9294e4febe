"""The problem on the positions that were still free at some node, for all nodes under it."""

from typing import NamedTuple

import numpy as np

from ....models.arrays import Floats, Ints
from ...engine import FREE, Labels
from ...numerics.convex_shift import largest_size


class Core(NamedTuple):
    """Minimize `constant + linear'u + u'Qu` over 0/1 vectors of sum `ones`, `sides u <= room`.

    `Q + Diag(shift)` is convex on directions of sum zero, and `shift'(u^2 - u)` is 0 at each u.
    """

    Q: Floats
    shift: Floats
    linear: Floats
    constant: float
    ones: int
    sides: Floats
    room: Floats
    penalties: Floats  # on the sides' squared violations
    largest: float  # no entry of Q is larger in size

    def center(self) -> Floats:
        return np.full(len(self.Q), self.ones / len(self.Q))

    def value(self, u: Floats) -> float:
        return self.constant + float((self.Q @ u + self.linear) @ u)

    def restricted(self, labels: Labels) -> tuple["Core", Ints]:
        """The core of the free positions, and which those are."""
        free, taken = np.flatnonzero(labels == FREE), (labels == 1).astype(np.float64)
        pull = self.Q @ taken
        smaller = self._replace(
            Q=self.Q[np.ix_(free, free)],
            shift=self.shift[free],
            linear=(self.linear + 2 * pull)[free],
            constant=self.constant + float((pull + self.linear) @ taken),
            ones=self.ones - int(taken.sum()),
            sides=self.sides.take(free, axis=1),
            room=self.room - self.sides @ taken,
        )
        return smaller._replace(largest=largest_size(smaller.Q)).with_shift(smaller.shift), free

    def with_shift(self, shift: Floats) -> "Core":
        """A broken side is made about as stiff as the objective."""
        penalties = np.zeros(0)
        if len(self.room):
            curvature = float((self.Q.diagonal() + shift).mean() - self.Q.mean())
            scale = max(curvature, 0.01 * float(self.linear.std())) or 1.0
            spread = self.sides.var(axis=1) + 1e-12 * (self.sides**2).mean(axis=1)
            penalties = scale / np.where(spread > 1e-60, spread, 1.0)
        return self._replace(shift=shift, penalties=penalties)
