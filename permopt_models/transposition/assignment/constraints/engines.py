"""Adds to an assignment's engines what its constraints allow."""

import math
from functools import partial

from ....models.assignment_model import AssignmentModel
from ...constraints.move_limit import move_limit_of
from ...engine import Engines, Traversal
from ...numerics import matching_bound
from ...tree.nearby import with_nearby_engines
from ...tree.nothing_left import NothingLeft
from ..problem import AssignmentProblem
from ..tree.gilmore_lawler import rankings_of
from ..tree.orbits import symmetries_of
from ..tree.traversal import AssignmentTraversal
from ..twins import sides_of
from .feasibility import FeasibilityTraversal, concerned_items
from .linear_form import with_linear_relaxation
from .nearby import changes_around
from .priced_rows import bound_from_rows, rows_clash

# A cautious rate, and a time too short to notice even under a limit of 0.
SECONDS_PER_MATCHING_STEP, SECONDS_ALWAYS_GRANTED = 2e-9, 0.005


def with_constraints(
    model: AssignmentModel, problem: AssignmentProblem, engines: Engines, every_point: bool = False
) -> Engines:
    if engines.evidence is None and not problem.whole.allowed.any(axis=1).all():
        return engines._replace(
            traversal=NothingLeft, root_bound=lambda _: math.inf, difficulty=0.0
        )
    if len(problem.free.lower):
        engines = engines._replace(
            root_bound=partial(_root_bound, problem, engines),
            warm_ups=(*engines.warm_ups, matching_bound.warm_up),
        )
        if engines.traversal is not None and len(concerned_items(problem.free)):
            engines = engines._replace(feasibility=partial(FeasibilityTraversal, problem, _tree))
        engines = with_linear_relaxation(engines, problem, every_point)
    if (move_limit := move_limit_of(model, problem)) is not None:
        changes = partial(changes_around, problem.whole, move_limit.current)
        engines = with_nearby_engines(engines, problem, move_limit, changes)
    return engines


def _root_bound(problem: AssignmentProblem, general: Engines, seconds: float) -> float:
    free = problem.free
    each = 1e-4 + SECONDS_PER_MATCHING_STEP * free.cost.size * (free.items + len(free.lower))
    matchings = int(max(seconds / 4, SECONDS_ALWAYS_GRANTED) / each)
    if matchings and rows_clash(free, matchings):
        return math.inf
    bound = general.root_bound(seconds)
    if matchings and not free.flows.any():
        return max(bound, bound_from_rows(free, matchings) - problem.margin)
    return bound


def _tree(problem: AssignmentProblem) -> Traversal:
    symmetries = symmetries_of(sides_of(problem.free), search=False)
    return AssignmentTraversal(problem, rankings_of(problem.free), symmetries)
