"""Adds to a subset's engines what its rows, or a free count, allow."""

from ..engine import Engines
from ..linear import engines as linear
from ..ordering.problem import OrderingProblem
from .choice import BinaryProblem
from .exclusions.traversal import with_compatible_choices
from .items import Items
from .linear_form import with_linear_relaxation
from .search.strategies import suits_chains, with_chains


def with_structure_of_rows(engines: Engines, problem: OrderingProblem) -> Engines:
    if problem.log_points <= linear.WORTH_A_PROGRAM:
        return engines
    items = Items(BinaryProblem(problem))
    if problem.move_limit is None and suits_chains(items):
        engines = with_chains(engines, items)
    return with_compatible_choices(with_linear_relaxation(engines, items), items)
