"""Cases too large for the oracle, built around a point that is known to be best.

Their sizes lie on both sides of those at which the solver changes its bounds and searches.
"""

import numpy as np
from numpy.random import Generator

from permopt_models.models.arrays import Ints

from . import matrices
from .case import Case
from .chance import between, pick, weighted
from .shapes import Shape

POSITIONS = {21: 8, 30: 8, 50: 6, 82: 4, 114: 2, 130: 2, 302: 1, 602: 0.2, 1202: 0.05}
SUBSET_POSITIONS = {35: 6, 60: 6, 130: 4, 302: 2, 802: 0.3, 2502: 0.02}
SITES = {13: 8, 16: 8, 21: 4, 31: 2, 66: 1, 130: 0.5, 302: 0.1}


def positions(rng: Generator) -> Shape:
    n = _near(rng, POSITIONS)
    return _with_labels(rng, n, pick(rng, [n, n, n // 3, 3]))


def subset(rng: Generator) -> Shape:
    n = _near(rng, SUBSET_POSITIONS)
    k = pick(rng, [n // 2, n // 3, n // 10])
    return Shape(n, np.array([n - k, k]))


def sites(rng: Generator) -> Shape:
    n = _near(rng, SITES)
    return _with_labels(rng, n, pick(rng, [n, n, n // 4, 3]))


def ordering(rng: Generator, shape: Shape, best: Ints) -> Case:
    """A convex square around the point, and a linear term that is least there by rearrangement."""
    levels = rng.integers(1, pick(rng, [2, 4]), len(shape.room)).cumsum() - 1
    squares = [matrices.laplacian, matrices.low_rank, _gram, matrices.zero]
    Q, x = pick(rng, squares)(rng, shape.n), levels[best]
    falling = -rng.integers(0, 4, len(levels)).cumsum() * pick(rng, [0, 1] if Q.any() else [1])
    return Case(shape.room, Q, np.outer(levels, levels), falling[best] - 2 * Q @ x, levels)


def assignment(rng: Generator, shape: Shape, best: Ints) -> Case:
    """The flows fall as the point's distances rise, and by rearrangement no pairing costs less."""
    distance = pick(rng, [*matrices.EXACT[:-1], matrices.identity])(rng, len(shape.room))
    distinct, rank = np.unique(distance[best[:, None], best], return_inverse=True)
    falling = rng.integers(0, pick(rng, [2, 5]), len(distinct)).cumsum()[::-1]
    cost = rng.integers(0, pick(rng, [1, 1, 10]), (shape.n, len(shape.room)))
    cost[np.arange(shape.n), best] = 0
    return Case(shape.room, falling[rank].reshape(shape.n, shape.n), distance, cost)


def keep_feasible(case: Case, best: Ints) -> None:
    """Drops each constraint that would cut the point off."""
    case.rows = [row for row in case.rows if row.lb <= case.activity(row.g, best) <= row.ub]
    case.forbidden = [(i, label) for i, label in case.forbidden if best[i] != label]
    case.moves = [
        limits
        for limits in case.moves
        if (limits.at_least or 0) <= np.sum(limits.current != best) <= _most(limits.at_most, case)
    ]


def _most(limit: int | None, case: Case) -> int:
    return case.n if limit is None else limit


def _gram(rng: Generator, n: int) -> Ints:
    factors = rng.integers(-1, 2, (min(n, 100), n))
    return factors.T @ factors


def _near(rng: Generator, sizes: dict[int, float]) -> int:
    return weighted(rng, sizes) - between(rng, 0, 1) * pick(rng, [1, 1, 2])


def _with_labels(rng: Generator, n: int, labels: int) -> Shape:
    return Shape(n, 1 + rng.multinomial(n - labels, np.full(labels, 1 / labels)))
