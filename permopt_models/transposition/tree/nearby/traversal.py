"""Drives the search over movers, and turns its stack into subtrees."""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from ...constraints.move_limit import MoveLimit
from ...engine import Engines, Labels, Outcome, Problem, Step, Subtree
from .chains import BASE, DEPTH, NODES, STAYING, THE_FORCED, UNVISITED, follow, move, new_chains
from .neighbourhood import Changes, Neighbourhood, margin_of, neighbourhood_of

WORK_PER_EFFORT = 1e8
MOST_ENTRIES = 5_000_000  # in a table of positions, or of labels, against either
# Logarithms of the number of points: those that are quickly listed, and a minute's worth.
FEW_POINTS, REACH = 21.0, 26.0
MOST_MOVES_OF_TWO_VALUES = 8
LISTED_DEPTHS = 2  # what is open further down is given as its ancestor


def with_nearby_engines(
    engines: Engines, problem: Problem, move_limit: MoveLimit, changes: Callable[[], Changes]
) -> Engines:
    """Adds the bound from the limit on moves, and takes over stage 2 where that limit is tight."""
    n, counts = len(move_limit.current), problem.label_counts
    if max(n, len(counts)) ** 2 > MOST_ENTRIES:
        return engines
    near = cache(lambda: neighbourhood_of(changes(), move_limit, counts))

    def root_bound(seconds: float) -> float:
        if seconds < 1e-7 * n * len(counts) and not near.cache_info().currsize:
            return engines.root_bound(seconds)
        gains = near().best_scores[move_limit.moves] - margin_of(near(), problem.units)
        return max(
            engines.root_bound(seconds / 2), problem.value(move_limit.current) + float(gains)
        )

    log_points = move_limit.log_points(counts)
    # The bounds for two values take this limit as a row, and gain more from a loose one.
    is_tight = 4 * move_limit.moves <= n and (
        len(counts) > 2 or move_limit.moves <= MOST_MOVES_OF_TWO_VALUES
    )
    if not (is_tight or (2 * move_limit.moves <= n and log_points <= FEW_POINTS)):
        return engines._replace(root_bound=root_bound)
    return engines._replace(
        traversal=lambda: NearbyTraversal(problem, near()),
        root_bound=root_bound,
        warm_ups=(*engines.warm_ups, warm_up),
        difficulty=log_points / REACH,
    )


def warm_up() -> None:
    square = np.zeros((1, 2, 2))
    no_rows = np.zeros(2), np.zeros((2, 0)), np.zeros((2, 2, 0)), np.zeros((0, 2))
    changes = Changes(np.zeros((2, 2)), square, square, square, 1.0, *no_rows)
    near = neighbourhood_of(changes, MoveLimit(np.arange(2), 2), np.ones(2, np.int64))
    move(near, new_chains(near), 0, 0, 1)
    follow(near, new_chains(near), 0.0, 0.0)


class NearbyTraversal:
    def __init__(self, problem: Problem, near: Neighbourhood) -> None:
        self._near, self._chains = near, new_chains(near)
        # A change, plus this, is no more than the point's value.
        self._base = problem.value(near.current) - margin_of(near, problem.units)
        self._subtree, self._finished = Subtree(), True

    def start(self, subtree: Subtree) -> None:
        near, chains, pairs = self._near, self._chains, dict(subtree.fixed)
        movers = [(i, label) for i, label in pairs.items() if label != near.current[i]]
        stuck = any(pairs.get(i) == near.current[i] for i in near.must_move.tolist())
        clash = len(pairs) < len(set(subtree.fixed))
        self._subtree, self._finished = subtree, clash or stuck or len(movers) > near.moves
        if self._finished:
            return
        chains.decided.fill(0)
        chains.decided[list(pairs)], chains.excess[:], chains.first_open[0] = 1, -near.spare, 0
        for depth, (i, label) in enumerate(movers):
            move(near, chains, depth, i, label)
        chains.counts[[DEPTH, BASE, UNVISITED, STAYING]] = len(movers), len(movers), 1, 0
        self._finished = bool(chains.value[len(movers)] == math.inf)

    def advance(self, cutoff: float, effort: float) -> Step:
        if self._finished:
            return Step(0, None, True)
        limit = min(float(cutoff) - self._base, 1e300)  # finite, so that infinity is over it
        outcome = follow(self._near, self._chains, limit, max(1.0, effort * WORK_PER_EFFORT))
        self._finished = outcome == Outcome.FINISHED
        found = self._point() if outcome == Outcome.FOUND else None
        return Step(int(self._chains.counts[NODES]), found, self._finished)

    def remaining(self) -> list[Subtree]:
        if self._finished:
            return []
        chains, current = self._chains, self._near.current
        depth, base, unvisited, staying = chains.counts[[DEPTH, BASE, UNVISITED, STAYING]].tolist()
        path, bound, subtrees = self._subtree.fixed, self._subtree.bound, list[Subtree]()
        for d in range(base, depth + 1):
            if d == base + LISTED_DEPTHS or (d == depth and unvisited):
                return [*subtrees, Subtree(path, bound)]
            stays = chains.staying[chains.first_staying[d] : staying]
            if d < depth and not (d + 1 == depth and unvisited):
                stays = stays[: chains.first_staying[d + 1] - chains.first_staying[d]]
            path += tuple(zip(stays.tolist(), current[stays].tolist(), strict=True))
            bound = max(bound, self._base + chains.bound[d])
            if chains.option[d] < 0:
                return [*subtrees, Subtree(path, bound)]
            i = int(chains.mover[d])
            subtrees += [Subtree((*path, (i, label)), bound) for label in self._labels_left(d)]
            if chains.source[d] != THE_FORCED:
                subtrees.append(Subtree((*path, (i, int(current[i]))), bound))
            path += ((i, int(chains.label[d])),)
        return subtrees

    def lowest_bound(self) -> float:
        if self._finished:
            return math.inf
        depth, base, unvisited = self._chains.counts[[DEPTH, BASE, UNVISITED]].tolist()
        own = -math.inf if depth == base and unvisited else self._base + self._chains.bound[base]
        return float(max(self._subtree.bound, own))

    def _labels_left(self, d: int) -> list[int]:
        near, chains = self._near, self._chains
        labels = np.arange(chains.option[d], len(near.spare))
        if d + 1 == near.moves and not near.has_spare:
            labels = np.unique(near.current[chains.mover[chains.option[d] : d]])
        return list(labels[np.isfinite(near.changes.own[chains.mover[d], labels])].tolist())

    def _point(self) -> Labels:
        labels, depth = self._near.current.copy(), self._chains.counts[DEPTH]
        labels[self._chains.mover[:depth]] = self._chains.label[:depth]
        return labels
