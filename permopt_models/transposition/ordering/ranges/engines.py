"""Decides which orderings get the tree on ranges."""

from functools import cache

import numpy as np

from ....models.arrays import dense, entries_of
from ...engine import Engines
from ...tree.best_first import BestFirst
from ...tree.warm_starts import WarmStarts
from ..low_rank import square_part
from ..presolve.ranges import FEW_TERMS
from ..problem import OrderingProblem
from ..symmetry import position_symmetries
from .bounder import RangeBounder, warm_up_listing, warm_up_relaxation
from .forms import Forms

# Logarithms of numbers of points. The walk is soon through fewer than the first, which is about
# 22 factorial. This tree usually gets through the second in a minute.
FEWEST_POINTS, REACH = 48.0, 260.0
MOST_POSITIONS, MOST_ROWS = 160, 100  # a Newton step then takes a few milliseconds
MOST_SYMMETRIES = 16  # it would go through each image of an optimum
MOST_SHORT_ROWS = 0.25  # for each position; with more, the walk's propagation and products win
# Up to this size, the walk is as quick where swap cuts apply and one eigenvalue is a good bound. A
# random Q has under half of this unevenness and skew; seriations and least squares twice as much.
MOST_FOR_SWAP_CUTS, MOST_UNEVEN = 56, 0.4


def with_ranges(engines: Engines, problem: OrderingProblem) -> Engines:
    """Where it suits, this tree takes the place of the walk, which stays as its rival."""
    if not _applies(problem) or _walk_is_better(problem):
        return engines
    if engines.evidence is not None:
        return engines.without("branching on ranges")
    forms, warm_starts = cache(lambda: Forms(problem)), WarmStarts()
    return engines._replace(
        traversal=lambda: BestFirst(RangeBounder(forms()), warm_starts),
        rival=engines.traversal,
        takes_ranges=True,
        warm_ups=(*engines.warm_ups, warm_up_relaxation, warm_up_listing),
        difficulty=min(engines.difficulty, problem.log_points / REACH),
    )


def _applies(problem: OrderingProblem) -> bool:
    """Rows on pairs are not priced, so listing would meet far too many infeasible points."""
    fits = problem.n <= MOST_POSITIONS and len(problem.rows.lower) <= MOST_ROWS
    is_large = problem.log_points >= FEWEST_POINTS and len(problem.levels) > 2
    is_quadratic = bool(entries_of(problem.Q).any())
    return fits and is_large and is_quadratic and not len(problem.rows.pairs.least)


def _walk_is_better(problem: OrderingProblem) -> bool:
    """Listing has no cutoff until there are k best, and cannot tell apart the points that a few
    squares or a symmetry make alike."""
    if problem.every_point or square_part(problem) is not None:
        return True
    short = np.count_nonzero(dense(problem.rows.G), axis=1) <= FEW_TERMS
    if short.sum() > MOST_SHORT_ROWS * problem.n or _suits_swap_cuts(problem):
        return True
    return len(position_symmetries(problem, MOST_SYMMETRIES + 1)) > MOST_SYMMETRIES


def _suits_swap_cuts(problem: OrderingProblem) -> bool:
    """No rows or repeats, an even diagonal, and eigenvalues that do not crowd at the low end."""
    n = problem.n
    if n > MOST_FOR_SWAP_CUTS or len(problem.rows.lower) or len(problem.levels) < n:
        return False
    Q = dense(problem.Q)
    Q = Q - Q.diagonal().mean() * np.eye(n)
    Q = Q - Q.mean(axis=0) - Q.mean(axis=1, keepdims=True) + Q.mean()
    Q /= np.linalg.norm(Q) / n**0.5 or 1.0
    return bool(max(Q.diagonal().std(), np.vdot(Q @ Q, Q) / n) < MOST_UNEVEN)
