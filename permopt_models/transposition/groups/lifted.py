"""Gives groups the semidefinite bound."""

from functools import cache, partial

import numpy as np

from ...models.arrays import Floats, Ints, Matrix
from ...models.limits import EPSILON
from ..assignment.problem import AssignmentProblem
from ..engine import Engines, Labels, Pairs, Subtree
from ..lifting import engines as lifted
from ..lifting.binaries import Binaries
from ..lifting.bounder import root_bound
from ..lifting.cells import Cells
from ..lifting.corners import Corners
from ..lifting.placing import Placing
from .grouping import Grouping
from .symmetry import first_equal_groups

# The logarithm of the number of different groupings that a minute usually gets through, by likings.
REACH_OF_CORNERS = 75.0
SECONDS_PER_PAIR = 2e-6  # of members: in less time, their root comes to no bound


class GroupPlacing(Placing):
    """Needs a grouping without spare seats."""

    def __init__(self, problem: AssignmentProblem, grouping: Grouping) -> None:
        size = np.abs(grouping.flows).sum() * np.abs(grouping.between).max()
        rounding = problem.margin + 4 * grouping.members * EPSILON * float(size)
        super().__init__(problem, grouping.sizes, grouping.allowed, rounding)
        self._grouping, self._constant = grouping, problem.whole.constant
        self.real_positions = grouping.real_members
        self._first_equal = cache(partial(first_equal_groups, grouping))

    def own_rows(self) -> tuple[Matrix, Floats, Floats]:
        grouping = self._grouping
        return grouping.G.reshape(self.allowed.size, -1).T, grouping.lower, grouping.upper

    def classes_in(self, subtree: Subtree) -> dict[int, int] | None:
        seated, group_of = self._grouping.seated(subtree), self._grouping.group_of_seat
        return None if seated is None else {i: int(group_of[seat]) for i, seat in seated.items()}

    def pairs_for(self, subtree: Subtree, position: int, classes: list[int]) -> list[Pairs]:
        """Of empty groups that are equal, the first stands for all."""
        grouping, equal = self._grouping, self._first_equal().tolist()
        seats, stands_for = grouping.free_seats(subtree), dict[int, int]()
        kept = [
            group
            for group in sorted(classes)
            if len(seats[group]) < self.sizes[group]
            or stands_for.setdefault(equal[group], group) == group
        ]
        return [(grouping.pair(position, seats[g][0]),) for g in classes if g in kept and seats[g]]

    def labels_of(self, subtree: Subtree, class_of: Ints) -> Labels:
        return self._grouping.labels_of(class_of, self._grouping.seated(subtree) or {})

    def cells(self) -> Cells:
        grouping = self._grouping
        Q = sum(map(np.kron, grouping.flows, grouping.between), np.zeros(1)) / 2
        binaries = Binaries(Q, grouping.cost.ravel(), self._constant, self.rows)
        return Cells(binaries, self.allowed.size)

    def corners(self) -> Corners:
        """Only if `sharing_weight` is one."""
        grouping, flows = self._grouping, self._grouping.flows[0]
        weight = sharing_weight(grouping)
        assert weight is not None
        constant = self._constant + grouping.apart * float(flows.sum()) / 2
        return Corners(self, weight * flows, grouping.cost, constant)


def sharing_weight(grouping: Grouping) -> float | None:
    """If sharing a group is all that matters, and matters alike in each."""
    if grouping.weights is None:
        return None
    weights = np.unique(grouping.weights[grouping.sizes > 1])
    return float(weights[0]) if len(weights) == 1 else None


def with_lifted_groups(
    engines: Engines, problem: AssignmentProblem, grouping: Grouping, log_groupings: float
) -> Engines:
    placing = GroupPlacing(problem, grouping)
    if sharing_weight(grouping) is None:
        fits = grouping.allowed.size <= lifted.MOST_CELLS
        return lifted.with_lifted_bound(engines, placing, placing.cells) if fits else engines
    corners, own = cache(placing.corners), engines.root_bound

    def with_root(seconds: float) -> float:
        bound = own(seconds)
        if seconds < SECONDS_PER_PAIR * grouping.members**2:
            return bound
        return max(bound, root_bound(placing, corners(), seconds / 2))

    engines = lifted.with_lifted_bound(engines, placing, corners, is_favoured=True)
    difficulty = min(engines.difficulty, log_groupings / REACH_OF_CORNERS)
    return engines._replace(root_bound=with_root, difficulty=difficulty)
