"""Depth first over the nodes: list a node's points if that is quick, else bound it and branch."""

import math
from collections.abc import Generator, Iterator
from dataclasses import dataclass

from ....models.arrays import Ints
from ...engine import FREE, Labels, Outcome, Step, Subtree
from ...ordering.problem import OrderingProblem
from ..choice import WORK_PER_EFFORT, BinaryProblem, Choice, small_example
from ..clash import sides_clash
from .bounding import Bounding
from .listing import Listing
from .listing_budget import ListingBudget
from .orbits import Orbits
from .relaxation import Relaxation, WarmStart

# Beyond these, setting up a node outlasts a time limit, and each thread needs over 300 MB.
MAX_POSITIONS, MAX_ROW_ENTRIES = 2500, 500_000

_WORK_OF_A_SETUP, _WORK_OF_A_SLICE = 60_000, 1_000_000
_MOST_HANDED_ON = 128


@dataclass
class _Node:
    labels: Labels
    bound: float
    warm_start: WarmStart | None = None
    symmetries: Ints | None = None


class Shared:
    """What the traversals of one problem have in common."""

    def __init__(self, binary: BinaryProblem) -> None:
        self.binary, self.orbits = binary, Orbits(binary.problem)
        # Lets a subtree that moves to another thread start warm. It is only ever a hint.
        self.handed_on: dict[bytes, WarmStart | None] = {}


class SemidefiniteTraversal:
    def __init__(self, shared: Shared, listing_effort: float = 1.0) -> None:
        self._shared, self._problem = shared, shared.binary.problem
        self._listing_budget = ListingBudget(self._problem.n, listing_effort)
        self._rounding = shared.binary.rounding
        self._open: list[_Node] = []  # the last is being visited
        self._visits: Iterator[float] = iter(())
        self._cutoff, self._nodes = math.inf, 0
        self._found: Labels | None = None

    def start(self, subtree: Subtree) -> None:
        labels = self._shared.binary.labels_with(subtree.fixed)
        self._open = []
        if labels is not None:
            warm_start = self._shared.handed_on.pop(labels.tobytes(), None)
            self._open.append(_Node(labels, subtree.bound, warm_start))
        self._visits = self._visit_all()

    def advance(self, cutoff: float, effort: float) -> Step:
        self._cutoff, self._nodes, self._found = cutoff, 0, None
        budget = effort * WORK_PER_EFFORT
        for work in self._visits:
            budget -= work
            if budget <= 0 or self._found is not None:
                break
        return Step(self._nodes, self._found, not self._open)

    def remaining(self) -> list[Subtree]:
        handed_on = self._shared.handed_on
        if len(handed_on) > _MOST_HANDED_ON:
            handed_on.clear()
        handed_on.update({node.labels.tobytes(): node.warm_start for node in self._open})
        return [Subtree(_pairs(node.labels), node.bound) for node in self._open]

    def lowest_bound(self) -> float:
        return min((node.bound for node in self._open), default=math.inf)

    def _visit_all(self) -> Iterator[float]:
        """Yields the work of each step."""
        while self._open:
            self._nodes += 1
            children = yield from self._visit(self._open[-1])
            self._open[-1:] = children
            yield _WORK_OF_A_SETUP

    def _visit(self, node: _Node) -> Generator[float, None, list[_Node]]:
        choice = None if node.bound > self._cutoff else self._shared.binary.choice_at(node.labels)
        if choice is None:
            return []
        if choice.picks == 0:
            self._offer(choice.completed(node.labels, choice.free[:0]))
            return []
        widened = choice
        if node.warm_start is not None and len(choice.room) > 1:
            widened = choice.with_sum_of_sides(node.warm_start.side_weights)
        if widened.is_blocked() or sides_clash(choice) or (yield from self._list(node, widened)):
            return []
        relaxation = Relaxation(choice, node.labels, node.warm_start)
        bounding = Bounding(relaxation, lambda: self._cutoff + self._rounding)
        # The only open node sets the bound that is reported.
        yield from bounding.run(for_its_own_sake=len(self._open) == 1)
        node.bound = max(node.bound, bounding.bound - self._rounding)
        if node.bound > self._cutoff:
            return []
        self._offer(choice.completed(node.labels, relaxation.likeliest()))
        return self._children(node, choice, relaxation)

    def _list(self, node: _Node, choice: Choice) -> Generator[float, None, bool]:
        """Returns whether all of the node's points have been dealt with."""
        budget = self._listing_budget.budget(choice)
        if budget == 0:
            return False
        listing = Listing(choice)
        node.bound = max(node.bound, listing.bound - self._rounding)
        while budget > 0 and listing.state != Outcome.FINISHED:
            limit = self._cutoff + self._shared.binary.margin
            work = listing.advance(limit, float(min(budget, _WORK_OF_A_SLICE)))
            if listing.state == Outcome.FOUND:
                self._offer(choice.completed(node.labels, listing.chosen()))
                work += _WORK_OF_A_SETUP
            budget -= work
            yield work
        self._listing_budget.record(choice, listing.state == Outcome.FINISHED)
        return listing.state == Outcome.FINISHED

    def _children(self, node: _Node, choice: Choice, relaxation: Relaxation) -> list[_Node]:
        """Either a position is chosen, or none of those like it is."""
        orbits, position = self._shared.orbits, int(choice.free[relaxation.most_relaxed()])
        symmetries = orbits.stabilizer(node.labels, node.symmetries)
        without, with_it = node.labels.copy(), node.labels.copy()
        without[orbits.alike(position, node.labels, symmetries)] = 1 - choice.label
        with_it[position] = choice.label
        warm_start = relaxation.warm_start()
        return [_Node(labels, node.bound, warm_start, symmetries) for labels in (without, with_it)]

    def _offer(self, point: Labels) -> None:
        if self._shared.binary.is_wanted(point, self._cutoff):
            self._found = point


def takes(problem: OrderingProblem) -> bool:
    return problem.n <= MAX_POSITIONS and problem.rows.G.size <= MAX_ROW_ENTRIES


def warm_up() -> None:
    """Compiles every kernel."""
    binary, labels = small_example()
    choice = binary.choice_at(labels)
    assert choice is not None
    Listing(choice).advance(0.0, 1.0)
    sides_clash(choice)
    relaxation = Relaxation(choice, labels, None)
    for _ in Bounding(relaxation, lambda: math.inf).run(for_its_own_sake=True):
        pass
    Relaxation(choice, labels, relaxation.warm_start())


def _pairs(labels: Labels) -> tuple[tuple[int, int], ...]:
    return tuple(pair for pair in enumerate(labels.tolist()) if pair[1] != FREE)
