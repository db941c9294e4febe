"""Stage 2 over movers, and the limits on moves at which it takes over."""

from collections.abc import Callable
from functools import cache

import numpy as np

from ...constraints.move_limit import MoveLimit
from ...engine import Engines, Labels, Problem, Subtree
from ..depth_first import DepthFirst
from ..stack import Move, empty_stack
from .chains import MOVERS, NOT_YET_KNOWN, new_chains, walk
from .neighbourhood import Changes, Neighbourhood, margin_of, neighbourhood_of

MOST_ENTRIES = 5_000_000  # in a table of positions, or of labels, against either
# Logarithms of the number of points: those that are quickly listed, and a minute's worth.
FEW_POINTS, REACH = 21.0, 26.0
MOST_MOVES_OF_TWO_VALUES = 8  # with more, their own bounds do better by taking the limit as a row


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
    if engines.evidence is not None:
        return engines.without("the tree over movers")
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
    walk(near, new_chains(near), empty_stack(2, 0), 0.0)


class NearbyTraversal(DepthFirst):
    def __init__(self, problem: Problem, near: Neighbourhood) -> None:
        children = (near.moves + 1) * (len(near.spare) + 1)
        super().__init__(empty_stack(len(near.current), children), ceiling=1e300)
        self._near, self._chains = near, new_chains(near)
        # A change, plus this, is no more than the point's value.
        self._chains.value[0] = problem.value(near.current) - margin_of(near, problem.units)

    def _enter(self, subtree: Subtree) -> bool:
        near, chains, pairs = self._near, self._chains, dict(subtree.fixed)
        movers = [(i, label) for i, label in pairs.items() if label != near.current[i]]
        stuck = any(pairs.get(i) == near.current[i] for i in near.must_move.tolist())
        if stuck or len(pairs) < len(set(subtree.fixed)) or len(movers) > near.moves:
            return False
        chains.counts[:], chains.decided[:], chains.excess[:] = 0, 0, -near.spare
        chains.decided[list(pairs)], chains.first_open[0], chains.source[0] = 1, 0, NOT_YET_KNOWN
        self._set_path(movers)
        return True

    def _walk(self, cutoff: float) -> Move:
        return walk(self._near, self._chains, self._stack, cutoff)

    def _point(self, cutoff: float) -> Labels:
        labels, movers = self._near.current.copy(), self._chains.counts[MOVERS]
        labels[self._chains.mover[:movers]] = self._chains.label[:movers]
        return labels
