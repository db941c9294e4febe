"""The open nodes of a `Bounder`: the lowest bound goes first, for as long as memory allows."""

import heapq
import itertools
import math
from collections.abc import Iterator
from dataclasses import replace
from typing import TypeVar

from ...models.certificate_format import BY_POSITION, LEAF
from ..engine import Evidence, Step, Subtree
from .bounder import Bounder, Goal, Node
from .evidence import steps_of, write
from .forecast import Forecast
from .warm_starts import WarmStarts

T = TypeVar("T")

EFFORT_OF_A_NODE = 1.7e-5  # the tree's own part
# Past these, the children of a node are gone through depth first. They keep a checkpoint quick to
# write, and a thread's memory small.
MOST_QUEUED, MOST_QUEUED_BYTES = 1500, 80_000_000
DEEPEST_LISTED = 90  # the rest of a dive is given as its ancestor: its pairs grow as the square


class BestFirst:
    def __init__(
        self, bounder: Bounder, warm_starts: WarmStarts, evidence: Evidence | None = None
    ) -> None:
        """All traversals with one kind of bound share their `warm_starts`."""
        self._bounder, self._warm_starts, self._evidence = bounder, warm_starts, evidence
        self._most_warm = min(MOST_QUEUED, 2 + MOST_QUEUED_BYTES // (1 + bounder.bytes_per_node))
        self._most_queued = 0 if bounder.dives else self._most_warm
        self._tickets = itertools.count(0, -1)  # of equal bounds, the newest goes first
        self.start(Subtree())

    def start(self, subtree: Subtree) -> None:
        self._goal, self.forecast = Goal(), Forecast()
        self._queue: list[tuple[float, int, Node]] = []
        self._stack = [Node(subtree)]
        self._visited = self._stack[-1]  # a copy of the last, which the bounder may change
        self._visits = self._visit_all()

    def advance(self, cutoff: float, effort: float) -> Step:
        goal = self._goal
        goal.cutoff, goal.found, goal.nodes = cutoff, None, 0
        goal.effort_left = effort = max(effort, 1e-12)
        for spent in self._visits:
            goal.effort_left -= spent
            self.forecast.effort += spent
            if goal.effort_left <= 0 or goal.found is not None:
                break
        return Step(goal.nodes, goal.found, not self._stack, effort - goal.effort_left)

    def remaining(self) -> list[Subtree]:
        if not self._stack:
            return []
        stack, visited = self._stack, self._visited
        # A certificate has one record for each split, so no node may be split again.
        deepest = stack[0].depth + DEEPEST_LISTED if self._evidence is None else math.inf
        nodes = [node for *_, node in self._queue] + [n for n in stack if n.depth <= deepest]
        for node in nodes:
            if node.start is not None:
                size = self._bounder.bytes_per_node
                self._warm_starts.leave(node.subtree.path, node.start, self._goal.cutoff, size)
        if deep := [node.subtree for node in stack if node.depth > deepest]:
            fixed = _shared([each.fixed for each in deep])
            ranges = _shared([each.ranges for each in deep])
            last = [Subtree(fixed, min(node.bound for node in stack), ranges)]
            return [node.subtree for node in nodes] + last
        pieces = [visited.subtree] if visited.walker is None else visited.walker.remaining()
        last = [piece.narrowed(bound=visited.bound) for piece in pieces]
        return [node.subtree for node in nodes[:-1]] + last

    def lowest_bound(self) -> float:
        if not self._stack:
            return math.inf
        own, walker = self._visited.bound, self._visited.walker
        own = own if walker is None else max(own, walker.lowest_bound())
        queued = [bound for bound, *_ in self._queue[:1]]
        return min([own, *queued, *(node.bound for node in self._stack[:-1])])

    @property
    def open_nodes(self) -> int:
        return len(self._queue) + len(self._stack)

    def _visit_all(self) -> Iterator[float]:
        """Yields the effort of each step."""
        goal, stack = self._goal, self._stack
        stack[0].start = self._warm_starts.nearest(stack[0].subtree.path, goal.cutoff)
        while stack:
            node = self._visited = replace(stack[-1])
            goal.nodes, goal.is_alone, children = goal.nodes + 1, self.open_nodes == 1, []
            visit = self._bounder.visit(node, goal)
            try:
                while not goal.cuts(node.bound):
                    yield next(visit) / self._bounder.work_per_effort
            except StopIteration as end:
                children = end.value
            self._record(node, children)
            stack[-1:] = [child for child in children if not goal.cuts(child.bound)]
            self._choose_next()
            is_diving = len(self._queue) >= self._most_queued - 1
            self.forecast.count_node(self.lowest_bound, is_diving)
            yield EFFORT_OF_A_NODE

    def _record(self, node: Node, children: list[Node]) -> None:
        if self._evidence is not None and node.evidence is not None:
            split = (BY_POSITION, children[0].subtree.fixed[-1][0]) if children else (LEAF, 0)
            write(self._evidence, node.evidence, steps_of(node.subtree.fixed), *split)

    def _choose_next(self) -> None:
        """Without a cutoff the dive goes on, since it is the quickest way to a point."""
        stack, queue, cutoff = self._stack, self._queue, self._goal.cutoff
        while stack and len(queue) < self._most_queued and cutoff < math.inf:
            heapq.heappush(queue, (stack[0].bound, next(self._tickets), stack.pop(0)))
        if queue and queue[0][0] > cutoff:
            queue.clear()
        if queue and not stack:
            stack.append(heapq.heappop(queue)[-1])
        if len(stack) > self._most_warm:  # a long dive forgets its early warm starts
            stack[-self._most_warm].start = None
        if stack:
            self._visited = stack[-1]


def _shared(paths: list[tuple[T, ...]]) -> tuple[T, ...]:
    """Their common beginning."""
    alike = itertools.takewhile(lambda steps: len(set(steps)) == 1, zip(*paths, strict=False))
    return tuple(steps[0] for steps in alike)
