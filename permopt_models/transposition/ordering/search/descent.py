"""Gradient descent with momentum, put back on an ordering by a sort after each step.

On a large mesh the gains lie in slow changes of the whole ordering, which swaps reach only by
diffusion. This moves all values at once. It knows nothing of rows or ranges.
"""

import math

import numpy as np
from scipy import sparse

from ....models.arrays import Ints
from ..problem import OrderingProblem
from .swap_chain import Point

# As a multiple of 1 / (largest eigenvalue); with momentum, steps are stable up to nearly 4.
_STEP = 3.0
_BRAKING_SHARE = 0.2  # of a run, in which the momentum falls to nothing


class DescentRun:
    """One run after another, each of which can be taken in slices."""

    def __init__(self, problem: OrderingProblem) -> None:
        self._problem = problem
        self._values = problem.levels[problem.sorted_labels]
        # Gershgorin's limits on the eigenvalues. Taking the lower from Q changes no comparison.
        diagonal = problem.Q.diagonal()
        radii = abs(sparse.csr_array(problem.Q)).sum(axis=1) - np.abs(diagonal)
        self._shift = float((diagonal - radii).min())
        self._rate = _STEP / (float((diagonal + radii).max()) - self._shift or 1.0)
        self._step_work = 20_000 + 25 * problem.n + 2 * problem.Q.size
        self.start(np.arange(problem.n), steps=0, momentum=0.0)

    @property
    def finished(self) -> bool:
        return self._steps_left <= 0

    def start(self, order: Ints, steps: int, momentum: float) -> None:
        self._x = np.empty(len(order))
        self._x[order] = self._values
        self._previous, self._order, self._best = self._x, order, Point(math.inf, order)
        self._steps, self._steps_left, self._momentum = steps, steps, momentum

    def advance(self, work: float) -> float:
        """Returns the work done."""
        steps = min(self._steps_left, max(1, int(work / self._step_work)))
        for _ in range(steps):
            self._step()
        return float(steps * self._step_work)

    def best(self) -> Point:
        return self._best

    def _step(self) -> None:
        x, c = self._x, self._problem.c
        product = self._problem.Q @ x
        if (value := float((product + c) @ x)) < self._best.value:
            self._best = Point(value, self._order)
        momentum = self._momentum * min(1.0, self._steps_left / (_BRAKING_SHARE * self._steps))
        gradient = product - self._shift * x + c / 2
        self._order = np.argsort(x + momentum * (x - self._previous) - self._rate * gradient)
        self._previous, self._x = x, np.empty(len(x))
        self._x[self._order] = self._values
        self._steps_left -= 1
