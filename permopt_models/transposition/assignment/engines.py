"""Builds the two stages for one problem, each part when it is first needed."""

from functools import cache, partial

import numpy as np

from ...models.assignment_model import AssignmentModel
from ..engine import Engines, Evidence, Labels, Subtree, Traversal
from ..numerics.linear_assignment import cheapest_matching
from ..tree.best_first import BestFirst
from ..tree.warm_starts import WarmStarts
from .plain import certifying_walks
from .problem import AssignmentProblem, assignment_problem
from .root_bound import root_bound
from .search.strategies import search_plan
from .semidefinite.bounder import TwoBounds
from .semidefinite.engines import can_pay, warm_up_semidefinite
from .tree.gilmore_lawler import rankings_of
from .tree.orbits import no_symmetries, symmetries_of
from .tree.sampler import Sampler
from .tree.traversal import AssignmentTraversal
from .twins import sides_of

# Of free items squared times free sites, which sets the memory of stage 2 and the time of a node.
LARGEST_TREE = 2**24
# With more, to sort the distances or to match all sites takes longer than a time limit can wait.
MOST_SITES_AT_ONCE = 2000
# A tree over fewer points (as a logarithm) is done before its symmetries would be found.
WORTH_SYMMETRIES = 16.0


def prepare(
    model: AssignmentModel, every_point: bool = False, evidence: Evidence | None = None
) -> tuple[AssignmentProblem, Engines]:
    problem = assignment_problem(model)
    free = problem.free
    sides = cache(partial(sides_of, free))
    search = search_plan(problem, sides)
    has_tree = free.items**2 * free.sites <= LARGEST_TREE and free.sites <= MOST_SITES_AT_ONCE
    rankings = cache(partial(rankings_of, free))
    symmetries = cache(lambda: symmetries_of(sides(), problem.log_points > WORTH_SYMMETRIES))
    kept = partial(no_symmetries, free.sites) if every_point else symmetries
    has_two_bounds, warm_starts = can_pay(problem) and evidence is None, WarmStarts()

    def traversal() -> Traversal:
        parts = problem, rankings(), kept()
        walker = AssignmentTraversal(*parts)
        if not has_two_bounds:
            return walker
        return BestFirst(TwoBounds(problem, walker, Sampler(*parts), warm_starts), WarmStarts())

    own = traversal if evidence is None else certifying_walks(model, problem.units, evidence)
    of_tree = (warm_up_tree, *[warm_up_semidefinite] * has_two_bounds) if has_tree else ()
    return problem, Engines(
        search=search.search,
        traversal=own if has_tree else None,
        root_bound=partial(root_bound, problem),
        first_point=partial(_first_point, problem),
        warm_ups=(*of_tree, *search.warm_ups, warm_up_matching),
        evidence=evidence,
        off=("the doubly nonnegative bound",) * (can_pay(problem) and not has_two_bounds),
    )


def warm_up_matching() -> None:
    root_bound(assignment_problem(AssignmentModel(np.tri(3), np.tri(3))), 1.0)


def warm_up_tree() -> None:
    _, engines = prepare(AssignmentModel(np.tri(3), np.tri(3)))
    assert engines.traversal is not None
    traversal = engines.traversal()
    traversal.start(Subtree())
    traversal.advance(np.inf, 1e-9)


def _first_point(problem: AssignmentProblem) -> Labels | None:
    """The optimum if there are no flows, and any point if the time may be up before a search."""
    free = problem.free
    if free.sites > MOST_SITES_AT_ONCE:
        return problem.labels_of(np.arange(free.items))
    if free.flows.any():
        return None
    point = cheapest_matching(np.where(free.allowed, free.cost, np.inf))
    return None if point is None else problem.labels_of(point)
