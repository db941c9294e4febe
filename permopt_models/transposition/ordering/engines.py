"""Builds the two stages for one ordering problem, each part when it is first needed."""

from dataclasses import replace
from functools import cache, partial

import numpy as np
from scipy import sparse

from ...models.arrays import entries_of
from ..engine import Engines, Evidence, Labels
from ..numerics import matching_bound
from ..tree.evidence import write_presolve
from ..tree.nearby import with_nearby_engines
from ..tree.nothing_left import NothingLeft
from . import tree
from .linear_bound import uses_matching
from .low_rank import low_rank_form
from .nearby import changes_around
from .problem import OrderingProblem
from .root_bound import root_bound
from .search.strategies import search_plan

# The logarithm of the number of points that stage 2 usually gets through in a minute.
REACH_OF_ORDERINGS = 150.0
# A tree over fewer points, as a logarithm, is soon done.
WORTH_A_STRONG_ROOT, SECONDS_OF_A_ROOT = 100.0, 0.02


def ordering_engines(problem: OrderingProblem, evidence: Evidence | None = None) -> Engines:
    """Stage 1 and the root bound; and stage 2 only where the constraints call for their own."""
    search = search_plan(problem)
    engines = Engines(
        search=search.search,
        traversal=None,
        root_bound=partial(root_bound, problem),
        first_point=partial(_best_for_the_linear_term, problem),
        warm_ups=search.warm_ups + (matching_bound.warm_up,) * uses_matching(problem),
        difficulty=problem.log_points / REACH_OF_ORDERINGS if entries_of(problem.Q).any() else 0.0,
        evidence=evidence,
    )
    if evidence is not None:
        write_presolve(evidence, problem.rows.steps or ())
        if low_rank_form(problem) is not None:
            engines = engines.without("the floor of a sum of squares")
    if problem.rows.impossible:
        return engines._replace(traversal=NothingLeft, warm_ups=search.warm_ups, difficulty=0.0)
    if problem.move_limit is not None:
        changes = partial(changes_around, problem, problem.move_limit.current)
        engines = with_nearby_engines(engines, problem, problem.move_limit, changes)
    return engines


def with_walk(engines: Engines, problem: OrderingProblem) -> Engines:
    """Stage 2 for any values, unless the problem is too large."""
    if problem.n > tree.MAX_POSITIONS:
        return engines
    n, propagates = problem.n, tree.can_propagate(problem)
    shared = cache(partial(tree.Walks, problem, engines.evidence))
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
    return engines._replace(feasibility=lambda: tree.Walks(bare, fail_first=True)())


def _best_for_the_linear_term(problem: OrderingProblem) -> Labels:
    labels = np.empty(problem.n, np.int64)
    labels[np.argsort(-problem.c, kind="stable")] = problem.sorted_labels
    return labels
