"""Bounds a node by a flow, with the rows weighted into the vertices' own costs."""

import math
from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from ....models.arrays import Floats
from ....models.limits import EPSILON
from ...engine import FREE, Subtree
from ...numerics.flows import Graph, space_for
from ...tree.bounder import Goal, Node
from ..bounder import Partial, SubsetBounder
from ..choice import BinaryProblem, small_example
from ..clash import rules_out
from .graph import graph_of, is_its_own_complement, strengths
from .relaxation import Relaxation
from .sets import complete, distances

_MOST_REWEIGHINGS = 4  # each takes new flows, and the children go on from the best weights
_COMPLETION_PER_ARC = 10  # limits the work of making a point from a set of the wrong size
# By the distance from the nearest decision: near one, another adds little flow.
_WORTH_OF_A_DISTANCE = np.arange(9) ** 0.25
_WORK_OF_A_CALL = 30_000  # a cost, not a choice: in the units that effort is counted in


class Start(NamedTuple):
    relaxation: Relaxation
    weights: Floats  # of the sides
    rounding: float  # of the relaxation's bound

    @property
    def bound(self) -> float:
        return self.relaxation.bound - self.rounding


class CutBounder(SubsetBounder):
    def __init__(self, binary: BinaryProblem, graph: Graph) -> None:
        super().__init__(binary)
        self._graph, problem = graph, binary.problem
        self.bytes_per_node = 8 * (len(graph.head) + 3 * problem.n)
        self._ones, self._space = int(problem.label_counts[1]), space_for(graph)
        self._strengths, self._is_mirrored = strengths(graph), is_its_own_complement(problem, graph)
        sides = binary.sides
        self._room = binary.room - problem.levels[0] * sides.sum(axis=1)
        self._side_sizes = np.abs(sides).sum(axis=1) + np.abs(self._room)
        self._side_spreads = sides.var(axis=1) + 1e-12 * self._side_sizes**2 + 1e-100

    def tighten(self, node: Partial, goal: Goal) -> Iterator[float]:
        if len(self._room) and rules_out(self._binary.sides, self._room, node.labels, self._ones):
            node.raise_bound(math.inf)
            return
        weights = np.zeros(len(self._room)) if node.start is None else node.start.weights
        node.start = yield from self._relaxed(node, goal, weights)
        if len(weights):
            yield from self._reweigh(node, goal)
        if not goal.cuts(node.bound):
            yield self._offer_nearest(node, goal)
            node.start.relaxation.settle(self._space, goal.cutoff + node.start.rounding)

    def branches(self, node: Partial) -> list[Subtree]:
        """A vertex that is fractional, well connected, and far from those decided."""
        decided = np.array([position for position, _ in node.node.subtree.fixed], np.int64)
        distances(self._graph, decided, self._space)
        y = node.start.relaxation.fractional_choice()
        score = self._strengths * _WORTH_OF_A_DISTANCE.take(self._space.height, mode="clip")
        score *= 0.01 + ((y > 0) & (y < 1))
        v = int(np.where(node.labels == FREE, score, -1).argmax())
        likelier = int(y[v] >= 0.5)
        labels = [1] if self._is_mirrored and not len(decided) else [likelier, 1 - likelier]
        return [Subtree(((v, label),)) for label in labels]

    def _relaxed(self, node: Partial, goal: Goal, weights: Floats) -> Generator[float, None, Start]:
        graph, rounding = self._graph, self._binary.rounding
        if weights.any():
            own, constant = weights @ self._binary.sides, float(weights @ self._room)
            graph = graph._replace(own=graph.own + own, constant=graph.constant - constant)
            rounding += 8 * (len(own) + len(weights)) * EPSILON * float(weights @ self._side_sizes)
        earlier = None if node.start is None else node.start.relaxation
        start = Start(Relaxation(graph, node.labels, self._ones, earlier), weights, rounding)
        for work in start.relaxation.solve(self._space, goal.cutoff + rounding):
            if math.isfinite(start.bound):
                node.raise_bound(start.bound)
            yield work
        return start

    def _reweigh(self, node: Partial, goal: Goal) -> Iterator[float]:
        """Subgradient steps, each long enough to cut the node if the bound rose evenly."""
        length = 1.5
        for _ in range(_MOST_REWEIGHINGS):
            relaxation, weights, _ = best = node.start
            excess = self._binary.sides @ relaxation.fractional_choice() - self._room
            direction = np.where((weights > 0) | (excess > 0), excess / self._side_spreads, 0)
            slope, missing = float(direction @ excess), goal.cutoff - best.bound
            if goal.cuts(node.bound) or not slope > 1e-6 or not math.isfinite(missing):
                return
            trial = np.maximum(0, weights + length * missing / slope * direction)
            start = yield from self._relaxed(node, goal, trial)
            if start.bound > best.bound:
                node.start = start
            else:
                length /= 4

    def _offer_nearest(self, node: Partial, goal: Goal) -> float:
        graph, relaxation = self._graph, node.start.relaxation
        nearest = min(relaxation.small, relaxation.large, key=lambda s: abs(s.size - self._ones))
        missing = self._ones - nearest.size
        work = abs(missing) * len(node.labels)
        if work > _COMPLETION_PER_ARC * len(graph.head):
            return _WORK_OF_A_CALL
        inside = nearest.inside.copy()
        value = complete(graph, node.labels, inside, missing, self._space.excess)
        if value <= goal.cutoff + self._binary.rounding:
            self._offer(inside, goal)
        return float(_WORK_OF_A_CALL + work + 4 * len(graph.head))


def warm_up() -> None:
    binary, labels = small_example()
    bounder, node = (
        CutBounder(binary, graph_of(binary.problem)),
        Partial(Node(Subtree()), labels, None),
    )
    for _ in bounder.tighten(node, Goal()):
        pass
    bounder.branches(node)
