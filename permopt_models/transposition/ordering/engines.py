"""Builds the two stages for one ordering problem, each part when it is first needed."""

from dataclasses import replace
from functools import cache, partial

import numpy as np
from scipy import sparse

from ...models.arrays import entries_of
from .. import subset as two_values
from ..engine import Engines, Labels
from ..numerics import matching_bound
from ..numerics.eigenvalues import SpectrumLimits
from ..tree.nearby import with_nearby_engines
from ..tree.nothing_left import NothingLeft
from . import tree
from .linear_bound import uses_matching
from .nearby import changes_around
from .problem import OrderingProblem
from .root_bound import root_bound
from .search.strategies import search_plan

# The logarithm of the number of points that stage 2 usually gets through in a minute.
REACH_OF_ORDERINGS = 150.0
# A tree over fewer points, as a logarithm, is soon done.
WORTH_A_STRONG_ROOT, SECONDS_OF_A_ROOT = 100.0, 0.02


def ordering_engines(problem: OrderingProblem) -> Engines:
    spectrum = SpectrumLimits(problem.Q)
    search = search_plan(problem)
    engines = Engines(
        search=search.search,
        traversal=None,
        root_bound=partial(root_bound, problem, spectrum),
        first_point=partial(_best_for_the_linear_term, problem),
        warm_ups=search.warm_ups + (matching_bound.warm_up,) * uses_matching(problem),
        difficulty=problem.log_points / REACH_OF_ORDERINGS if entries_of(problem.Q).any() else 0.0,
    )
    if problem.rows.impossible:
        return engines._replace(traversal=NothingLeft, warm_ups=search.warm_ups, difficulty=0.0)
    if problem.move_limit is not None:
        changes = partial(changes_around, problem, problem.move_limit.current)
        engines = with_nearby_engines(engines, problem, problem.move_limit, changes)
    if engines.traversal is None and len(problem.levels) == 2:
        engines = two_values.two_value_engines(problem, engines)
    if engines.traversal is None and problem.n <= tree.MAX_POSITIONS:
        engines = _with_tree(engines, problem, spectrum)
    return engines


def _with_tree(engines: Engines, problem: OrderingProblem, spectrum: SpectrumLimits) -> Engines:
    n, propagates = problem.n, tree.can_propagate(problem)
    shared = cache(partial(tree.traversal_factory, problem, spectrum))
    general_bound = engines.root_bound

    def root_bound(seconds: float) -> float:
        bound = general_bound(seconds)
        return max(bound, shared()().root_bound()) if seconds > SECONDS_OF_A_ROOT else bound

    is_large = problem.log_points > WORTH_A_STRONG_ROOT and n <= tree.MAX_SPECTRUM_SIZE
    walk = tree.warm_up_propagation if propagates else tree.warm_up
    engines = engines._replace(
        traversal=lambda: shared()(),
        root_bound=root_bound if is_large else general_bound,
        warm_ups=(*engines.warm_ups, walk, *[tree.warm_up_diagonal] * tree.uses_diagonal(problem)),
    )
    if not propagates:
        return engines
    bare = replace(
        problem, Q=sparse.csr_array((n, n)), c=np.zeros(n), magnitude=0.0, every_point=False
    )
    return engines._replace(feasibility=lambda: tree.traversal_factory(bare, fail_first=True)())


def _best_for_the_linear_term(problem: OrderingProblem) -> Labels:
    labels = np.empty(problem.n, np.int64)
    labels[np.argsort(-problem.c, kind="stable")] = problem.sorted_labels
    return labels
