"""A bound on a whole problem of any size, in NumPy.

This is the bound of `tree/relaxation.py`: with mu at most the least eigenvalue of Q on directions
of sum zero, x'(Q - mu I)x + c'x + mu x'x is convex over the orderings' hyperplane, so its tangent
at *any* point y of the hyperplane gives a bound: by one sort, or by a linear assignment where
positions have ranges.
"""

import itertools
import math
import time
from collections.abc import Iterator

import numpy as np

from ...models.arrays import Floats, entries_of
from ...models.limits import EPSILON
from .floor import floor_of_squares
from .linear_bound import LinearBound, uses_matching
from .problem import OrderingProblem

# Enough for a low rank, and for a full one. Frank and Wolfe's method gains little after that.
FEWEST_GRADIENT_STEPS, MOST_GRADIENT_STEPS, FRANK_WOLFE_STEPS = 8, 400, 30
QUICK_SIZE = 100  # up to here a step is cheaper than Python's part in its bound
SECONDS_BESIDE_A_FLOOR = 0.02  # one slice
SECONDS_PER_ENTRY = 8e-9  # of Q, for the floor of a sum of squares


def root_bound(problem: OrderingProblem, seconds: float) -> float:
    if problem.rows.impossible:
        return math.inf
    deadline = time.perf_counter() + seconds
    bound = floor_of_squares(problem) if seconds >= SECONDS_PER_ENTRY * problem.n**2 else -math.inf
    # Beside a floor, the eigenvalue of a large matrix is not worth its time.
    budget = seconds if bound == -math.inf else min(seconds, SECONDS_BESIDE_A_FLOOR)
    deadline = min(deadline, time.perf_counter() + budget)
    relaxation = _Relaxation(problem, problem.spectrum.within(budget)[0])
    best = -math.inf, relaxation.center
    bounds: Iterator[tuple[float, Floats]]
    if problem.move_limit is None:
        tried = ((relaxation.bound_at(y)[0], y) for y in relaxation.towards_free_minimum())
        bounds = itertools.chain(tried, relaxation.frank_wolfe(relaxation.center))
    else:
        bounds = relaxation.frank_wolfe(problem.levels[problem.move_limit.current])
    for own, point in bounds:
        if own > best[0]:
            best = own, point
        if time.perf_counter() > deadline:
            break
    return max(bound, best[0], relaxation.bound_at(best[1], with_rows=True)[0])


class _Relaxation:
    def __init__(self, problem: OrderingProblem, mu: float) -> None:
        self._problem, self._mu, self._linear = problem, mu, LinearBound(problem)
        # Where a step is quick, paying for its rounding would be most of the work.
        self._steps_per_bound = 6 if problem.n <= QUICK_SIZE and not uses_matching(problem) else 1
        self._values = problem.levels[problem.sorted_labels]
        self.center = np.full(problem.n, self._values.mean())
        self._matrix_size = float(np.abs(entries_of(problem.Q)).sum()) + abs(mu) * problem.n

    def bound_at(self, y: Floats, with_rows: bool = False) -> tuple[float, Floats]:
        """Also returns where the tangent is least."""
        y = y - (y.mean() - self._values.mean())
        curved = self._curvature(y)
        gradient = 2 * curved + self._problem.c
        squares = self._mu * (self._values @ self._values)
        reach = max(np.abs(y).max(), np.abs(self._values).max())
        size = (self._matrix_size * np.abs(y).max() + np.abs(self._problem.c).sum()) * reach
        rounding = 4 * (len(y) + 4) * EPSILON * (size + abs(squares))
        # Only directions of sum zero are convex: what y's mean is off by is paid for in full.
        drift = abs(math.fsum([*y.tolist(), *(-self._values).tolist()])) / len(y)
        rounding += 5 * drift * reach * self._matrix_size
        if self._matrix_size == 0 and self._problem.units.step:
            rounding = 0.0  # a sum of exact integers
        least, vertex = (
            (self._linear.with_rows(gradient), y)
            if with_rows
            else self._linear.within_ranges(gradient)
        )
        return float(least - y @ curved + squares - rounding), vertex

    def towards_free_minimum(self) -> Iterator[Floats]:
        """Conjugate gradients, which find the floor of a low-rank objective in a few steps."""
        y, direction, previous = self.center, np.zeros(self._problem.n), math.inf
        yield y
        radius = np.linalg.norm(self._values - self.center)
        for steps in range(1, min(MOST_GRADIENT_STEPS, FEWEST_GRADIENT_STEPS + 2 * len(y))):
            descent = -self._curvature(y) - self._problem.c / 2
            descent -= descent.mean()
            size = float(descent @ descent)
            direction = descent + size / previous * direction
            direction -= direction.mean()
            curvature = direction @ self._curvature(direction)
            if not curvature > 1e-9 * size:
                break
            y, previous = y + size / curvature * direction, size
            if steps % self._steps_per_bound == 0:
                yield y
            # Iterates only move outwards, so one past all orderings leads to no floor of theirs.
            if steps >= FEWEST_GRADIENT_STEPS and np.linalg.norm(y - self.center) > radius:
                break
        yield y

    def frank_wolfe(self, y: Floats) -> Iterator[tuple[float, Floats]]:
        """Each bound, and its tangent point."""
        for steps in range(FRANK_WOLFE_STEPS + 1):
            gradient = 2 * self._curvature(y) + self._problem.c
            if steps % self._steps_per_bound == 0:
                bound, vertex = self.bound_at(y)
                yield bound, y
            else:
                bound, vertex = self._linear.within_ranges(gradient)
            step = vertex - y
            slope, curvature = gradient @ step, 2 * step @ self._curvature(step)
            if not slope < 0 or bound == math.inf:
                yield self.bound_at(y)[0], y
                return
            y = y + (-slope / curvature if curvature > -slope else 1.0) * step

    def _curvature(self, y: Floats) -> Floats:
        curved: Floats = self._problem.Q @ y - self._mu * y
        return curved
