"""Each compiles the kernels of one part, on three tables of two."""

import math

import numpy as np

from ...models.assignment_model import AssignmentModel
from ..assignment.problem import assignment_problem
from ..engine import Subtree, Traversal
from .bound.parts import Parts, parts_of
from .bound.root import root_bound
from .grouping import Grouping
from .listing.catalogue import Catalogue
from .listing.traversal import ListingTraversal
from .recognition import grouping_of
from .search.annealing import GroupAnnealing
from .search.table import landscape_of
from .tree.traversal import MemberTraversal

MAGNITUDE = 1000.0


def warm_up_annealing() -> None:
    grouping, _ = _example()
    GroupAnnealing(grouping, landscape_of(grouping), lambda: None, 0, 0).advance(1e-9)


def warm_up_polishing() -> None:
    grouping, parts = _example()
    search = GroupAnnealing(grouping, landscape_of(grouping), lambda: parts.squares, 0, 0)
    search.start_polishing()
    search.advance(1e-9)


def warm_up_members() -> None:
    grouping, parts = _example()
    root_bound(grouping, parts, MAGNITUDE)
    _run(MemberTraversal(grouping, parts, np.arange(6), np.arange(3), MAGNITUDE))


def warm_up_listing() -> None:
    grouping, _ = _example()
    _run(ListingTraversal(grouping, Catalogue(grouping, np.arange(3), 0.0), MAGNITUDE))


def _example() -> tuple[Grouping, Parts]:
    flow, table = np.arange(36).reshape(6, 6) ** 2 % 7, np.arange(6) // 2
    model = AssignmentModel(flow, table[:, None] == table, fixed={0: 0})
    grouping = grouping_of(assignment_problem(model))
    assert grouping is not None
    return grouping, parts_of(grouping, model)


def _run(traversal: Traversal) -> None:
    traversal.start(Subtree())
    while not traversal.advance(math.inf, 1.0).nodes:
        pass
