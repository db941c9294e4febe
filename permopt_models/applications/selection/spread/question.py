"""Is there a choice with every pair farther apart than a given gap? Two models that ask it."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse

from ....models.arrays import Array, Ints
from ....models.model import Model
from ....models.rows import Constraint
from .choices import Choices

BLOCK = 700  # items that are compared with each other at once
MOST_COVERED_ITEMS, MOST_CROWDS = 1_500, 3_000
# To pose a dense model, as measured at 5,000 items. A sparse entry costs so many times more.
SECONDS_PER_ENTRY, DENSE_SHARE = 2e-7, 10


class Question:
    def __init__(self, choices: Choices, gap: float) -> None:
        self.choices, self.gap = choices, gap
        self.wanted = choices.limits.k - len(choices.included)
        free = choices.free
        clear = np.all(choices.gaps[np.ix_(choices.included, free)] > gap, axis=0)
        self.items = free[clear] if choices.spread(choices.included) > gap else free[:0]
        self._far = choices.gaps > gap
        np.fill_diagonal(self._far, False)
        self._keep(self.items)
        while self.has_enough_items and (needless := self._needless()).any():
            self.items = self.items[~needless]
            self._keep(np.flatnonzero(~needless))

    @property
    def seconds_to_pose(self) -> float:
        entries = (self._far.size - np.count_nonzero(self._far)) / 2
        return SECONDS_PER_ENTRY * min(self._far.size, DENSE_SHARE * entries)

    @property
    def has_enough_items(self) -> bool:
        return len(self.items) >= self.wanted

    def chosen(self, x: Array) -> Ints:
        return np.concatenate([self.choices.included, self.items[np.flatnonzero(x)]])

    def counting_model(self) -> Model:
        """It counts the pairs that are too near, so the answer is yes if its minimum is 0."""
        near = np.triu(~self._far, 1)
        is_sparse = len(near) > BLOCK and DENSE_SHARE * np.count_nonzero(near) < near.size
        return self._model(sparse.csr_array(near) if is_sparse else near, [])

    def crowd_model(self) -> Model | None:
        """It takes at most one from each crowd of items near each other, so any solution is a yes.

        Among points its linear relaxation is tight. None if it takes too many crowds, or too long.
        """
        few = len(self.items) <= MOST_COVERED_ITEMS
        if not few or (crowds := _crowds(~self._far, self.choices.in_time)) is None:
            return None
        return self._model(None, [Constraint(crowds, ub=1)] * bool(len(crowds)))

    def _model(self, Q: Any, rows: list[Constraint]) -> Model:
        rows += self.choices.limits.rows_for(self.items, self.choices.included)
        return Model(np.arange(len(self.items)) < self.wanted, Q, constraints=rows)

    def _keep(self, kept: Ints) -> None:
        if len(kept) < len(self._far):
            self._far = self._far[kept].take(kept, axis=1)

    def _needless(self) -> Array:
        """Items with too few far ones, and those for which one of their kind and no dearer can
        always stand in."""
        items, limits, counts = self.items, self.choices.limits, np.count_nonzero(self._far, axis=1)
        needless = counts < self.wanted - 1
        # Only a near item can stand in, so each is compared with those around the same landmark.
        landmarks = items[:: max(1, BLOCK // 2)] if len(items) > BLOCK else items[:1]
        order = np.argsort(self.choices.gaps[landmarks][:, items].argmin(axis=0), kind="stable")
        for block in np.array_split(order, -(-len(order) // BLOCK)):
            if not self.choices.in_time():
                return np.zeros(len(items), bool)
            far = self._far[block]
            far = far[:, ~far.all(axis=0)].astype(np.float32)  # the rest tell none apart
            costs, kinds = limits.costs[items[block]], limits.kind_of[items[block]]
            covered = far @ far.T == far.sum(axis=1, keepdims=True)
            covered &= (costs <= costs[:, None]) & (kinds == kinds[:, None])
            # Of two that can stand in for each other, the first stays.
            needless[block] |= np.any(covered & ~np.triu(covered.T), axis=1)
        return np.asarray(needless)


def _crowds(near: Array, in_time: Callable[[], bool]) -> Array | None:
    """Sets of items that are all near each other, such that each near pair is in one."""
    near = near & ~np.eye(len(near), dtype=bool)
    uncovered = near.copy()
    crowds: list[Array] = []
    while uncovered.any():
        if len(crowds) == MOST_CROWDS or not in_time():
            return None
        members = [int(uncovered.sum(axis=1).argmax())]
        others, gain = near[members[0]].copy(), uncovered[members[0]].astype(np.int64)
        while (left := np.flatnonzero(others)).size:
            merit = gain[left] * len(near) + near[np.ix_(left, left)].sum(axis=1)
            members.append(int(left[merit.argmax()]))
            others &= near[members[-1]]
            gain += uncovered[members[-1]]
        uncovered[np.ix_(members, members)] = False
        crowds.append(np.isin(np.arange(len(near)), members))
    return np.array(crowds, dtype=np.int64)
