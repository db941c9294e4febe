"""A model as it was meant: in integers, so that the oracle needs no tolerance.

Both kinds share one form. A point gives each position a *label*: the index of a distinct value,
a site, or a group of twin sites. The objective is minimized.
"""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from permopt_models.models.arrays import Array, Ints


class Row(NamedTuple):
    g: Ints  # one coefficient for each position of an ordering; items by sites of an assignment
    lb: float = -math.inf
    ub: float = math.inf


class MoveLimits(NamedTuple):
    current: Ints
    at_least: int | None = None
    at_most: int | None = None


@dataclass
class Case:
    room: Ints  # how many positions may carry each label
    flow: Ints  # of an ordering, Q
    distance: Ints
    linear: Ints  # shaped like a row
    levels: Ints | None = None  # the distinct values of an ordering
    rows: list[Row] = field(default_factory=list)
    moves: list[MoveLimits] = field(default_factory=list)
    forbidden: list[tuple[int, int]] = field(default_factory=list)
    fixed: dict[int, int] = field(default_factory=dict)
    # The last digits are noise. In any other case, a difference of 1 matters to the user.
    noisy: bool = False
    planted: Ints | None = None  # a point that is best by construction

    @property
    def n(self) -> int:
        return len(self.flow)

    @property
    def has_groups(self) -> bool:
        """Whether a label stands for several twin sites."""
        return self.levels is None and self.room.max() > 1

    @property
    def log_points(self) -> float:
        repeats = [*self.room.tolist(), int(self.room.sum()) - self.n]
        return math.lgamma(self.room.sum() + 1) - sum(math.lgamma(count + 1) for count in repeats)

    def by_label(self, g: Ints) -> Ints:
        """What each position adds to a linear function, with each label."""
        return g if self.levels is None else g[:, None] * self.levels

    def activity(self, g: Ints, labels: Ints) -> int:
        return int(self.by_label(g)[np.arange(self.n), labels].sum())

    def value(self, labels: Ints) -> int:
        products = self.flow * self.distance[labels[:, None], labels]
        return int(products.sum()) + self.activity(self.linear, labels)

    def allowed(self) -> Array:
        allowed = np.ones((self.n, len(self.room)), dtype=bool)
        for position, label in self.fixed.items():
            allowed[position] = np.arange(len(self.room)) == label
        for position, label in self.forbidden:
            allowed[position, label] = False
        return allowed

    def tabulated_rows(self) -> list[Row]:
        """All rows, as positions by labels."""
        rows = [Row(self.by_label(g), lb, ub) for g, lb, ub in self.rows]
        for current, at_least, at_most in self.moves:
            moved = (current[:, None] != np.arange(len(self.room))).astype(np.int64)
            rows.append(Row(moved, at_least or 0, self.n if at_most is None else at_most))
        return rows

    def is_feasible(self, labels: Ints) -> bool:
        pairs = np.arange(self.n), labels
        return bool(
            np.all(np.bincount(labels, minlength=len(self.room)) <= self.room)
            and self.allowed()[pairs].all()
            and all(lb <= int(table[pairs].sum()) <= ub for table, lb, ub in self.tabulated_rows())
        )
