"""A meet-in-the-middle neighbourhood for |Ux - t|^2.

Reordering disjoint groups of values changes the residual Ux - t by a sum of independent vectors.
The groups are dealt to two or four *lists*, each of which holds every sum of its groups' vectors.
Joining lists by hashing then picks, from the product of their sizes, sums that cancel the residual.
"""

import itertools
import math
from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ....models.arrays import Floats, Ints
from ...search.context import NANOSECOND
from ..low_rank import MAX_RANK, LowRank
from .data import Slots

# The least that is aimed for. Two such lists try 10^8 sums and four 10^12, in a few milliseconds.
_LIST_SIZE = 12_000
_LARGEST_GROUP = 8  # whose 8! reorderings fill a list alone
_SLOTS_FOR_FOUR_LISTS = 28  # with 7! reorderings each
_PARTNERS = 16  # a pair is of values at most so many ranks apart, which keeps its vector short
_OUTLIER = 4.0  # times the median length of the groups' vectors
# The last join aims for so many sums, of which the best few are tried, in case rows reject some.
_FINAL_PAIRS, _CANDIDATES = 1000, 16
_POLISHING_EFFORT = 0.05  # no more than a user would notice, at the end of a solve
_ROUNDING = 1e-14  # of a residual, relative to its terms
_HASH_FACTORS = np.random.default_rng(0).integers(2**62, size=MAX_RANK) * 2 + 1


class _Group(NamedTuple):
    slots: Ints
    reorderings: Ints  # in each, the holder of slots[k] moves to slots[reordering[k]]
    vectors: Floats  # by coordinate, then reordering


class Matching:
    """One random neighbourhood of `order`."""

    def __init__(self, form: LowRank, slots: Slots, order: Ints, rng: Generator) -> None:
        self._form, self._values, self._order = form, slots.value, order
        self._residual = form.residual(order, slots.value)
        free = _free_slots(slots, order, rng)
        lists, size, count = _layout(len(free))
        chosen = _best_groups(form, slots, order, _possible_groups(free, size), lists * count, rng)
        groups = [_group(form, slots, order[members], members) for members in chosen]
        self._lists = [groups[k::lists] for k in range(lists)] if len(groups) >= lists else []
        sums = sum(math.prod(len(group.reorderings) for group in part) for part in self._lists)
        self.effort = NANOSECOND * (500_000 + 5000 * len(order) + 60 * sums)

    def improved(self, is_feasible: Callable[[Ints], bool]) -> Ints | None:
        """A feasible neighbour with a smaller residual, if one is found."""
        current = np.linalg.norm(self._residual)
        for candidate in self._candidates():
            if np.linalg.norm(self._form.residual(candidate, self._values)) >= current:
                break
            if is_feasible(candidate):
                return candidate
        return None

    def _candidates(self) -> Iterator[Ints]:
        """A few neighbours within the ranges, by rising residual; they may break rows."""
        if not self._lists:
            return
        sums = [_all_sums(groups) for groups in self._lists]
        # With the residual shared out so that all lists have one mean, each join aims at zero.
        means = [part.mean(axis=1) for part in sums]
        common = (self._residual + sum(means)) / len(sums)
        sums = [part + (common - mean)[:, None] for part, mean in zip(sums, means, strict=True)]
        picks, residuals = _cancelling(sums, _FINAL_PAIRS)
        for best in np.argsort((residuals**2).sum(axis=0))[:_CANDIDATES]:
            yield self._reordered([pick[best] for pick in picks])

    def _reordered(self, picks: list[int]) -> Ints:
        order = self._order.copy()
        for groups, pick in zip(self._lists, picks, strict=True):
            choices = np.unravel_index(pick, [len(group.reorderings) for group in groups[::-1]])
            for group, choice in zip(groups[::-1], choices, strict=True):
                order[group.slots[group.reorderings[choice]]] = self._order[group.slots]
        return order


def polished(
    form: LowRank, slots: Slots, order: Ints, is_feasible: Callable[[Ints], bool], rng: Generator
) -> Ints:
    """Spends a bounded effort on a residual that is too small for x'Qx to measure."""
    floor = _ROUNDING * np.linalg.norm(slots.value) * np.linalg.norm(form.directions)
    spent = 0.0
    while spent < _POLISHING_EFFORT and np.linalg.norm(form.residual(order, slots.value)) > floor:
        matching = Matching(form, slots, order, rng)
        better = matching.improved(is_feasible)
        order, spent = order if better is None else better, spent + matching.effort
    return order


def _free_slots(slots: Slots, order: Ints, rng: Generator) -> Ints:
    """The slots whose holders may move, so arranged that neighbours are close but unequal."""
    free = rng.permutation(
        np.flatnonzero(slots.label[slots.first[order]] < slots.label[slots.last[order]])
    )
    free = free[np.argsort(slots.label[free], kind="stable")]
    labels = slots.label[free]
    repeat = np.arange(len(free)) - np.searchsorted(labels, labels)
    jitter = rng.uniform(0, 1 + min(3, len(slots.label_start) // 4), len(free))
    return free[np.argsort(labels + repeat * len(slots.label_start) + jitter)]


def _layout(free: int) -> tuple[int, int, int]:
    """The number of lists, of slots in a group, and of groups in a list.

    Small groups have short vectors, and so fine sums: take the smallest that fill a list.
    """
    lists = 4 if free >= _SLOTS_FOR_FOUR_LISTS else 2
    share = free // lists
    for size in range(2, _LARGEST_GROUP + 1):
        count = math.ceil(math.log(_LIST_SIZE, math.factorial(size)))
        # Pairs are chosen greedily, and the last ones are poor unless there are slots to spare.
        if size * count * (1.4 if size == 2 else 1) <= share:
            return lists, size, count
    return lists, max(share, 2), 1


def _possible_groups(free: Ints, size: int) -> Ints:
    """Runs of neighbours. Pairs are cheap to compare, so they get a choice of partners."""
    if size > 2:
        return free[: len(free) // size * size].reshape(-1, size)
    return np.vstack([np.column_stack([free[:-k], free[k:]]) for k in range(1, _PARTNERS + 1)])


def _best_groups(
    form: LowRank, slots: Slots, order: Ints, groups: Ints, wanted: int, rng: Generator
) -> Ints:
    """Disjoint groups with short vectors, yet not so short that they cannot cancel the residual."""
    values, directions = slots.value[groups], form.directions[order[groups]]
    lengths = values.std(axis=1) * np.linalg.norm(directions.std(axis=1), axis=1)
    groups, lengths = groups[lengths > 0], lengths[lengths > 0]
    residual = np.linalg.norm(form.residual(order, slots.value))
    misfit = (lengths + (residual / 8) ** 2 / lengths) * rng.uniform(1, 2, len(groups))
    chosen = np.fromiter(itertools.islice(_disjoint(groups, np.argsort(misfit)), wanted), np.int64)
    if len(chosen) > 4:
        # One long vector would split its list into clusters, and the joins would aim between them.
        chosen = chosen[lengths[chosen] <= _OUTLIER * np.median(lengths[chosen])]
    best: Ints = groups[chosen]
    return best


def _disjoint(groups: Ints, preferred: Ints) -> Iterator[int]:
    taken: set[int] = set()
    for index in preferred:
        if taken.isdisjoint(members := groups[index].tolist()):
            taken.update(members)
            yield index


def _group(form: LowRank, slots: Slots, holders: Ints, members: Ints) -> _Group:
    reorderings = _reorderings(len(members))
    allowed = (slots.first[holders, None] <= members) & (members <= slots.last[holders, None])
    if not allowed.all():
        reorderings = reorderings[allowed[np.arange(len(members)), reorderings].all(axis=1)]
    values, directions = slots.value[members] - slots.value[members[0]], form.directions[holders].T
    vectors = directions @ values.take(reorderings).T - (directions @ values)[:, None]
    return _Group(members, reorderings, vectors)


@cache
def _reorderings(size: int) -> Ints:
    return np.array(list(itertools.permutations(range(size))))


def _all_sums(groups: list[_Group]) -> Floats:
    """The first group's choice varies fastest."""
    sums = groups[0].vectors
    for group in groups[1:]:
        sums = (group.vectors[:, :, None] + sums[:, None, :]).reshape(len(sums), -1)
    return sums


def _cancelling(lists: list[Floats], wanted: int) -> tuple[list[Ints], Floats]:
    """Roughly `wanted` short sums of one vector from each list: the picks, and the sums."""
    if len(lists) == 1:
        return [np.arange(lists[0].shape[1])], lists[0]
    half, size = len(lists) // 2, lists[0].shape[1]
    left_picks, left = _cancelling(lists[:half], size)
    right_picks, right = _cancelling(lists[half:], size)
    p, q = _opposite_pairs(left, right, wanted)
    picks = [pick[p] for pick in left_picks] + [pick[q] for pick in right_picks]
    return picks, left.take(p, axis=1) + right.take(q, axis=1)


def _opposite_pairs(left: Floats, right: Floats, wanted: int) -> tuple[Ints, Ints]:
    """Pairs in which left[:, p] and -right[:, q] fall into one cell of a grid."""
    if not left.size or not right.size:
        return np.empty(0, np.int64), np.empty(0, np.int64)
    # Sums are about normal, which says how large a cell must be to catch the wanted number.
    widths = np.sqrt(2 * np.pi * (left.var(axis=1) + right.var(axis=1)))
    widths = np.maximum(widths, 1e-3 * widths.max() or 1.0)
    volume = widths.prod() * wanted / (left.shape[1] * right.shape[1])
    cell = volume ** (1 / len(widths))
    left_keys, right_keys = _cell_keys(left / cell), _cell_keys(right / -cell)

    # A bucket keeps only its last vector: losing a few pairs is cheaper than chaining them.
    bits = (2 * len(left_keys)).bit_length()
    table = np.zeros(1 << bits, np.int64)
    table[left_keys >> (64 - bits)] = np.arange(len(left_keys))
    partners = table.take(right_keys >> (64 - bits))
    q = np.flatnonzero(left_keys.take(partners) == right_keys)
    return partners[q], q


def _cell_keys(vectors: Floats) -> Ints:
    cells = np.rint(vectors.clip(-(2.0**62), 2.0**62)).astype(np.int64)
    keys: Ints = (cells * _HASH_FACTORS[: len(cells), None]).sum(axis=0)
    return keys
