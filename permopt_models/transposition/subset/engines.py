"""Chooses stage 2 and the root bound for a problem with two values."""

import math
import time
from collections.abc import Callable
from functools import cache, cached_property, partial

import numpy as np

from ...models.model import Model
from ..engine import Engines
from ..lifting import engines as lifted
from ..numerics.flows import Graph
from ..ordering.presolve import model_row_count
from ..ordering.problem import OrderingProblem
from ..tree.bounder import Bounder
from ..tree.race import with_bound
from .choice import BinaryProblem
from .convex import bounder as convex
from .convex.whole import WholeCore
from .cuts import bounder as cuts
from .cuts.graph import graph_of
from .idle import idle_positions
from .semidefinite import bounder as semidefinite
from .semidefinite.evidence import CertifyingBounder
from .semidefinite.lifting import SubsetLifting
from .semidefinite.orbits import Orbits
from .structure import is_a_sparse_cut, is_nearly_convex
from .trivial_bound import trivial_bound

# Logarithms of numbers of points: what the semidefinite bound usually gets through in a minute,
# and what is listed before any other bound has begun.
_REACH, _LISTED_AT_ONCE = 135.0, 20.0
# With structure, size says little about the difficulty until it is in the thousands.
_DIFFICULTY_WITH_STRUCTURE, _REACH_WITH_STRUCTURE = 1.1, 4000.0
# From here on the first semidefinite bound takes seconds, and tangents give one meanwhile.
_LARGE = 500
_EFFORT_PER_CUBE = 1.5e-8  # of the positions, for a few semidefinite nodes
# With fewer points (as a logarithm), a certificate is sooner had from the walk for any values.
WORTH_TRIANGLES = 18.0
_MOST_MADE_DENSE = 5000  # 200 MB
_SECONDS_PER_ENTRY = 1e-8  # enough for the general root bound to see a sum of squares


def with_subset_bounds(engines: Engines, problem: OrderingProblem) -> Engines:
    """Completes engines that have a search and a root bound, but no traversal yet.

    The result has no traversal either if the problem is too large for all of this package.
    """
    bounds, is_large, general = Bounds(problem), problem.n > _LARGE, engines.root_bound
    size = min(problem.log_points, (problem.n - len(idle_positions(problem))) * math.log(2))
    difficulty = size / _REACH if engines.difficulty else 0.0
    is_worth_a_look = is_large or problem.log_points > _LISTED_AT_ONCE
    fits_as_dense = isinstance(problem.Q, np.ndarray) or problem.n <= _MOST_MADE_DENSE
    is_cut = is_worth_a_look and is_a_sparse_cut(problem)
    is_convex = is_worth_a_look and fits_as_dense and not is_cut and is_nearly_convex(problem)
    if is_cut or is_convex:
        with_structure = problem.log_points / _REACH_WITH_STRUCTURE
        difficulty = min(difficulty, max(_DIFFICULTY_WITH_STRUCTURE, with_structure))
    has_tangents = is_convex or (is_large and fits_as_dense and not is_cut)
    root_bound = bounds.root_tangent if has_tangents and is_large else bounds.root_bound
    engines = engines._replace(root_bound=partial(root_bound, general), difficulty=difficulty)
    if semidefinite.takes(problem):
        engines = _with_semidefinite(engines, bounds)
    head_start = _EFFORT_PER_CUBE * problem.n**3
    if is_cut:
        return with_bound(engines, "flows", bounds.by_flows, (cuts.warm_up,), head_start=head_start)
    if has_tangents:
        name, warm_ups = "tangents for two values", (convex.warm_up,)
        return with_bound(engines, name, bounds.by_tangents, warm_ups, head_start=head_start)
    return engines


def _with_semidefinite(engines: Engines, bounds: "Bounds") -> Engines:
    new_bounder: Callable[[], Bounder] = bounds.by_semidefinite
    if engines.evidence is not None:
        assert isinstance(engines.evidence.model, Model)
        problem = bounds.binary.problem
        if (
            problem.log_points <= WORTH_TRIANGLES
            or problem.rows.entries > semidefinite.MAX_ROW_ENTRIES
        ):
            return engines
        rows = model_row_count(engines.evidence.model)
        engines = engines.without("listing and symmetry for two values")
        new_bounder = partial(CertifyingBounder, bounds.binary, rows)
    name, warm_ups = "the semidefinite bound", (semidefinite.warm_up, lifted.warm_up)
    return with_bound(engines, name, new_bounder, warm_ups, gives_evidence=True)


class Bounds:
    """Makes a problem's bounders. What they share is prepared when it is first needed."""

    def __init__(self, problem: OrderingProblem) -> None:
        self._problem, self.binary = problem, BinaryProblem(problem)
        self._lifting = cache(partial(SubsetLifting, self.binary))
        self._whole, self._orbits = WholeCore(self.binary), Orbits(problem, self._lifting)

    @cached_property
    def _graph(self) -> Graph:
        return graph_of(self._problem)

    def by_tangents(self) -> Bounder:
        return convex.ConvexBounder(self.binary, self._whole)

    def by_flows(self) -> Bounder:
        """Only for an objective that is a cut."""
        return cuts.CutBounder(self.binary, self._graph)

    def by_semidefinite(self, listing_effort: float = 1.0) -> Bounder:
        return semidefinite.SemidefiniteBounder(
            self.binary, self._lifting, self._orbits, listing_effort
        )

    def root_bound(self, general: Callable[[float], float], seconds: float) -> float:
        rounding = 0.0 if self._problem.units.step else self.binary.rounding
        return max(trivial_bound(self._problem, rounding), general(seconds))

    def root_tangent(self, general: Callable[[float], float], seconds: float) -> float:
        """Takes the place of the general eigenvalue, and its work serves the traversals too."""
        deadline = time.perf_counter() + seconds
        bound = self.root_bound(general, min(seconds, _SECONDS_PER_ENTRY * self._problem.n**2))
        return max(bound, self._whole.bound_by(deadline))
