"""The float64 arithmetic on which the semidefinite bound rests.

Any multipliers give a Lagrangian that is no larger than the objective at feasible points. If it is
convex on the face of the equations, its least value there is a bound.
"""

import math
from collections.abc import Generator
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from ....models.arrays import Floats, Ints
from ....models.limits import EPSILON
from ...kernels.jit import kernel
from ..cholesky import factorize
from .cuts import Cuts
from .face import Face, eliminate
from .program import SparseRows


class SafeBound(NamedTuple):
    """Of signs z, no feasible ones cost under `value + |L'z[kept] + y|^2 / 2`."""

    value: float
    factor: Floats  # L in its lower triangle, and under that y
    kept: Ints

    def settled(self, cutoff: float) -> tuple[Ints, Ints]:
        """The vectors of which one sign alone can reach the cutoff, and 1 where that is plus.

        For any q, `|L'z + y| |q| >= |(Lq).z + q.y|`. A column of the inverse leaves one entry of z.
        """
        L, y, count = np.tril(self.factor[:-1]), self.factor[-1], len(self.kept)
        inverse = lapack.dtrtri(L, lower=True)[0] if count else L
        lengths, center = np.linalg.norm(inverse, axis=0), -y @ inverse
        doubt = np.abs(L @ inverse - np.eye(count)).sum(axis=0)
        doubt += 2 * (count + 2) * EPSILON * lengths * (np.abs(L).sum() + np.abs(y).sum())
        rise = (np.maximum(1 + np.abs(center) - doubt, 0) / lengths) ** 2 / 2
        is_settled = self.value + (1 - 1e-9) * rise > cutoff + 4 * EPSILON * abs(cutoff)
        return self.kept[is_settled], (center[is_settled] > 0).astype(np.int64)


NO_BOUND = SafeBound(-math.inf, np.zeros((1, 0)), np.zeros(0, np.int64))


@kernel
def add_multiples(
    S: Floats, anchor: int, cuts: Cuts, floor: float, sides: SparseRows, prices: Floats
) -> tuple[float, float]:
    """Takes each slack, times its weight, off the matrix. A price is negative for a low limit.

    Returns the constant that goes with that, and a limit on the sizes of the terms.
    """
    constant = size = 0.0
    for cut in cuts:
        i, j, k, weight = cut.i, cut.j, cut.k, np.float64(cut.weight)
        S[i, j] = S[j, i] = S[i, j] - weight * cut.sj
        S[i, k] = S[k, i] = S[i, k] - weight * cut.sk
        S[j, k] = S[k, j] = S[j, k] - weight * cut.sj * cut.sk
        constant -= weight if cut.sk else -floor * weight
        size += 4 * abs(weight)
    for r, price in enumerate(prices):
        if price:
            term = price * (sides.high[r] if price > 0 else sides.low[r])
            constant, size = constant - term, size + abs(term)
            for at in range(sides.start[r], sides.start[r + 1]):
                i, term = sides.column[at], price * sides.entry[at]
                S[i, anchor] = S[anchor, i] = S[anchor, i] + term
                size += abs(term)
    return constant, size


def convex_bound(
    S: Floats, diagonal: Floats, face: Face, corners: slice, products: Floats
) -> Generator[float, None, SafeBound]:
    """On `sum of S[i, j] v[i].v[j] / 2`, given the corners' inner products. Overwrites S.

    There is none unless `S - Diag(diagonal)` is convex on the face. A slack may be short, so its
    entry of `diagonal` must not be positive. S's own diagonal is zero.
    """
    S.flat[:: len(S) + 1] = -diagonal
    is_kept = np.ones(len(S), np.int64)
    is_kept[corners] = 0
    error, size = eliminate(S, face._replace(B=face.B.copy(), errors=face.errors.copy()), is_kept)
    kept = is_kept.nonzero()[0]
    factor = np.concatenate((S.take(kept, axis=0), S[corners])).take(kept, axis=1)
    if not (yield from factorize(factor)):
        return NO_BOUND
    squares = factor[len(kept) :] @ factor[len(kept) :].T
    # The factor is exact for a matrix that differs by (n + 1) eps sqrt(S[i, i] S[j, j]).
    error += 4 * (len(S) + 1) ** 2 * EPSILON * (size + float(squares.trace()))
    value = float(diagonal.sum() + np.vdot(S[corners, corners] - squares, products)) / 2 - error
    return SafeBound(value, factor, kept) if math.isfinite(value) else NO_BOUND
