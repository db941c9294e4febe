"""Depth first over the choices between two values, by the semidefinite bound with triangles."""

import math
from collections.abc import Generator, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....models.arrays import Array, Floats
from ....models.certificate_format import BY_POSITION, LEAF, Rule
from ...engine import Labels, Step, Subtree
from ...ordering.problem import OrderingProblem
from ...subset.choice import FREE, WORK_PER_EFFORT, BinaryProblem, Choice
from ...subset.semidefinite.bounding import Bounding
from ...subset.semidefinite.relaxation import WarmStart
from ..traversal import Sink
from .rows import PlainRows
from .triangle_bound import CertifyingRelaxation, Multipliers

WORK_OF_A_NODE, FEWEST_TO_RELAX = 400_000, 3


class _Node(NamedTuple):
    subtree: Subtree
    warm_start: WarmStart | None = None


class TwoValues:
    def __init__(
        self, problem: OrderingProblem, allowed: NDArray[np.bool_], rows: PlainRows, sink: Sink
    ) -> None:
        own = replace(problem.rows, G=rows.G, lower=rows.lower, upper=rows.upper)
        self._binary = BinaryProblem(replace(problem, rows=own))
        self._problem, self._allowed, self._rows, self._sink = problem, allowed, rows, sink
        self._open: list[_Node] = []  # the last is being visited
        self._visits: Iterator[float] = iter(())
        self._cutoff, self._nodes = math.inf, 0
        self._found: Labels | None = None

    def start(self, subtree: Subtree) -> None:
        self._open, self._visits = [_Node(subtree)], self._visit_all()

    def advance(self, cutoff: float, effort: float) -> Step:
        self._cutoff, self._nodes, self._found = cutoff, 0, None
        budget = effort * WORK_PER_EFFORT
        for work in self._visits:
            budget -= work
            if budget <= 0 or self._found is not None:
                break
        return Step(self._nodes, self._found, not self._open)

    def remaining(self) -> list[Subtree]:
        return [node.subtree for node in self._open]

    def lowest_bound(self) -> float:
        return min((node.subtree.bound for node in self._open), default=math.inf)

    def _visit_all(self) -> Iterator[float]:
        """Yields the work of each step."""
        while self._open:
            self._nodes += 1
            self._open[-1:] = yield from self._visit(self._open[-1])
            yield WORK_OF_A_NODE

    def _visit(self, node: _Node) -> Generator[float, None, list[_Node]]:
        labels, rounding = np.full(self._problem.n, FREE), self._binary.rounding
        for position, label in node.subtree.fixed:
            labels[position] = label
        choice = self._binary.choice_at(labels)
        if choice is None or node.subtree.bound > self._cutoff:
            return []
        if choice.picks == 0:
            self._offer(choice.completed(labels, choice.free[:0]))
            return []
        if (weights := _clashing(choice, node.warm_start)) is not None:
            self._record(node, Rule.CLASH, None, self._prices(weights))
            return []
        forced = choice.free[~self._allowed[choice.free].all(axis=1)]
        if len(forced) or len(choice.free) < FEWEST_TO_RELAX:
            return self._split_blindly(node, int(np.append(forced, choice.free)[0]))
        relaxation = CertifyingRelaxation(choice, labels, node.warm_start)
        bounding = Bounding(relaxation, lambda: self._cutoff + rounding)
        yield from bounding.run(for_its_own_sake=len(self._open) == 1)
        self._offer(choice.completed(labels, relaxation.likeliest()))
        slot = relaxation.most_relaxed()
        position = int(choice.free[slot])
        if (evidence := relaxation.tangent(choice)) is None:
            return self._split_blindly(node, position)
        multipliers, tangent = evidence
        self._record_triangles(node, position, choice, multipliers, tangent.point)
        bounds = {
            1 - choice.label: tangent.least(choice.picks, slot),
            choice.label: tangent.least(choice.picks - 1, slot) + tangent.slopes[slot],
        }
        warm_start = relaxation.warm_start()
        children = [_child(node, position, k, bound - rounding) for k, bound in bounds.items()]
        return [_Node(each, warm_start) for each in children if each.bound <= self._cutoff]

    def _split_blindly(self, node: _Node, position: int) -> list[_Node]:
        self._record(node, Rule.NONE, position, np.zeros(0))
        labels = np.flatnonzero(self._allowed[position]).tolist()
        return [_Node(_child(node, position, k, -math.inf), node.warm_start) for k in labels]

    def _offer(self, point: Labels) -> None:
        if self._problem.value(point) <= self._cutoff:
            self._found = point

    def _record_triangles(
        self, node: _Node, position: int, choice: Choice, found: Multipliers, point: Floats
    ) -> None:
        """The checker's signs are those of label 1, and its matrix still has Q's diagonal."""
        direction, scale = 2 * choice.label - 1, abs(float(self._problem.units.scale))
        signs = found.signs * np.where(found.corners == len(choice.free), direction, 1)
        squares = found.squares + self._binary.Q.diagonal()[choice.free] / 4
        parts = [self._prices(found.sides), direction * point * self._rows.value_unit]
        numbers = np.concatenate([*parts, squares * scale, found.weights * scale])
        self._record(node, Rule.TRIANGLES, position, numbers, 2 * found.corners + (signs < 0))

    def _prices(self, weights: Floats) -> Floats:
        """From those of the finite upper sides, and then of the lower ones."""
        rows = self._rows
        by_side = np.zeros((2, len(rows.G)))
        by_side[np.isfinite([rows.upper, rows.lower])] = weights
        return np.asarray((by_side[0] - by_side[1]) * rows.price_unit)

    def _record(
        self, node: _Node, rule: Rule, position: int | None, numbers: Floats,
        corners: Array | None = None,
    ) -> None:  # fmt: skip
        path, words = node.subtree.fixed, [] if corners is None else corners.ravel().tolist()
        split = (LEAF, 0) if position is None else (BY_POSITION, position)
        steps = [word for pair in path for word in (BY_POSITION, *pair)]
        head = [0, len(path), rule, *split, len(words), len(numbers)]
        self._sink.add_records(np.array([*head, *steps, *words]), numbers)


def _child(node: _Node, position: int, label: int, bound: float) -> Subtree:
    fixed, inherited = node.subtree
    return Subtree((*fixed, (position, label)), float(bound) if bound > inherited else inherited)


def _clashing(choice: Choice, parent: WarmStart | None) -> Floats | None:
    """Weights on the sides that no choice can meet: on one alone, or those of the parent."""
    if not len(choice.room):
        return None
    widened = choice if parent is None else choice.with_sum_of_sides(parent.side_weights)
    excess = np.sort(widened.sides)[:, : choice.picks].sum(axis=1) - widened.room
    side = int((excess > 0).argmax())
    if not excess[side] > 0:
        return None
    if parent is not None and side == len(choice.room):
        return parent.side_weights
    return np.asarray(np.arange(len(choice.room)) == side, dtype=np.float64)
