"""Lists a node's points if that is quick, and else gives it the semidefinite bound."""

import math
from collections.abc import Generator, Iterator
from typing import NamedTuple

from ....models.arrays import Ints
from ...engine import Subtree
from ...ordering.problem import OrderingProblem
from ...tree.bounder import Goal
from ...tree.stack import Move
from ..bounder import Partial, SubsetBounder
from ..choice import BinaryProblem, Choice, small_example
from ..clash import clashing_weights
from .bounding import Bounding
from .listing import Listing
from .listing_budget import ListingBudget
from .orbits import Orbits
from .relaxation import BYTES_PER_POSITION, Relaxation, WarmStart

# Beyond these, setting up a node outlasts a time limit, and each thread needs over 300 MB.
MAX_POSITIONS, MAX_ROW_ENTRIES = 2500, 500_000
# What Python takes for a node, and how soon a listing sees a new cutoff.
_WORK_OF_A_SETUP, _WORK_OF_A_SLICE = 35_000, 1_000_000


class Start(NamedTuple):
    relaxation: WarmStart | None = None
    symmetries: Ints | None = None  # those that kept the ancestor


class SemidefiniteBounder(SubsetBounder):
    dives = True

    def __init__(self, binary: BinaryProblem, orbits: Orbits, listing_effort: float = 1.0) -> None:
        super().__init__(binary)
        self._orbits, self.bytes_per_node = orbits, BYTES_PER_POSITION * binary.problem.n
        self._listing_budget = ListingBudget(binary.problem.n, listing_effort)
        self._branches: list[Subtree] = []

    def tighten(self, node: Partial, goal: Goal) -> Iterator[float]:
        (inherited, symmetries), rounding = node.start or Start(), self._binary.rounding
        choice = self._binary.choice_at(node.labels)
        weights = None if inherited is None else inherited.side_weights
        yield _WORK_OF_A_SETUP
        summed = (
            choice if weights is None or len(weights) < 2 else choice.with_sum_of_sides(weights)
        )
        clashes = clashing_weights(choice, weights) is not None
        if clashes or (yield from self._list(node, goal, summed)):
            node.raise_bound(math.inf)
            return
        relaxation = Relaxation(choice, node.labels, inherited)
        bounding = Bounding(relaxation, lambda: goal.cutoff + rounding)
        yield from bounding.run(for_its_own_sake=goal.is_alone)
        node.raise_bound(bounding.bound - rounding)
        if goal.cuts(node.bound):
            return
        self._offer(choice.completed(node.labels, relaxation.likeliest()), goal)
        # Either a position is chosen, or none of those like it is.
        position = int(choice.free[relaxation.most_relaxed()])
        symmetries = self._orbits.stabilizer(node.labels, symmetries)
        alike = self._orbits.alike(position, node.labels, symmetries).tolist()
        without = tuple((each, 1 - choice.label) for each in alike)
        self._branches = [Subtree(((position, choice.label),)), Subtree(without)]
        node.start = Start(relaxation.warm_start(), symmetries)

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
    return problem.n <= MAX_POSITIONS and problem.rows.G.size <= MAX_ROW_ENTRIES


def warm_up() -> None:
    """Compiles every kernel."""
    binary, labels = small_example()
    choice = binary.choice_at(labels)
    Listing(choice).advance(0.0, 1.0)
    clashing_weights(choice)
    relaxation = Relaxation(choice, labels, None)
    for _ in Bounding(relaxation, lambda: math.inf).run(for_its_own_sake=True):
        pass
    Relaxation(choice, labels, relaxation.warm_start())
