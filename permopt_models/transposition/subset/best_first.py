"""A traversal for bounds that are cheap at each node: the node of the lowest bound goes first."""

import heapq
import itertools
import math
from collections.abc import Generator, Iterator
from typing import Any, NamedTuple, TypeAlias

from ..engine import Labels, Step, Subtree
from .choice import WORK_PER_EFFORT, BinaryProblem
from .forecast import Forecast
from .visit import Bounder, Decisions, Goal, Node

_WORK_OF_A_NODE = 25_000
# Past these, the children of a node are gone through depth first.
_MOST_QUEUED, _MOST_QUEUED_NUMBERS = 1500, 10_000_000
_DEEPEST_LISTED = 90  # the rest of a dive is given as its common ancestor


class _Open(NamedTuple):
    bound: float
    ticket: int  # of equal bounds, the newest goes first
    decisions: Decisions
    parent_labels: Labels | None = None
    start: Any = None


# Open nodes by their decisions, each with a cutoff under which its labels hold.
HandedOn: TypeAlias = dict[Decisions, tuple[float, _Open]]


class BestFirst:
    def __init__(self, binary: BinaryProblem, bounder: Bounder, handed_on: HandedOn) -> None:
        """Through `handed_on`, a subtree that moves to another thread starts warm."""
        self._binary, self._bounder, self._handed_on = binary, bounder, handed_on
        self._most_queued = min(_MOST_QUEUED, 2 + _MOST_QUEUED_NUMBERS // bounder.numbers_per_node)
        self._tickets = itertools.count(0, -1)
        self.start(Subtree())

    def start(self, subtree: Subtree) -> None:
        self._goal, self._forecast = Goal(self._binary), Forecast()
        self._queue: list[_Open] = []
        self._stack = [_Open(subtree.bound, 0, subtree.fixed)]  # the last is being visited
        self._visits = self._visit_all()

    def advance(self, cutoff: float, effort: float) -> Step:
        self._goal.cutoff, self._goal.found, nodes = cutoff, None, self._forecast.nodes
        budget = effort * WORK_PER_EFFORT
        for work in self._visits:
            budget -= work
            self._forecast.effort += work / WORK_PER_EFFORT
            if budget <= 0 or self._goal.found is not None:
                break
        return Step(self._forecast.nodes - nodes, self._goal.found, not self._stack)

    def remaining(self) -> list[Subtree]:
        nodes, deep = self._queue + self._stack[:_DEEPEST_LISTED], self._stack[_DEEPEST_LISTED:]
        if len(self._handed_on) > 3 * self._most_queued:
            self._handed_on.clear()
        self._handed_on.update({node.decisions: (self._goal.cutoff, node) for node in nodes})
        if deep:
            nodes.append(_Open(min(deep).bound, 0, deep[0].decisions[:-1]))
        return [Subtree(node.decisions, node.bound) for node in nodes]

    def lowest_bound(self) -> float:
        return min((node.bound for node in self._queue[:1] + self._stack), default=math.inf)

    @property
    def open_nodes(self) -> int:
        return len(self._queue) + len(self._stack)

    def expected_effort(self, cutoff: float) -> float | None:
        """For the whole subtree; None while it is too early to say."""
        return self._forecast.total_effort(cutoff)

    def _visit_all(self) -> Iterator[float]:
        while self._stack:
            node = self._opened(self._stack[-1])
            self._stack[-1:] = [] if node is None else (yield from self._visit(node))
            self._choose_next()
            self._forecast.count_node(self.lowest_bound, len(self._queue) >= self._most_queued - 1)
            yield _WORK_OF_A_NODE

    def _opened(self, waiting: _Open) -> Node | None:
        cutoff, earlier = self._handed_on.pop(waiting.decisions, (-math.inf, waiting))
        if waiting.bound > self._goal.cutoff:
            return None
        _, _, decisions, labels, start = earlier if self._goal.cutoff <= cutoff else waiting
        if labels is None:
            labels = self._binary.labels_with(decisions)
        else:
            labels = labels.copy()
            labels[decisions[-1][0]] = decisions[-1][1]
        return None if labels is None else Node(decisions, labels, waiting.bound, start)

    def _visit(self, node: Node) -> Generator[float, None, list[_Open]]:
        branches: list[tuple[int, int]] = []
        if self._binary.has_choice(node.labels):
            for work in self._bounder.tighten(node, self._goal):
                if node.bound > self._stack[-1].bound:
                    self._stack[-1] = self._stack[-1]._replace(bound=node.bound)
                yield work
        if self._goal.cuts(node):
            return []
        if self._binary.has_choice(node.labels):
            branches = self._bounder.branches(node)
        elif (point := self._binary.only_point(node.labels)) is not None:
            self._goal.offer(point)
        return [
            _Open(node.bound, next(self._tickets), (*node.decisions, pair), node.labels, node.start)
            for pair in reversed(branches)
        ]

    def _choose_next(self) -> None:
        """Without a cutoff the dive goes on, since it is the quickest way to a point."""
        stack, queue, cutoff = self._stack, self._queue, self._goal.cutoff
        while stack and len(queue) < self._most_queued and cutoff < math.inf:
            heapq.heappush(queue, stack.pop(0))
        if queue and queue[0].bound > cutoff:
            queue.clear()
        if queue and not stack:
            stack.append(heapq.heappop(queue))
        if len(stack) > self._most_queued:  # a long dive forgets its early warm starts
            stack[-self._most_queued] = _Open(*stack[-self._most_queued][:3])
