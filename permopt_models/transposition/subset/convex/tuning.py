"""Looks for the shift with the best bound, which is the dual of a semidefinite program.

In signs z = 2u - 1, with a last sign of +1, the objective is `offset + z'Wz`. The program asks for
the d of largest sum for which `W - Diag(d)` is convex on the balanced vectors. It is solved by a
primal-dual interior point method. Nothing here is trusted: `shift.verified` has the last word.
"""

from collections.abc import Generator

import numpy as np
from scipy.linalg import lapack

from ....models.arrays import Floats
from .core import Core

_MOST_STEPS, _SHORTENINGS = 40, 30  # only to end a run that has gone astray
_SHARE_OF_THE_GAP = 0.05  # that may be left to gain
_USUAL_STEPS = 14  # of an interior point method, whatever the size


def work_of_tuning(m: int) -> float:
    return _USUAL_STEPS * _work_of_a_step(m)


def tuned_shift(core: Core, weights: Floats, cutoff: float) -> Generator[float, None, Floats]:
    """The sides enter with the given weights. Needs a core that has a choice."""
    m, surplus = len(core.Q), 2.0 * core.ones - len(core.Q)
    W, offset = _sign_form(core, weights)
    balance = np.append(-np.ones(m - 1), surplus)  # gives z_0 from the other signs
    X, Z = _mean_square(m, surplus), _reduced(W, balance)
    d = np.full(m + 1, -1.1 * np.linalg.norm(Z) / np.sqrt(m) - 1e-100)
    while (factor := _factor(Z - _reduced(np.diag(d), balance))) is None:
        d *= 2
    Z -= _reduced(np.diag(d), balance)
    first_gap, centering = np.vdot(X[1:, 1:], Z), 0.2
    for _ in range(_MOST_STEPS):
        gap, missing = np.vdot(X[1:, 1:], Z), cutoff - offset - d.sum()
        enough = _SHARE_OF_THE_GAP * min(missing, first_gap / 100)
        if missing < 0 or gap < max(enough, 1e-9 * first_gap):
            break
        root = lapack.dtrtri(factor, lower=True)[0]
        inverse, mu = _lifted(root.T @ root, balance), centering * gap / m
        yield _work_of_a_step(m) / 2
        _, change, failed = lapack.dposv(inverse * X, 1 - mu * inverse.diagonal(), lower=True)
        if failed:
            break
        dX = (inverse * change) @ X
        dX = (dX + dX.T) / 2 + mu * inverse - X
        dZ = -_reduced(np.diag(change), balance)
        primal, dual = _step_length(X[1:, 1:], dX[1:, 1:]), _step_length(Z, dZ)
        if not primal * dual > 0 or (factor := _factor(Z + dual * dZ)) is None:
            break
        X, Z, d = X + primal * dX, Z + dual * dZ, d + dual * change
        centering = 0.1 if primal + dual > 1.6 else 0.25 if primal + dual > 1 else 0.5
        yield _work_of_a_step(m) / 2
    return np.asarray(-4 * d[:-1])


def _work_of_a_step(m: int) -> float:
    return 150_000 + m * m * (60 + m / 3)


def _sign_form(core: Core, weights: Floats) -> tuple[Floats, float]:
    linear, sums = core.linear + weights @ core.sides, core.Q.sum(axis=1)
    W = np.zeros((len(sums) + 1, len(sums) + 1))
    W[:-1, :-1] = core.Q / 4
    W[-1, :-1] = W[:-1, -1] = (sums + linear) / 4
    return W, float(core.constant - weights @ core.room + sums.sum() / 4 + linear.sum() / 2)


def _mean_square(m: int, surplus: float) -> Floats:
    """The mean of zz' over all choices, which lies in the interior."""
    X = np.full((m + 1, m + 1), (surplus**2 - m) / (m * m - m))
    X[-1] = X[:, -1] = surplus / m
    np.fill_diagonal(X, 1.0)
    return X


def _reduced(W: Floats, balance: Floats) -> Floats:
    """The same form on the balanced vectors, in terms of all signs but the first."""
    mixed = balance[:, None] * (W[0, 1:] + W[0, 0] / 2 * balance)
    return np.asarray(W[1:, 1:] + mixed + mixed.T)


def _lifted(R: Floats, balance: Floats) -> Floats:
    X = np.empty((len(R) + 1, len(R) + 1))
    X[1:, 1:] = R
    X[0, 1:] = X[1:, 0] = R @ balance
    X[0, 0] = X[0, 1:] @ balance
    return X


def _factor(matrix: Floats) -> Floats | None:
    factor, failed = lapack.dpotrf(matrix.T, lower=True)
    return None if failed else factor


def _step_length(matrix: Floats, change: Floats) -> float:
    for shortenings in range(_SHORTENINGS):
        if _factor(matrix + 0.7**shortenings * change) is not None:
            return 0.95 * 0.7**shortenings
    return 0.0
