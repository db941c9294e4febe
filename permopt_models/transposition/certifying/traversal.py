"""Drives a certifying walk, hands its records to the writer, and turns its stack into subtrees."""

import math
from typing import Protocol

import numpy as np

from ...models.arrays import Array
from ...models.certificate_format import BY_LABEL, BY_POSITION
from ..engine import Labels, Outcome, Problem, Step, Subtree
from .log import NUMBERS, WORDS, Log, empty_log
from .stack import BASE, DEPTH, FREE, NODES, UNVISITED, WORK, Stack, empty_stack

WORK_PER_EFFORT, WORK_OF_A_POINT = 1e9, 30_000


class Sink(Protocol):
    def add_records(self, words: Array, numbers: Array) -> None: ...


class Nowhere:
    """For warm-ups."""

    def add_records(self, words: Array, numbers: Array) -> None:
        pass


class Walk(Protocol):
    """One thread's state for one form of problem."""

    def return_to_root(self) -> None: ...

    def run(self, stack: Stack, log: Log, cutoff: float, work: float) -> int:
        """Returns an `Outcome`. At FOUND the deepest node has one point, which may be wanted."""


class ByLabel(tuple[int, int]):
    """A pair from a split by label. A subtree must remember that, as it is part of its name."""

    __slots__ = ()


class Certifying:
    """Takes the whole problem, or a subtree that a traversal of this class left."""

    def __init__(self, problem: Problem, n: int, walk: Walk, sink: Sink) -> None:
        self._problem, self._walk, self._sink = problem, walk, sink
        self._stack, self._log = empty_stack(n, len(problem.label_counts)), empty_log()
        self._subtree, self._finished = Subtree(), True

    def start(self, subtree: Subtree) -> None:
        stack, base = self._stack, len(subtree.fixed)
        self._subtree, self._finished = subtree, False
        self._walk.return_to_root()
        for depth, pair in enumerate(subtree.fixed):
            stack.steps[depth] = BY_LABEL if isinstance(pair, ByLabel) else BY_POSITION, *pair
        stack.labels.fill(FREE)
        stack.left.fill(0)
        stack.counts[[DEPTH, BASE, UNVISITED]] = 0, base, 1
        stack.bound[base] = subtree.bound

    def advance(self, cutoff: float, effort: float) -> Step:
        stack, log, found = self._stack, self._log, None
        work = max(1.0, effort * WORK_PER_EFFORT)
        stack.counts[[NODES, WORK]] = 0
        while not self._finished and found is None and stack.counts[WORK] < work:
            log.used.fill(0)
            outcome = self._walk.run(stack, log, cutoff, work)
            self._sink.add_records(log.words[: log.used[WORDS]], log.numbers[: log.used[NUMBERS]])
            self._finished = outcome == Outcome.FINISHED
            found = self._point_under(cutoff) if outcome == Outcome.FOUND else None
        return Step(int(stack.counts[NODES]), found, self._finished)

    def remaining(self) -> list[Subtree]:
        if self._finished:
            return []
        stack, (depth, base, unvisited) = self._stack, self._stack.counts[: UNVISITED + 1].tolist()
        if unvisited:  # a walk pauses only after a visit, so it has not begun
            return [self._subtree]
        subtrees, path = [], self._subtree.fixed
        for level in range(base, depth + 1):
            split, *taken = stack.steps[level].tolist()
            pair = ByLabel if split == BY_LABEL else tuple
            columns = stack.child_position, stack.child_label, stack.child_bound
            children = zip(*(c[level, : stack.left[level]].tolist() for c in columns), strict=True)
            subtrees += [Subtree((*path, pair((i, k))), bound) for i, k, bound in children]
            path = (*path, pair(taken))
        return subtrees

    def lowest_bound(self) -> float:
        stack = self._stack
        if self._finished or stack.counts[UNVISITED]:
            return math.inf if self._finished else self._subtree.bound
        levels = np.flatnonzero(stack.left[: stack.counts[DEPTH] + 1])
        return float(stack.child_bound[levels, stack.left[levels] - 1].min(initial=math.inf))

    def _point_under(self, cutoff: float) -> Labels | None:
        labels, counts = self._stack.labels, self._problem.label_counts
        room = counts - np.bincount(labels[labels != FREE], minlength=len(counts))
        point = np.where(labels == FREE, room.argmax(), labels)
        self._stack.counts[WORK] += WORK_OF_A_POINT
        return point if self._problem.value(point) <= cutoff else None
