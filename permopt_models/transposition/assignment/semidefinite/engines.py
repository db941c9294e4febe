"""The sizes at which the second bound can pay, and its warm-up."""

import numpy as np

from ....models.assignment_model import AssignmentModel
from ..problem import AssignmentProblem, assignment_problem
from ..tree.sampler import NodeView
from .relaxation import Relaxation

# A smaller tree is mostly walked before a cold start would have paid.
FEWEST_ITEMS = 15
# Past these, half an iteration would keep a time limit or Ctrl-C waiting for over 0.1 s.
MOST_PAIRS, MOST_SITES = 2600, 64


def can_pay(problem: AssignmentProblem) -> bool:
    free = problem.free
    fits = free.sites <= MOST_SITES and np.count_nonzero(free.allowed) <= MOST_PAIRS
    return bool(free.items >= FEWEST_ITEMS and fits and free.flows.any())


def warm_up_semidefinite() -> None:
    """Leaves the tree's kernels alone, so that it can compile beside them."""
    problem, both = assignment_problem(AssignmentModel(np.tri(2), np.tri(2))), np.arange(2)
    zeros, leads = np.zeros((2, 2)), (both >= 0, both >= 0)
    node = NodeView(
        np.zeros((2, 0), int), both, both, 0.0, zeros, np.zeros(0), 1.0, zeros, leads, []
    )
    warm_start = None
    for _ in range(2):
        relaxation = Relaxation(problem, node, warm_start)
        list(relaxation.improve(1))
        warm_start = relaxation.warm_start()
