"""The floor of an objective that is a sum of a few squares, or constant, to the last bits.

Write Q = mu I + UU' + a1' + 1a' + R. For an ordering x of sum s, and for any t,

    x'Qx + c'x  >=  mu x'x - t't + (2Ut + 2sa + c)'x - |R| x'x,

since |U'x - t|^2 is not negative. This holds whatever mu, U, a and t are, and needs no point on a
hyperplane. Every number in it is a short sum, so its rounding does not grow with n as an
eigenvalue's does, and a rotor of thousands of blades is proven once its residual is gone.
"""

import math

import numpy as np

from ...models.arrays import Floats
from ...models.limits import EPSILON
from .low_rank import LowRank, square_part
from .problem import OrderingProblem

_ROWS_PER_BLOCK = 128  # keeps temporary arrays small


def floor_of_squares(problem: OrderingProblem) -> float:
    """Minus infinity unless the objective has that form."""
    Q, n = problem.Q, problem.n
    form = square_part(problem) if isinstance(Q, np.ndarray) else None
    if form is None or not isinstance(Q, np.ndarray):
        return -math.inf
    U, t, mu = form
    x = problem.levels[problem.sorted_labels]
    means = (Q.sum(axis=1) - mu - U @ U.sum(axis=0)) / n
    a, total, squares = means - means.mean() / 2, math.fsum(x), math.fsum(x * x)
    error = (len(t) + 6) * EPSILON / 2  # of a sum of this many rounded terms
    slope = np.sort(2 * (U @ t) + 2 * total * a + problem.c)
    slope_sizes = np.sort(2 * (np.abs(U) @ np.abs(t) + np.abs(total * a)) + np.abs(problem.c))
    size = abs(mu) * squares + t @ t + slope_sizes @ np.sort(np.abs(x))
    floor = mu * squares - t @ t + math.fsum(slope * x[::-1])
    return float(floor - error * size - _misfit(Q, form, a, error) * squares)


def _misfit(Q: Floats, form: LowRank, a: Floats, error: float) -> float:
    """No less than the Frobenius norm of R, and so than any of its eigenvalues."""
    U, n, squares = form.directions, len(Q), 0.0
    for first in range(0, n, _ROWS_PER_BLOCK):
        rows = np.arange(first, min(first + _ROWS_PER_BLOCK, n))
        rest = Q[rows] - U[rows] @ U.T
        rest -= a[rows, None] + a
        rest[rows - first, rows] -= form.shift
        squares += float(np.vdot(rest, rest))
    terms = np.vdot(U, U) + math.sqrt(n) * (2 * np.linalg.norm(a) + abs(form.shift))
    return float(1.001 * (math.sqrt(squares) + error * terms))
