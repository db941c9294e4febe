"""Gives stage 2 its second bound, for the sizes at which that can pay."""

from collections.abc import Callable

import numpy as np

from ....models.assignment_model import AssignmentModel
from ...engine import Traversal
from ..problem import AssignmentProblem, assignment_problem
from ..tree.gilmore_lawler import Rankings
from ..tree.orbits import Symmetries
from ..tree.sampler import Node, Sampler
from ..tree.traversal import AssignmentTraversal
from .relaxation import Relaxation
from .traversal import TwoBoundTraversal
from .warm_start import WarmStarts

# A smaller tree is mostly walked before a cold start would have paid.
FEWEST_ITEMS = 15
# Past these, half an iteration would keep a time limit or Ctrl-C waiting for over 0.1 s.
MOST_PAIRS, MOST_SITES = 2600, 64


class Traversals:
    """Builds each thread's stage 2. They share what one node leaves to another."""

    def __init__(
        self, problem: AssignmentProblem, rankings: Callable[[], Rankings],
        symmetries: Callable[[], Symmetries],
    ) -> None:  # fmt: skip
        self._problem, self._rankings, self._symmetries = problem, rankings, symmetries
        free = problem.free
        fits = free.sites <= MOST_SITES and np.count_nonzero(free.allowed) <= MOST_PAIRS
        self._has_two_bounds = bool(free.items >= FEWEST_ITEMS and fits and free.flows.any())
        self._warm_starts = WarmStarts()
        self.warm_ups = (warm_up_semidefinite,) if self._has_two_bounds else ()

    def __call__(self) -> Traversal:
        parts = self._problem, self._rankings(), self._symmetries()
        walker = AssignmentTraversal(*parts)
        if not self._has_two_bounds:
            return walker
        return TwoBoundTraversal(self._problem, walker, Sampler(*parts), self._warm_starts)


def warm_up_semidefinite() -> None:
    """Leaves the tree's kernels alone, so that it can compile beside them."""
    problem, both = assignment_problem(AssignmentModel(np.tri(2), np.tri(2))), np.arange(2)
    zeros, leads = np.zeros((2, 2)), (both >= 0, both >= 0)
    node = Node(np.zeros((2, 0), int), both, both, 0.0, zeros, np.zeros(0), 1.0, zeros, leads, [])
    warm_start = None
    for _ in range(2):
        relaxation = Relaxation(problem, node, warm_start)
        list(relaxation.improve(1))
        warm_start = relaxation.warm_start()
