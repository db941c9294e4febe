"""Groupings for the search: a point lists the group of each member."""

import math

import numpy as np

from ....models.arrays import Ints
from ....models.limits import EPSILON
from ...engine import Labels, Subtree
from ...search.context import NANOSECOND, Context, Point
from ...search.pair_rows import PairRows, pair_penalties, pair_rows_of_table, recount
from ...search.penalties import all_hold
from ..grouping import Grouping
from .table import GroupData, table_at

# Whoever takes a point checks it on the whole model. That gets a small part of the time.
WORK_BETWEEN_REPORTS = 60  # for each pair of members
ROUNDING = 4096 * EPSILON  # of a sum of many increments, relative to the largest gain


def rows_of(grouping: Grouping) -> PairRows:
    G, lower, upper = grouping.G, grouping.lower, grouping.upper
    if (forbidden := ~grouping.allowed).any():  # one more row, on how many are in use
        G, lower, upper = np.dstack([G, forbidden]), np.append(lower, 0), np.append(upper, 0)
    return pair_rows_of_table(G, lower, upper)


class GroupContext(Context):
    def __init__(
        self, grouping: Grouping, data: GroupData, rows: PairRows, rng: np.random.Generator
    ) -> None:
        gain = table_at(data, rng.permutation(grouping.group_of_seat))[0].gain
        super().__init__(grouping.members, ROUNDING * float(np.abs(gain).max()), rng)
        self.grouping, self.data, self._seated = grouping, data, grouping.seated(Subtree())
        self.typical_rise = float(gain.std(axis=0).mean()) or 1.0
        self.effort_between_reports = NANOSECOND * WORK_BETWEEN_REPORTS * grouping.members**2
        self.rows = pair_penalties(rows, self.typical_rise)

    def vector_of(self, labels: Labels) -> Ints:
        return self.grouping.groups_in(labels)

    def labels_of(self, vector: Ints) -> Labels:
        assert self._seated is not None
        return self.grouping.labels_of(vector, self._seated)

    def evaluate(self, vector: Ints) -> Point:
        recount(self.rows, vector)
        is_feasible = self._seated is not None and all_hold(self.rows)
        return Point(table_at(self.data, vector)[1] if is_feasible else math.inf, vector)

    def random_vector(self) -> Ints:
        return self.rng.permutation(self.grouping.group_of_seat)
