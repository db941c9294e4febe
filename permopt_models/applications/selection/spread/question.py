"""Is there a choice with every pair farther apart than a given gap? Two models that ask it."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from ....models.arrays import Array, Ints
from ....models.model import Model
from ....models.rows import Constraint
from .choices import Choices

BLOCK = 700  # items that are compared with each other at once
MOST_COVERED_ITEMS, MOST_CROWDS = 1_500, 3_000


class Question:
    def __init__(self, choices: Choices, gap: float) -> None:
        self.choices, self.gap = choices, gap
        self.wanted = choices.k - len(choices.included)
        free = choices.free
        clear = np.all(choices.gaps[np.ix_(choices.included, free)] > gap, axis=0)
        self.items = free[clear] if choices.spread(choices.included) > gap else free[:0]
        while self.has_enough_items and (needless := self._needless()).any():
            self.items = self.items[~needless]

    @property
    def has_enough_items(self) -> bool:
        return len(self.items) >= self.wanted

    def chosen(self, x: Array) -> Ints:
        return np.concatenate([self.choices.included, self.items[np.flatnonzero(x)]])

    def counting_model(self) -> Model:
        """It counts the pairs that are too near, so the answer is yes if its minimum is 0."""
        return self._model(np.triu(self._near, 1), [])

    def crowd_model(self, in_time: Callable[[], bool]) -> Model | None:
        """It takes at most one from each crowd of items near each other, so any solution is a yes.

        Among points its linear relaxation is tight. None if it takes too many crowds, or too long.
        """
        crowds = _crowds(self._near, in_time) if len(self.items) <= MOST_COVERED_ITEMS else None
        return (
            None
            if crowds is None
            else self._model(None, [Constraint(crowds, ub=1)] * bool(len(crowds)))
        )

    @cached_property
    def _near(self) -> Array:
        return np.asarray(self.choices.gaps[np.ix_(self.items, self.items)] <= self.gap)

    def _model(self, Q: Array | None, rows: list[Constraint]) -> Model:
        choices = self.choices
        if choices.costs.any():
            rows.append(choices.budget.row_for(self.items, choices.included))
        return Model(np.arange(len(self.items)) < self.wanted, Q, constraints=rows)

    def _needless(self) -> Array:
        """Items with too few far ones, and those for which one no dearer can always stand in."""
        gaps = self.choices.gaps[np.ix_(self.items, self.items)]
        far, costs = (gaps > self.gap).astype(np.float32), self.choices.costs[self.items]
        counts = far.sum(axis=1)
        needless = counts < self.wanted - 1
        # Only a near item can stand in, so each is compared with those around the same landmark.
        landmarks = gaps[:: max(1, BLOCK // 2)] if len(gaps) > BLOCK else gaps[:1]
        order = np.argsort(landmarks.argmin(axis=0), kind="stable")
        for block in np.array_split(order, -(-len(order) // BLOCK)):
            covered = (far[block] @ far[block].T == counts[block, None]) & (
                costs[block] <= costs[block, None]
            )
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
