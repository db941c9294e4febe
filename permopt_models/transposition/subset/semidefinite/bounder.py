"""Lists a node's points if that is quick, and else gives it the semidefinite bound."""

import math
from collections.abc import Callable, Generator, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ....models.arrays import Ints
from ...engine import FREE, Subtree
from ...lifting.binaries import gains_from_relaxing
from ...numerics.semidefinite.bounding import Bounding
from ...numerics.semidefinite.relaxation import BYTES_PER_VECTOR, WarmStart
from ...ordering.problem import OrderingProblem
from ...tree.bounder import Goal
from ...tree.stack import Move
from ..bounder import Partial, SubsetBounder
from ..choice import BinaryProblem, Choice, small_example
from ..clash import clashing_weights
from .elimination import Elimination, elimination_for
from .lifting import SubsetLifting
from .listing import Listing
from .listing_budget import ListingBudget
from .orbits import Orbits

# Beyond these, setting up a node outlasts a time limit, and each thread needs over 300 MB.
MAX_POSITIONS, MAX_ROW_ENTRIES = 2500, 500_000
# What Python takes for a node, and how soon a listing sees a new cutoff.
_WORK_OF_A_SETUP, _WORK_OF_A_SLICE = 35_000, 1_000_000
_SHARE_FOR_ANOTHER_LOOK = 0.2


class Start(NamedTuple):
    relaxation: WarmStart | None = None
    symmetries: Ints | None = None  # those that kept the ancestor


class SemidefiniteBounder(SubsetBounder):
    dives = True

    def __init__(
        self, binary: BinaryProblem, lifting: Callable[[], SubsetLifting], orbits: Orbits,
        listing_effort: float = 1.0,
    ) -> None:  # fmt: skip
        super().__init__(binary)
        self._lifting, self._orbits = lifting, orbits
        self.bytes_per_node = BYTES_PER_VECTOR * binary.problem.n
        self._listing_budget = ListingBudget(binary.problem.n, listing_effort)
        self._branches: list[Subtree] = []

    @cached_property
    def _elimination(self) -> Elimination | None:
        return elimination_for(self._binary, self._lifting())

    def tighten(self, node: Partial, goal: Goal) -> Iterator[float]:
        self._branches = []
        while not (self._branches or goal.cuts(node.bound)) and self._binary.has_choice(
            node.labels
        ):
            if (yield from self._is_done_without_relaxing(node, goal)):
                node.raise_bound(math.inf)
            else:
                yield from self._relax(node, goal)

    def _is_done_without_relaxing(self, node: Partial, goal: Goal) -> Generator[float, None, bool]:
        if self._binary.sides.size > 2 * MAX_ROW_ENTRIES:  # these steps take the rows as dense
            return False
        choice, inherited = self._binary.choice_at(node.labels), (node.start or Start()).relaxation
        weights = None
        if inherited is not None and len(choice.room) > 1:
            weights = self._lifting().side_weights(inherited.prices)
        yield _WORK_OF_A_SETUP
        summed = choice if weights is None else choice.with_sum_of_sides(weights)
        clashes = clashing_weights(choice, weights) is not None
        return clashes or (yield from self._list(node, goal, summed))

    def _relax(self, node: Partial, goal: Goal) -> Iterator[float]:
        """Leaves no branches if it settles so many labels that the node is worth another look."""
        lifting, (inherited, symmetries) = self._lifting(), node.start or Start()
        if (fixed := lifting.propagate(node.labels)) is None:
            node.raise_bound(math.inf)
            return
        if not self._binary.has_choice(node.labels):
            return
        if FREE not in fixed:
            yield from self._fill(node, goal)
            return
        if self._elimination is not None and np.all(node.labels[lifting.fillers] == FREE):
            best, free = (yield from self._elimination.best(fixed)), np.flatnonzero(fixed == FREE)
            self._offer(lifting.nearest_point(node.labels, free, 2 * best[free] - 1), goal)
            node.raise_bound(math.inf)
            return
        relaxation = lifting.binaries.relaxation(fixed, inherited)
        bounding = Bounding(relaxation, lambda: goal.cutoff + lifting.rounding)
        yield from bounding.run(for_its_own_sake=goal.is_alone)
        node.raise_bound(bounding.bound - lifting.rounding)
        if goal.cuts(node.bound):
            return
        free = relaxation.program.names[:-1]
        signs = relaxation.iterate.V[: len(free), 0]
        self._offer(lifting.nearest_point(node.labels, free, signs), goal)
        yield _WORK_OF_A_SETUP
        settled, labels = yield from bounding.settled_signs()
        node.raise_bound(bounding.bound - lifting.rounding)
        node.labels[free[settled]] = labels
        position = int(free[gains_from_relaxing(relaxation).argmax()])
        if len(settled) < _SHARE_FOR_ANOTHER_LOOK * len(free) and node.labels[position] == FREE:
            symmetries = self._branch(node, position, symmetries)
        node.start = Start(relaxation.warm_start(), symmetries)

    def _branch(self, node: Partial, position: int, symmetries: Ints | None) -> Ints:
        """Either the position gets the rarer label, or none of those like it does."""
        is_free, ones = node.labels == FREE, self._binary.problem.label_counts[1]
        rarer = int(2 * (ones - np.count_nonzero(node.labels == 1)) <= np.count_nonzero(is_free))
        symmetries = self._orbits.stabilizer(node.labels, symmetries)
        alike = self._orbits.alike(position, node.labels, symmetries).tolist()
        without = tuple((each, 1 - rarer) for each in alike)
        self._branches = [Subtree(((position, rarer),)), Subtree(without)]
        return symmetries

    def _fill(self, node: Partial, goal: Goal) -> Iterator[float]:
        """Only fillers are free, so all points of the node are equally good."""
        problem, free = self._binary.problem, np.flatnonzero(node.labels == FREE)
        point = self._lifting().nearest_point(node.labels, free, np.zeros(len(free)))
        self._offer(point, goal)
        yield _WORK_OF_A_SETUP
        node.raise_bound(
            problem.value(point) - self._binary.margin if problem.every_point else math.inf
        )
        self._branches = [Subtree(((int(free[0]), label),)) for label in (1, 0)]

    def branches(self, node: Partial) -> list[Subtree]:
        return self._branches

    def _list(self, node: Partial, goal: Goal, choice: Choice) -> Generator[float, None, bool]:
        """Returns whether all of the node's points have been dealt with."""
        budget = self._listing_budget.budget(choice)
        if budget == 0:
            return False
        listing = Listing(choice)
        node.raise_bound(listing.bound - self._binary.rounding)
        while budget > 0:
            limit = goal.cutoff + self._binary.margin
            work = listing.advance(limit, float(min(budget, _WORK_OF_A_SLICE)))
            if listing.state == Move.FOUND:
                self._offer(choice.completed(node.labels, listing.chosen()), goal)
                work += 2 * _WORK_OF_A_SETUP
            budget = 0 if listing.state == Move.FINISHED else budget - work
            yield work
        self._listing_budget.record(choice, listing.state == Move.FINISHED)
        return listing.state == Move.FINISHED


def takes(problem: OrderingProblem) -> bool:
    fits = problem.n <= MAX_POSITIONS and problem.rows.entries <= 10 * MAX_ROW_ENTRIES
    return fits and problem.rows.matrix.nnz <= MAX_ROW_ENTRIES


def warm_up() -> None:
    """Compiles the kernels that only subsets need."""
    binary, labels = small_example()
    choice = binary.choice_at(labels)
    Listing(choice).advance(0.0, 1.0)
    clashing_weights(choice)
