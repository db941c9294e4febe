"""Chooses stage 2 and the root bound for a problem with two values."""

import time
from collections.abc import Callable
from functools import cached_property, partial

import numpy as np

from ..engine import Engines, Traversal
from ..numerics.flows import Graph
from ..ordering.problem import OrderingProblem
from .best_first import BestFirst, HandedOn
from .choice import BinaryProblem
from .convex import bounder as convex
from .convex.whole import WholeCore
from .cuts import bounder as cuts
from .cuts.graph import graph_of
from .race import Race
from .semidefinite import traversal as semidefinite
from .structure import is_a_sparse_cut, is_nearly_convex
from .trivial_bound import trivial_bound

# Logarithms of numbers of points: what the semidefinite bound usually gets through in a minute,
# and what is listed before any other bound has begun.
_REACH, _LISTED_AT_ONCE = 135.0, 20.0
# With structure, size says little about the difficulty until it is in the thousands.
_DIFFICULTY_WITH_STRUCTURE, _REACH_WITH_STRUCTURE = 1.1, 4000.0
# From here on the first semidefinite bound takes seconds, and tangents give one meanwhile.
_LARGE = 500
_MOST_MADE_DENSE = 5000
_SECONDS_PER_ENTRY = 1e-8  # enough for the general root bound to see a sum of squares


def two_value_engines(problem: OrderingProblem, general: Engines) -> Engines:
    """Completes engines that have a search and a root bound, but no traversal yet.

    The result has no traversal either if the problem is too large for all of this package.
    """
    bounds, is_large = Bounds(problem), problem.n > _LARGE
    difficulty = problem.log_points / _REACH if general.difficulty else 0.0
    is_worth_a_look = is_large or problem.log_points > _LISTED_AT_ONCE
    fits_as_dense = isinstance(problem.Q, np.ndarray) or problem.n <= _MOST_MADE_DENSE
    is_cut = is_worth_a_look and is_a_sparse_cut(problem)
    is_convex = is_worth_a_look and fits_as_dense and not is_cut and is_nearly_convex(problem)
    if is_cut or is_convex:
        with_structure = problem.log_points / _REACH_WITH_STRUCTURE
        difficulty = min(difficulty, max(_DIFFICULTY_WITH_STRUCTURE, with_structure))
    engines = general._replace(
        root_bound=partial(bounds.root_bound, general.root_bound), difficulty=difficulty
    )
    cheap = None
    if is_cut:
        cheap = bounds.by_flows
        engines = _with_stage_2(engines, cheap, cuts.warm_up)
    elif is_convex or (is_large and fits_as_dense):
        cheap = bounds.by_tangents
        engines = _with_stage_2(engines, cheap, convex.warm_up)
        if is_large:
            engines = engines._replace(root_bound=partial(bounds.root_tangent, general.root_bound))
    if not semidefinite.takes(problem):
        return engines
    strong = bounds.by_semidefinite
    traversal = strong if cheap is None else lambda: Race(cheap(), strong(), problem.n)
    return _with_stage_2(engines, traversal, semidefinite.warm_up)


def _with_stage_2(
    engines: Engines, traversal: Callable[[], Traversal], warm_up: Callable[[], None]
) -> Engines:
    return engines._replace(traversal=traversal, warm_ups=(*engines.warm_ups, warm_up))


class Bounds:
    """Makes a problem's traversals. What they share is prepared when it is first needed."""

    def __init__(self, problem: OrderingProblem) -> None:
        self._problem, self._binary = problem, BinaryProblem(problem)
        self._whole, self._shared = WholeCore(self._binary), semidefinite.Shared(self._binary)
        self._convex_nodes: HandedOn = {}
        self._cut_nodes: HandedOn = {}

    @cached_property
    def _graph(self) -> Graph:
        return graph_of(self._problem)

    def by_tangents(self) -> BestFirst:
        bounder = convex.ConvexBounder(self._binary, self._whole)
        return BestFirst(self._binary, bounder, self._convex_nodes)

    def by_flows(self) -> BestFirst:
        """Only for an objective that is a cut."""
        return BestFirst(self._binary, cuts.CutBounder(self._binary, self._graph), self._cut_nodes)

    def by_semidefinite(self) -> Traversal:
        return semidefinite.SemidefiniteTraversal(self._shared)

    def root_bound(self, general: Callable[[float], float], seconds: float) -> float:
        rounding = 0.0 if self._problem.units.step else self._binary.rounding
        return max(trivial_bound(self._problem, rounding), general(seconds))

    def root_tangent(self, general: Callable[[float], float], seconds: float) -> float:
        """Takes the place of the general eigenvalue, and its work serves the traversals too."""
        deadline = time.perf_counter() + seconds
        bound = self.root_bound(general, min(seconds, _SECONDS_PER_ENTRY * self._problem.n**2))
        return max(bound, self._whole.bound_by(deadline))
