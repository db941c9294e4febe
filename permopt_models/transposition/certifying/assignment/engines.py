"""Prepares the certifying traversal of an assignment."""

import math
from functools import cached_property

import numpy as np

from ....models.arrays import Ints
from ....models.assignment_model import AssignmentModel
from ....models.limits import EPSILON
from ...assignment.engines import warm_up_tree
from ...assignment.problem import assignment_problem
from ...assignment.tree.gilmore_lawler import Rankings, empty_relaxation, empty_work, rankings_of
from ...assignment.tree.nodes import Data, empty_levels
from ...engine import Engines, Subtree, Units
from ...plan import Plan
from ..images import permutations_keeping, symmetries_of
from ..log import Log
from ..options import new_options
from ..stack import Stack
from ..traversal import Certifying, Nowhere, Sink
from .plain_terms import plain_tables, plain_terms
from .priced_bound import Bounder
from .walk import Tree, walk


def with_certifying_stage_2(engines: Engines, plan: Plan, sink: Sink) -> Engines:
    model, problem = plan.model, plan.problem
    assert isinstance(model, AssignmentModel)
    shared = Shared(model, problem.units)
    unused = warm_up_tree, *getattr(engines.traversal, "warm_ups", ())
    return engines._replace(
        traversal=lambda: Certifying(problem, model.n, AssignmentWalk(shared), sink),
        warm_ups=(*(each for each in engines.warm_ups if each not in unused), warm_up),
    )


def warm_up() -> None:
    model = AssignmentModel(np.tri(3), np.tri(3))
    problem = assignment_problem(model)
    traversal = Certifying(problem, 3, AssignmentWalk(Shared(model, problem.units)), Nowhere())
    traversal.start(Subtree())
    traversal.advance(math.inf, 0.0)


class Shared:
    """What all threads read."""

    def __init__(self, model: AssignmentModel, units: Units) -> None:
        self.model, self.price_unit = model, abs(float(units.scale))
        self.tables = plain_tables(model)
        self.terms = plain_terms(model, units, self.tables)

    @cached_property
    def ranks(self) -> Rankings:
        return rankings_of(self.terms)

    @cached_property
    def symmetries(self) -> Ints:
        """Of the items alone, and of the sites alone."""
        model = self.model
        by_item = model.cost, model.allowed, self.terms.G
        items = permutations_keeping(model.flow + 0.0, *by_item)
        sites = permutations_keeping(model.distance + 0.0, *(t.swapaxes(0, 1) for t in by_item))
        unmoved = np.broadcast_to(items[0], (len(sites) - 1, model.n))
        both = symmetries_of(items[1:], sites[0]), symmetries_of(unmoved, sites[1:])
        return np.ascontiguousarray(np.vstack(both), dtype=np.int64)


class AssignmentWalk:
    def __init__(self, shared: Shared) -> None:
        self._terms = terms = shared.terms
        size, levels = terms.magnitude or 1.0, empty_levels(terms)
        margin = (4 * terms.items + 32) * EPSILON * (terms.magnitude + abs(terms.constant))
        data = Data(
            terms.flows, terms.distances, terms.G, terms.lower, terms.upper, terms.row_sizes, margin
        )
        row_prices, excess = np.zeros((2, len(terms.lower)))
        # A bound above this shows that the prices leave no point, whatever the objective.
        self._ceiling = terms.constant + 2 * size
        self._tree = Tree(
            bounder=Bounder(
                data, shared.ranks, levels, empty_work(terms), empty_relaxation(terms), row_prices,
                excess, levels.linear[0].copy(),
            ),
            options=new_options(terms.allowed, shared.tables),
            symmetries=shared.symmetries,
            leads=np.ones((2, terms.sites)),
            spare=np.zeros(2 * terms.sites),
            prohibitive=8 * size,
            price_unit=shared.price_unit,
        )  # fmt: skip

    def return_to_root(self) -> None:
        levels = self._tree.bounder.levels
        levels.is_free.fill(1)
        levels.linear[0, :, : self._terms.sites] = self._terms.cost
        levels.price[0] = 0.0

    def run(self, stack: Stack, log: Log, cutoff: float, work: float) -> int:
        return walk(self._tree, stack, log, float(min(cutoff, self._ceiling)), work)
