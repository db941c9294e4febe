"""Precedence rules and rows on pairs as kernels read them, and orders that keep the rules."""

import heapq
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....models.arrays import Array, Ints
from ...search.pair_rows import PairRows, pair_rows_of_table
from ..presolve.differences import differences_of, least_gap
from ..problem import OrderingProblem
from .data import Slots, rows_of

# Of every sixteen proposals, where there are rules or a limit on moves. An insertion costs several
# swaps. A return gives a position its current value back, which frees a move for another.
INSERTIONS, RETURNS = 1, 3


class Rules(NamedTuple):
    related_start: Ints  # where each position's part of `related` begins
    related: Ints  # the positions with which it has a precedence rule
    current: Ints  # the labels that a limit on moves keeps the point near; or empty
    insertions: int
    returns: int


def has_rules(problem: OrderingProblem) -> bool:
    rows = problem.rows
    return not rows.impossible and bool(
        rows.are_on_pairs or len(rows.precedences) or problem.move_limit is not None
    )


class Scheduler:
    """List scheduling within the precedence rules and the ranges. Threads share it."""

    def __init__(self, problem: OrderingProblem, slots: Slots) -> None:
        self._slots, edges = slots, problem.rows.precedences
        self._take(edges)
        self._by_deadline = self._scheduled(self._slots.last)
        if self._by_deadline is None:  # at odds with the ranges, the rules are only penalized
            self._take(edges := edges[:0])
        self._edges, self.rules, self.pairs = edges, _rules(problem, edges), _pair_table(problem)
        self.rows = rows_of(problem, _penalized_rows(problem, edges))

    def repaired(self, order: Ints) -> Ints:
        """The order, which is within the ranges, with each position delayed until its turn."""
        slot = np.argsort(order)
        if np.all(slot[self._edges[:, 0]] < slot[self._edges[:, 1]]):
            return order
        # A position is as urgent as the most urgent one that waits for it.
        assert self._by_deadline is not None
        urgency = slot.tolist()
        for position in self._by_deadline[::-1].tolist():
            urgency[position] = min([urgency[each] for each in (position, *self._later[position])])
        for priority in (slot, np.array(urgency)):
            if (scheduled := self._scheduled(priority)) is not None:
                return scheduled
        return self._by_deadline

    def _take(self, edges: Ints) -> None:
        n = len(self._slots.value)
        self._waits_for = np.bincount(edges[:, 1], minlength=n).tolist()
        self._later: list[list[int]] = [[] for _ in range(n)]
        for earlier, later in edges.tolist():
            self._later[earlier].append(later)

    def _scheduled(self, priority: Array) -> Ints | None:
        """Gives each slot to the first in priority of those that may have it, if that works out."""
        first, last, rank = self._slots.first.tolist(), self._slots.last.tolist(), priority.tolist()
        waits_for, order, ready = list(self._waits_for), list[int](), list[tuple[int, int]]()
        released = sorted((first[i], i) for i, count in enumerate(waits_for) if not count)
        for slot in range(len(first)):
            while released and released[0][0] <= slot:
                position = heapq.heappop(released)[1]
                heapq.heappush(ready, (rank[position], position))
            if not ready or last[ready[0][1]] < slot:
                return None
            order.append(heapq.heappop(ready)[1])
            for later in self._later[order[-1]]:
                waits_for[later] -= 1
                if not waits_for[later]:
                    heapq.heappush(released, (first[later], later))
        return np.array(order)


def _rules(problem: OrderingProblem, edges: Ints) -> Rules:
    both = np.vstack([edges, edges[:, ::-1]])
    start = np.concatenate([[0], np.cumsum(np.bincount(both[:, 0], minlength=problem.n))])
    current = np.zeros(0, np.int64) if problem.move_limit is None else problem.move_limit.current
    return Rules(start, both[np.argsort(both[:, 0]), 1], current, INSERTIONS, RETURNS)


def _pair_table(problem: OrderingProblem) -> PairRows:
    """Forbidden pairs are one more row."""
    holes, pairs = problem.rows.holes, problem.rows.pairs
    none = np.zeros(min(len(holes), 1), np.int64)
    least, most = np.concatenate([pairs.least, none]), np.concatenate([pairs.most, none])
    G = np.zeros((problem.n, len(problem.levels), len(least)), np.int32)
    G[pairs.position, pairs.label, pairs.row] = pairs.coefficient
    if len(holes):
        G[:, :, -1] = holes
    return pair_rows_of_table(G, least, most)


def _penalized_rows(problem: OrderingProblem, edges: Ints) -> NDArray[np.bool_]:
    """All but those that the order of the slots already keeps."""
    penalized = np.ones(len(problem.rows.lower), dtype=bool)
    if not len(edges):
        return penalized
    differences, kept = differences_of(problem.rows), set(map(tuple, edges.tolist()))
    certain = least_gap(problem.levels) if problem.label_counts.max() == 1 else 0.0
    pairs = zip(differences.earlier.tolist(), differences.later.tolist(), strict=True)
    implied = np.array([pair in kept for pair in pairs]) & (differences.sure <= certain)
    penalized[differences.row] = False
    penalized[differences.row[~implied]] = True
    return penalized
