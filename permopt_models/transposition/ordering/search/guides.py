"""What the rearranging search knows of precedence rules and pairs, and where it starts."""

import heapq
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....models.arrays import Array, Floats, Ints
from ..presolve.differences import differences_of, least_gap
from ..problem import OrderingProblem
from .landscape import Landscape, Rows, order_of
from .swap_chain import SwapChain


class Guides(NamedTuple):
    related_start: (
        Ints  # position i has a rule with `related[related_start[i] : related_start[i + 1]]`
    )
    related: Ints
    table: NDArray[np.int32]  # by position, label and row; holes are one more row
    least: Ints
    most: Ints
    home: Ints  # the labels that a limit on moves keeps the point near; or empty


class PairState(NamedTuple):
    slot: Ints  # by position
    activity: Ints
    weights: Floats


def needs_guides(problem: OrderingProblem) -> bool:
    rows = problem.rows
    return not rows.impossible and bool(
        rows.are_on_pairs or len(rows.precedences) or problem.move_limit is not None
    )


def new_pair_state(guides: Guides) -> PairState:
    rows = len(guides.least)
    return PairState(np.zeros(len(guides.table), np.int64), np.zeros(rows, np.int64), np.ones(rows))


class Scheduler:
    """Makes orders that keep the precedence rules and the ranges. Threads share it."""

    def __init__(self, problem: OrderingProblem, landscape: Landscape) -> None:
        self._slots, edges = landscape.slots, problem.rows.precedences
        self._take(edges)
        self._by_deadline = self._scheduled(self._slots.last)
        if self._by_deadline is None:  # rules and ranges are at odds, so the rules are only fined
            self._take(edges := edges[:0])
        self._edges, self.guides = edges, _guides(problem, edges)
        self.landscape = landscape._replace(rows=_fined_rows(problem, landscape.rows, edges))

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

    def random_order(self, chain: SwapChain) -> Ints:
        if len(self.guides.home):
            return chain.moved_into_ranges(order_of(self.guides.home))
        return chain.shuffled()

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


def _guides(problem: OrderingProblem, edges: Ints) -> Guides:
    n, rows, pairs = problem.n, problem.rows, problem.rows.pairs
    both = np.vstack([edges, edges[:, ::-1]])
    start = np.concatenate([[0], np.cumsum(np.bincount(both[:, 0], minlength=n))])
    none = np.zeros(min(len(rows.holes), 1), np.int64)
    least, most = np.concatenate([pairs.least, none]), np.concatenate([pairs.most, none])
    table = np.zeros((n, len(problem.levels), len(least)), np.int32)
    table[pairs.position, pairs.label, pairs.row] = pairs.coefficient
    if len(rows.holes):
        table[:, :, -1] = rows.holes
    home = np.zeros(0, np.int64) if problem.move_limit is None else problem.move_limit.current
    return Guides(start, both[np.argsort(both[:, 0]), 1], table, least, most, home)


def _fined_rows(problem: OrderingProblem, rows: Rows, edges: Ints) -> Rows:
    """Without those that the order of the slots already keeps."""
    if not len(edges):
        return rows
    differences, kept = differences_of(problem.rows), set(map(tuple, edges.tolist()))
    certain = least_gap(problem.levels) if problem.label_counts.max() == 1 else 0.0
    pairs = zip(differences.earlier.tolist(), differences.later.tolist(), strict=True)
    implied = np.array([pair in kept for pair in pairs]) & (differences.sure <= certain)
    fined = np.ones(len(rows.lower), dtype=bool)
    fined[differences.row] = False
    fined[differences.row[~implied]] = True
    return Rows(
        np.ascontiguousarray(rows.coefficients[:, fined]), rows.lower[fined], rows.upper[fined]
    )
