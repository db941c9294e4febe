"""One node: bounds it, and then lists its points or splits a range."""

import math
from collections.abc import Generator

import numpy as np

from ....models.arrays import Floats, Ints
from ....models.model import Model
from ...engine import Labels, Subtree
from ...tree.bounder import Bounder, Goal, Node, Visit
from ..problem import ordering_problem
from .branching import split, split_position
from .domain import Domain, Start, domain_of, settled
from .forms import Forms
from .listing import WORK_OF_A_PICK, Listing
from .reduced import Arena
from .relaxation import (
    MOST_FIRST_STEPS,
    MOST_STEPS,
    WORK_OF_A_NODE,
    Relaxation,
    ceiling,
    cold_start,
)
from .sampling import order_of_listing

# A node is listed if that is expected to take no longer than so many relaxations.
NODES_OF_A_LISTING = 6.0
OVERRUN = 8.0  # times that, and the estimate was too far off: the node is split after all
WORK_OF_A_LISTING, WORK_OF_A_POINT = 500_000, 30_000  # Python's part


class RangeBounder(Bounder):
    work_per_effort = 1e9

    def __init__(self, forms: Forms) -> None:
        self._forms, self._arena, problem = forms, Arena(), forms.problem
        self.bytes_per_node = problem.n * (len(problem.levels) + 40) + 1000

    def visit(self, node: Node, goal: Goal) -> Visit:
        forms, start = self._forms, node.start
        if forms.mirror_half is not None and not node.subtree.path:
            return [node.within(forms.mirror_half)]
        domain = domain_of(forms, node.subtree, start)
        yield WORK_OF_A_NODE
        if domain is None or (yield from self._is_a_point(domain, goal)):
            return []
        steps = MOST_FIRST_STEPS if start is None else MOST_STEPS
        start = start or cold_start(forms, domain)
        relaxation = Relaxation(forms, domain, start, _free(domain), self._arena)
        yield from relaxation.solve(node, goal, steps)
        if relaxation.bound == -math.inf:  # the numbers went astray; the children start afresh
            node.start, position = None, int(domain.allowed.sum(axis=1).argmax())
            halves = split_position(forms, domain, position, forms.mean)
            return [node.within(half) for half in halves]
        node.start = start = relaxation.outcome()
        domain = settled(forms, start.domain)
        if domain is None or (yield from self._is_a_point(domain, goal)):
            return []
        yield from self._offer(self._rounded(start), goal)
        halves = split(forms, domain, relaxation)
        if (yield from self._is_listed(relaxation, start, goal)):
            return []
        return [node.within(half) for half in halves]

    def _is_listed(
        self, relaxation: Relaxation, start: Start, goal: Goal
    ) -> Generator[float, None, bool]:
        """Goes through all of the node's points, if that is quick. This ends the relaxation."""
        forms, allowed = self._forms, start.domain.allowed
        most_picks = NODES_OF_A_LISTING * relaxation.usual_work / WORK_OF_A_PICK
        room = max(ceiling(forms, goal) - relaxation.bound, 0.0)
        order, picks, work = order_of_listing(
            relaxation.reduced, relaxation.evaluation, room, most_picks
        )
        yield work
        if picks > most_picks:
            return False
        free = relaxation.layout.free[order]
        free = free[allowed[free].sum(axis=1) > 1]
        ordered = Relaxation(forms, start.domain, start, free, self._arena)
        yield WORK_OF_A_LISTING + ordered.evaluate(ceiling(forms, goal))
        if ordered.bound == -math.inf or ordered.bound > ceiling(forms, goal):
            return ordered.bound > -math.inf
        listing = Listing(ordered.reduced, ordered.evaluation, ceiling(forms, goal) - ordered.bound)
        labels, work_left = allowed.argmax(axis=1), OVERRUN * most_picks * WORK_OF_A_PICK
        while not listing.finished and work_left > 0:
            room = ceiling(forms, goal) - ordered.bound
            picked, work = listing.advance(
                room, min(work_left, goal.effort_left * self.work_per_effort)
            )
            work_left -= work + WORK_OF_A_POINT
            yield work
            if picked is not None:
                labels[free] = ordered.layout.labels[picked]
                yield from self._offer(labels.copy(), goal)
        return listing.finished

    def _is_a_point(self, domain: Domain, goal: Goal) -> Generator[float, None, bool]:
        if len(_free(domain)):
            return False
        yield from self._offer(domain.allowed.argmax(axis=1), goal)
        return True

    def _offer(self, labels: Labels, goal: Goal) -> Generator[float, None, None]:
        problem = self._forms.problem
        if problem.value(labels) <= goal.cutoff and problem.is_feasible(labels):
            goal.found = labels
        yield WORK_OF_A_POINT

    def _rounded(self, start: Start) -> Labels:
        """The point that is ordered as the means are."""
        problem, allowed = self._forms.problem, start.domain.allowed
        means: Floats = start.means[: problem.n]
        means = np.where(allowed.sum(axis=1) > 1, means, problem.levels[allowed.argmax(axis=1)])
        labels = np.empty(problem.n, np.int64)
        labels[np.argsort(means)] = problem.sorted_labels
        return labels


def _free(domain: Domain) -> Ints:
    return np.flatnonzero(domain.allowed.sum(axis=1) > 1)


def warm_up_relaxation() -> None:
    for _ in _toy().solve(Node(Subtree()), Goal(), 1):
        pass


def warm_up_listing() -> None:
    """Without the relaxation's kernels, so that the two compile side by side."""
    toy = _toy()
    with np.errstate(all="ignore"):
        order_of_listing(toy.reduced, toy.evaluation, 1.0, 0.0)
        Listing(toy.reduced, toy.evaluation, 1.0).advance(1.0, 0.0)


def _toy() -> Relaxation:
    forms = Forms(ordering_problem(Model(range(4), np.eye(4, k=1))))
    domain = domain_of(forms, Subtree(), None)
    assert domain is not None
    return Relaxation(forms, domain, cold_start(forms, domain), _free(domain), Arena())
