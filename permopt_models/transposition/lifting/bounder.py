"""Branch and bound over a placing, with the semidefinite bound of its lifting at each node."""

import math
import time
from typing import NamedTuple

import numpy as np

from ...models.arrays import Ints
from ..engine import FREE, Subtree
from ..numerics.semidefinite.bounding import WORK_PER_EFFORT, Bounding
from ..numerics.semidefinite.relaxation import WarmStart
from ..tree.bounder import Bounder, Goal, Node, Visit
from .cells import Lifting
from .placing import Placing

_WORK_OF_A_SETUP = 500_000


class _Start(NamedTuple):
    cells: Ints  # what follows from an ancestor's pairs, under the cutoff
    relaxation: WarmStart | None = None


class PlacingBounder(Bounder):
    dives, work_per_effort = True, WORK_PER_EFFORT

    def __init__(self, placing: Placing, lifting: Lifting) -> None:
        self._placing, self._lifting = placing, lifting
        self.bytes_per_node = lifting.bytes_per_node
        self._rounding = placing.rounding + lifting.rounding

    def visit(self, node: Node, goal: Goal) -> Visit:
        placing = self._placing
        known, inherited = node.start or _Start(np.where(placing.allowed, FREE, 0))
        if (cells := cells_at(placing, placing.classes_in(node.subtree), known)) is None:
            return []
        is_open = ~(cells[: placing.real_positions] == 1).any(axis=1)
        if not is_open.any():
            self._offer(node, cells, goal)
            return []
        relaxation = self._lifting.relaxation(cells, inherited)
        yield _WORK_OF_A_SETUP + 30 * relaxation.size**2
        bounding = Bounding(relaxation, lambda: goal.cutoff + self._rounding)
        yield from bounding.run(for_its_own_sake=goal.is_alone)
        worth, shares = self._lifting.advice(relaxation, cells)
        if relaxation.program.floor is None and not goal.cuts(bounding.bound - self._rounding):
            vectors, values = yield from bounding.settled_signs()
            cells.flat[relaxation.program.names[vectors]] = values
        node.raise_bound(bounding.bound - self._rounding)
        if goal.cuts(node.bound):
            return []
        candidates = np.flatnonzero(is_open)
        position = int(candidates[worth[candidates].argmax()])
        classes = [each for each in shares[position].argsort().tolist() if cells[position, each]]
        node.start = _Start(cells, relaxation.warm_start())
        return [node.child(pairs) for pairs in placing.pairs_for(node.subtree, position, classes)]

    def _offer(self, node: Node, cells: Ints, goal: Goal) -> None:
        placing = self._placing
        class_of = cells[: placing.real_positions].argmax(axis=1)
        room = placing.sizes - np.bincount(class_of, minlength=len(placing.sizes))
        class_of = np.append(class_of, np.arange(len(room)).repeat(room))
        point = placing.labels_of(node.subtree, class_of)
        if placing.problem.value(point) <= goal.cutoff:
            goal.found = point


def cells_at(placing: Placing, classes: dict[int, int] | None, known: Ints) -> Ints | None:
    """With all that the rows force. None if the classes cannot be given."""
    if classes is None:
        return None
    cells, given = known.copy(), (list(classes), list(classes.values()))
    if not cells[given].all():
        return None
    cells[given] = 1
    return cells if placing.rows.propagate(cells.ravel()) else None


def root_bound(placing: Placing, lifting: Lifting, seconds: float) -> float:
    """Climbs for half of the time at most, and gives up when all of it is gone."""
    began, known = time.perf_counter(), np.where(placing.allowed, FREE, 0)
    cells = cells_at(placing, placing.classes_in(Subtree()), known)
    if cells is None or not np.any(cells == FREE):
        return -math.inf
    bounding = Bounding(lifting.relaxation(cells, None), lambda: math.inf)
    for steps, share in (
        (bounding.climb(for_its_own_sake=True), 0.5),
        (bounding.bound_anyway(softenings=6), 1),
    ):
        for _ in steps:
            if time.perf_counter() > began + share * seconds:
                break
    return bounding.bound - placing.rounding - lifting.rounding
