"""Lists every group that can be formed, with its cost.

Assumes that the grouping has `weights` and no stand-ins, and that each row concerns one group.
Equal groups form a *class*, which is listed once.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ....models.arrays import Floats, Ints
from ....models.limits import EPSILON
from ..grouping import Grouping

Entries: TypeAlias = NDArray[np.int16]


class Candidates(NamedTuple):
    """An entry under the number of members m is a member, and m + c stands for class c."""

    entries: Entries  # the class, then the members, then -1
    cost: Floats


def can_be_listed(grouping: Grouping) -> bool:
    groups_in_row = grouping.G.any(axis=0).sum(axis=0)
    return grouping.items == grouping.members and bool(np.all(groups_in_row == 1))


def count_candidates(grouping: Grouping, first_equal: Ints) -> int:
    return sum(math.comb(len(pool), seats) for _, pool, seats in _choices(grouping, first_equal))


def batches(grouping: Grouping, first_equal: Ints) -> Iterator[Candidates]:
    """A batch for each class and lowest member that is not bound to it."""
    width = 1 + int(grouping.sizes.max())
    for number, (group, pool, seats) in enumerate(_choices(grouping, first_equal)):
        bound = _bound_to(grouping, group)
        for lowest in range(len(pool) - seats + 1 if seats else 1):
            chosen = pool[_subsets(lowest, len(pool), seats)]
            members = np.hstack([np.tile(bound, (len(chosen), 1)), chosen])
            members = members[_within_rows(grouping, group, members)]
            entries = np.full((len(members), width), -1, np.int16)
            entries[:, 0], entries[:, 1 : 1 + members.shape[1]] = grouping.members + number, members
            yield Candidates(entries, _cost(grouping, group, members))


def _bound_to(grouping: Grouping, group: int) -> Ints:
    """The members that may join no other group; as many as it can seat."""
    only = grouping.allowed[:, group] & (grouping.allowed.sum(axis=1) == 1)
    return np.flatnonzero(only)[: grouping.sizes[group]]


def _choices(grouping: Grouping, first_equal: Ints) -> Iterator[tuple[int, Ints, int]]:
    """For each class: its first group, the members to choose from, and how many."""
    for group in np.unique(first_equal).tolist():
        bound = _bound_to(grouping, group)
        pool = np.setdiff1d(np.flatnonzero(grouping.allowed[:, group]), bound)
        yield group, pool, int(grouping.sizes[group]) - len(bound)


def _subsets(lowest: int, count: int, size: int) -> Ints:
    """Those of `range(count)` that begin with `lowest`."""
    subsets = np.full((1, min(size, 1)), lowest)
    for place in range(1, size):
        options = count - (size - place) - subsets[:, -1]
        subsets = np.repeat(subsets, options, axis=0)
        step = np.arange(len(subsets)) - np.repeat(np.cumsum(options) - options, options)
        subsets = np.column_stack([subsets, subsets[:, -1] + 1 + step])
    return subsets


def _within_rows(grouping: Grouping, group: int, members: Ints) -> NDArray[np.bool_]:
    within = np.ones(len(members), bool)
    for row in np.flatnonzero(grouping.G[:, group].any(axis=0)):
        entries = grouping.G[:, group, row]
        activity, rounding = entries[members].sum(axis=1), EPSILON * np.abs(entries).sum()
        within &= activity >= grouping.lower[row] - len(entries) * rounding
        within &= activity <= grouping.upper[row] + len(entries) * rounding
    return within


def _cost(grouping: Grouping, group: int, members: Ints) -> Floats:
    assert grouping.weights is not None
    columns, flow = members.T.copy(), grouping.flows[0].ravel()
    pairs = np.zeros(len(members))
    for place, column in enumerate(columns):
        for earlier in columns[:place]:
            pairs += flow[earlier * grouping.members + column]
    return np.asarray(grouping.weights[group] * pairs + grouping.cost[columns, group].sum(axis=0))
