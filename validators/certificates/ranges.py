"""For orderings: narrows each position's range, by single rows and by counting ranks."""

import numpy as np
from numpy.typing import NDArray

from permopt_models.models.arrays import Array, Ints

from .form import Node, Row
from .integers import narrowed


def with_gap(row: Row, levels: Array) -> Row:
    """For values that all differ. A difference that cannot be as high as their least gap cannot be
    positive, and so is negative by that gap at least."""
    if not _is_difference(row.terms) or len(levels) < 2:
        return row
    gap, (_, lower, upper, _) = min(np.diff(levels)), row
    lower = max(lower, gap) if lower is not None and lower > -gap else lower
    upper = min(upper, -gap) if upper is not None and upper < gap else upper
    return row._replace(lower=lower, upper=upper)


class Ranges:
    def __init__(self, rows: list[Row], levels: Array, counts: Ints) -> None:
        n, gap = int(counts.sum()), min(np.diff(levels), default=1)
        sides = [
            side for row in rows for side in map(row.side, range(2)) if side[0].any() or side[1]
        ]
        terms = np.array([terms for terms, _ in sides], dtype=object).reshape(-1, n)
        most = np.array([most for _, most in sides], dtype=object)
        largest = 4 * (np.abs(terms).sum() + 1) * (levels[-1] + 1) + np.abs(most).sum()
        self._terms, self._most, self._levels = (
            narrowed(a, largest) for a in (terms, most, levels)
        )
        no_higher = np.eye(n, dtype=bool)  # [i, j]: x[i] <= x[j]
        for row, limit in sides:
            if _is_difference(row) and limit < gap:
                no_higher[row.argmax(), row.argmin()] = True
        for k in range(n):
            no_higher |= no_higher[:, k, None] & no_higher[k]
        self._before = no_higher & ~no_higher.T
        self._has_too_many_equal = (no_higher & no_higher.T).sum(axis=1).max() > counts.max()

    def narrow(self, node: Node) -> bool:
        """Returns whether no feasible point is left."""
        if self._has_too_many_equal or self._by_rows(node):
            return True
        low, high = (ends[node.free] for ends in ends_of(node))
        m, through, before = len(low), node.room.cumsum(), self._before[node.free][:, node.free]
        first, last = (through - node.room)[low], through[high] - 1
        while True:
            width = (last - first).sum()
            first = _raised(first, last, before)
            last = m - 1 - _raised(m - 1 - last, m - 1 - first, before.T)
            if (first > last).any():
                return True
            if (last - first).sum() == width:
                break
        labels, each = np.arange(len(through)).repeat(node.room), np.arange(len(through))
        node.allowed[node.free] &= (labels[first, None] <= each) & (each <= labels[last, None])
        return False

    def _by_rows(self, node: Node) -> bool:
        """Each term gets what the others leave, at the ends of their ranges."""
        terms, z = self._terms, self._levels
        low, high = (z[ends] for ends in ends_of(node))
        slack = self._most - np.where(terms > 0, terms * low, terms * high).sum(axis=1)
        if (slack < 0).any():
            return True
        reach = slack[:, None] // np.maximum(np.abs(terms), 1)
        up, down = (
            np.where(s, reach, z[-1]).min(axis=0, initial=z[-1]) for s in (terms > 0, terms < 0)
        )
        node.allowed[...] &= ((high - down)[:, None] <= z) & (z <= (low + up)[:, None])
        return False


def ends_of(node: Node) -> tuple[Ints, Ints]:
    """The lowest and the highest label of each position; of all labels, for one that has none."""
    options = node.options()
    return options.argmax(axis=1), options.shape[1] - 1 - options[:, ::-1].argmax(axis=1)


def _is_difference(terms: Array) -> bool:
    return sorted(terms[terms != 0]) == [-1, 1]


def _raised(first: Ints, last: Ints, before: NDArray[np.bool_]) -> Ints:
    """The least rank of each free position. Each rank is used once, and among equal values a
    position is ranked after those that are `before` it.

    If k positions are confined to k ranks, a *Hall interval*, no other position has one of them.
    """
    m, after_each = len(first), ((first + 1) * before.T).max(axis=1)
    first = np.asarray(np.maximum(np.maximum(first, before.sum(axis=0)), after_each))
    if (first > last).any():
        return first
    ranks, spans = np.arange(m), np.bincount(first * m + last, minlength=m * m).reshape(m, m)
    confined, width = spans[::-1].cumsum(axis=0)[::-1].cumsum(axis=1), ranks - ranks[:, None] + 1
    if (confined > np.maximum(width, 0)).any():
        return last + 1
    # By a rank and an end: whether a Hall interval with that end begins at or under the rank.
    covered = np.logical_or.accumulate((confined == width) & (width > 0))
    past = (ranks + 1) * (covered[first] & (ranks < last[:, None]))
    return np.asarray(np.maximum(first, past.max(axis=1)))
