"""Bounds a node by a tangent, settles what that allows, and moves to a smaller core as it can."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ....models.arrays import Floats, Ints
from ...engine import FREE, Labels, Subtree
from ...numerics.convex_shift import verified
from ...tree.bounder import Goal, Node
from ..bounder import Partial, SubsetBounder
from ..choice import BinaryProblem, small_example
from ..clash import rules_out
from ..linear_bound import settle
from .branching import stiffest
from .core import Core
from .descent import descend, steps_per_slice, work_of_steps
from .tangent import point_at, tangent
from .tuning import tuned_shift, work_of_tuning
from .whole import WholeCore

# Fewer are branched through sooner, and tuning more takes seconds.
_FEWEST_TUNED, _MOST_TUNED = 5, 800
# Shares of a core's positions still free, at which it is worth a smaller copy or a new shift.
_SHRINK_AT, _TUNE_AT = 0.5, 0.7
_WORK_FOR_TUNING = 0.2  # as a share of that on tangents
_WORK_OF_A_CALL = 70_000  # a cost, not a choice: in the units that effort is counted in


class Start(NamedTuple):
    core: Core
    positions: Ints  # those of the core
    y: Floats
    weights: Floats  # of the sides
    tuned_at: float  # how many positions there were when the shift was last tuned


class ConvexBounder(SubsetBounder):
    def __init__(self, binary: BinaryProblem, whole: WholeCore) -> None:
        super().__init__(binary)
        self._whole, self.bytes_per_node = whole, 8 * binary.problem.n
        self._credit = 0.0  # work that may go to tuning

    def tighten(self, node: Partial, goal: Goal) -> Iterator[float]:
        if node.start is None:
            core = yield from self._whole.wait()
            positions, weights = np.arange(len(node.labels)), np.zeros(len(core.room))
            node.start = Start(core, positions, core.center(), weights, math.inf)
        has_waited = False
        while True:
            cutoff = goal.cutoff
            yield from self._bound(node, goal)
            if goal.cuts(node.bound) or not self._binary.has_choice(node.labels):
                return
            if goal.cutoff - node.bound < (cutoff - node.bound) / 2:
                continue
            free = int(np.count_nonzero(node.labels == FREE))
            if free < _SHRINK_AT * len(node.start.y):
                yield _shrink(node)
            if not self._tuning_is_due(node.start, free):
                return
            if node.start.tuned_at == math.inf and not has_waited:
                # Work that is booked in advance lets the search find a cutoff that settles more.
                has_waited = True
                yield from [work_of_tuning(free) / 40] * 10
            else:
                yield _shrink(node)
                yield from self._tune(node, goal)

    def branches(self, node: Partial) -> list[Subtree]:
        core, positions, y, weights, _ = node.start
        place = stiffest(core, node.labels[positions], y, weights)
        position, label = int(positions[place]), int(y[place] >= 0.5)
        return [Subtree(((position, each),)) for each in (label, 1 - label)]

    def _bound(self, node: Partial, goal: Goal) -> Iterator[float]:
        core, positions, y, weights, tuned_at = node.start
        labels, point = node.labels[positions], point_at(y, weights)
        steps_left, rounding = 300 + 6 * len(y), self._binary.rounding
        while steps_left > 0:
            most = min(steps_left, steps_per_slice(core))
            steps, is_enough = descend(core, labels, point, goal.cutoff + 2 * rounding, most)
            bound, price = tangent(core, labels, point)
            node.raise_bound(bound - rounding)
            steps_left = 0 if is_enough or goal.cuts(node.bound) else steps_left - steps
            if not steps_left and not goal.cuts(node.bound):
                self._offer_nearest(node, labels, point.y, goal)
            work = _WORK_OF_A_CALL + work_of_steps(core, steps)
            self._credit += _WORK_FOR_TUNING * work
            yield work
        may_be_infeasible = len(weights) and (not is_enough or goal.cutoff == math.inf)
        if may_be_infeasible and rules_out(core.sides, core.room, labels, core.ones):
            node.raise_bound(math.inf)
        if not goal.cuts(node.bound):
            settle(point.slopes, labels, price, goal.cutoff + rounding - bound)
            node.labels[positions] = labels
            node.start = Start(core, positions, point.y, point.weights, tuned_at)

    def _offer_nearest(self, node: Partial, labels: Labels, y: Floats, goal: Goal) -> None:
        core, u = node.start.core, np.zeros(len(y))
        u[np.where(labels == FREE, y, 3 * labels - 1).argsort()[len(y) - core.ones :]] = 1
        if core.value(u) <= goal.cutoff + self._binary.rounding:
            point = node.labels.copy()
            point[node.start.positions] = u
            self._offer(point, goal)

    def _tuning_is_due(self, start: Start, free: int) -> bool:
        if not _FEWEST_TUNED <= free <= min(_MOST_TUNED, _TUNE_AT * start.tuned_at):
            return False
        return start.tuned_at == math.inf or self._credit >= work_of_tuning(free)

    def _tune(self, node: Partial, goal: Goal) -> Iterator[float]:
        core, m = node.start.core, len(node.start.y)
        self._credit = max(0.0, self._credit - work_of_tuning(m))
        proposed = yield from tuned_shift(core, node.start.weights, goal.cutoff)
        if (shift := (yield from verified(core.Q, proposed))) is not None:
            core = core.with_shift(shift)
        node.start = node.start._replace(core=core, tuned_at=m)


def _shrink(node: Partial) -> float:
    start = node.start
    core, kept = start.core.restricted(node.labels[start.positions])
    node.start = start._replace(core=core, positions=start.positions[kept], y=start.y[kept])
    return float(2 * _WORK_OF_A_CALL + len(start.y) ** 2 + 8 * len(kept) ** 2)


def warm_up() -> None:
    binary, labels = small_example()
    bounder, node = ConvexBounder(binary, WholeCore(binary)), Partial(Node(Subtree()), labels, None)
    for _ in bounder.tighten(node, Goal()):
        pass
    core = node.start.core
    stiffest(core, labels, core.center(), node.start.weights)
