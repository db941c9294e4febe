"""Each compiles the kernels of one part, on three tables of two."""

import math

import numpy as np

from ...models.assignment_model import AssignmentModel
from ..assignment.problem import assignment_problem
from ..engine import Subtree, Traversal
from ..tree.shared_work import SharedWork
from .bound.parts import Parts, parts_of
from .bound.root import root_bound
from .grouping import Grouping
from .listing.candidates import count_candidates
from .listing.catalogue import catalogue_of
from .listing.traversal import ListingTraversal
from .recognition import grouping_of
from .tree.traversal import MemberTraversal

MAGNITUDE = 1000.0  # over every value of the example


def warm_up_members() -> None:
    grouping, parts = example()
    root_bound(grouping, parts, MAGNITUDE)
    _run(MemberTraversal(grouping, parts, np.arange(6), np.arange(3), MAGNITUDE))


def warm_up_listing() -> None:
    grouping, _ = example()
    catalogue = SharedWork(lambda: catalogue_of(grouping, np.arange(3), 0.0))
    _run(ListingTraversal(grouping, catalogue, count_candidates(grouping, np.arange(3)), MAGNITUDE))


def example() -> tuple[Grouping, Parts]:
    flow, table = np.arange(36).reshape(6, 6) ** 2 % 7, np.arange(6) // 2
    model = AssignmentModel(flow, table[:, None] == table, fixed={0: 0})
    grouping = grouping_of(assignment_problem(model))
    assert grouping is not None
    return grouping, parts_of(grouping, model)


def _run(traversal: Traversal) -> None:
    traversal.start(Subtree())
    while not traversal.advance(math.inf, 1.0).nodes:
        pass
