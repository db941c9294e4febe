"""Swaps between many pairs of groups at once, which need nothing of the size of a model.

Each round pairs the groups off, and makes the best swap in each pair. Pairs share no group, so
their changes add up. A swap that mends a rule comes first, and none breaks more than it mends.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ...models.arrays import Array, Floats, Ints, Matrix, nonzeros_of
from .rules import Ties
from .terms import Terms

# A round scores about so many swaps, or those of so many seats a group, and reads at most so many
# numbers. It then takes a few milliseconds, of which NumPy's overhead is a small part.
SWAPS_IN_A_ROUND, LEAST_SEATS, MOST_NUMBERS = 20_000, 6, 400_000


class Round(NamedTuple):
    gain: float
    repairs: int


class Swaps:
    """`group_of` changes in place. An empty seat holds a stand-in, numbered after the items."""

    def __init__(self, terms: Terms, ties: Ties, start: Ints, rng: np.random.Generator) -> None:
        self._terms, self._ties, self._rng, self._n = terms, ties, rng, len(start)
        seats = self._seats = terms.seats
        empty = seats.all - np.bincount(start, minlength=len(seats.all))
        self._group_of = np.concatenate([start, np.repeat(np.arange(len(empty)), empty)])
        self.group_of = self._group_of[: self._n]
        self._holder = np.argsort(self._group_of, kind="stable")  # of each seat
        self._first_seat = np.cumsum(seats.all) - seats.all
        self._counts = seats.padded(np.ones(len(seats.sizes)))  # 0 for those left out
        self._is_pinned = self._padded(ties.in_a_party)
        self._classes = self._padded(ties.classes.T).astype(np.int16)
        self._heads = np.zeros((len(empty), len(ties.classes)), np.int16)
        np.add.at(self._heads, self._group_of, self._classes)
        roots = np.sqrt(terms.weights)
        self._totals = terms.totals(start) * roots[:, None]
        self._scores = self._padded((terms.columns.T - terms.columns.mean(axis=1)) * roots)
        self._friends = np.zeros((2, 0), np.int64)
        if terms.pairs is not None and not isinstance(terms.pairs, np.ndarray):
            one, other, values = nonzeros_of(terms.pairs)
            self._friends = np.array([one, other])[:, terms.sign * values < 0]

    def make_a_round(self, heat: float = 0.0) -> Round:
        """With `heat`, a swap that costs about that much may be made too."""
        groups, seats = self._paired()
        items = self._holder[seats]  # two sides, by pairs of groups, by seats
        change, broken = self._change(groups, items), self._newly_broken(groups, items)
        change = np.where(broken > broken.min(axis=(1, 2), keepdims=True), math.inf, change)
        noisy = change - heat * self._rng.gumbel(size=change.shape) if heat else change
        pairs = np.arange(groups.shape[1])
        one, other = np.divmod(noisy.reshape(len(pairs), -1).argmin(axis=1), seats.shape[2])
        change, noisy, broken = (each[pairs, one, other] for each in (change, noisy, broken))
        made = (broken < 0) | ((broken == 0) & (noisy <= 0))
        swapped = np.array([seats[0, pairs, one], seats[1, pairs, other]])[:, made]
        self._swap(groups[:, made], swapped)
        return Round(-float(change[made].sum()), -int(broken[made].sum()))

    def _swap(self, groups: Ints, seats: Ints) -> None:
        leaving = self._holder[seats]
        self._holder[seats] = coming = leaving[::-1]
        self._group_of[coming] = groups  # in one step, as Ctrl-C may come between any two
        self._heads[groups] += self._classes[coming] - self._classes[leaving]
        self._totals.T[groups] += self._scores[coming] - self._scores[leaving]

    def _paired(self) -> tuple[Ints, Ints]:
        """Pairs of groups, first those that a wish or a class links; and some seats of each."""
        rng, sizes = self._rng, self._seats.all
        linked, count = self._friends, len(sizes)
        if len(classes := self._ties.classes) and rng.random() < 0.5:
            members = rng.permutation(np.flatnonzero(classes[rng.integers(len(classes))]))
            linked = np.array([members, np.roll(members, 1)])
        ends = self._group_of[
            linked[:, rng.integers(linked.shape[1] or 1, size=count)[: linked.size]]
        ]
        ends = ends.T[ends[0] != ends[1]]
        is_first = np.zeros(ends.size, bool)
        is_first[np.unique(ends, return_index=True)[1]] = True
        ends = ends[is_first.reshape(-1, 2).all(axis=1)].ravel()
        rest = rng.permutation(np.delete(np.arange(count), ends))
        groups = np.concatenate([ends, rest])[: count // 2 * 2].reshape(-1, 2).T
        width = min(sizes.max(), max(LEAST_SEATS, math.isqrt(2 * SWAPS_IN_A_ROUND // count)))
        numbers = len(self._totals) + width * (1 + len(classes))
        numbers += 2 * sizes.max() * isinstance(self._terms.pairs, np.ndarray)
        groups = groups[:, : max(1, MOST_NUMBERS // (width * numbers))]
        room = sizes[groups][..., None]
        return groups, self._first_seat[groups][..., None] + (
            rng.integers(room) + np.arange(width)
        ) % room

    def _change(self, groups: Ints, items: Ints) -> Floats:
        """In the cost, by pairs of groups, and by a seat of each."""
        terms, scores = self._terms, self._scores[items]
        emphasis = terms.emphasis[groups]
        errors = (self._totals - terms.targets(self._totals)).T[groups] * emphasis[..., None]
        slope = 2 * (scores @ (errors[0] - errors[1])[..., None])[..., 0]
        curve = emphasis.sum(axis=0)
        if not terms.has_fixed_targets:  # the targets follow an item that comes in from outside
            curve -= (emphasis.min(axis=0) == 0) / len(terms.shares)
        lengths = (scores**2).sum(axis=3)
        apart = (
            lengths[0][:, :, None] + lengths[1][:, None] - 2 * scores[0] @ scores[1].swapaxes(1, 2)
        )
        change = slope[1][:, None] - slope[0][:, :, None] + curve[:, None, None] * apart
        if terms.pairs is not None:
            change += terms.sign * self._change_in(terms.pairs, groups, items)
        return np.asarray(change)

    def _newly_broken(self, groups: Ints, items: Ints) -> Floats:
        is_pinned = self._is_pinned[items]
        broken = np.where(is_pinned[0][:, :, None] | is_pinned[1][:, None], math.inf, 0.0)
        if self._ties.apart.nnz:
            broken += self._change_in(self._ties.apart, groups, items)
        if len(self._ties.classes):
            coming = self._classes[items[1]][:, None] - self._classes[items[0]][:, :, None]
            for side, heads in enumerate(self._heads[groups][:, :, None, None]):
                alone = (heads + (-coming if side else coming) == 1).sum(axis=3)
                broken += (alone - (heads == 1).sum(axis=3)) * self._counts[
                    groups[side], None, None
                ]
        return broken

    def _change_in(self, pairs: Matrix, groups: Ints, items: Ints) -> Floats:
        """In the total of these pairs within groups."""
        counts = self._counts[groups][..., None]
        beside = self._links(pairs, groups, items) * counts[:, None]
        pull = beside[0] - beside[1]  # towards the first group
        between = self._entries(pairs, items[0][:, :, None], items[1][:, None])
        return np.asarray(
            pull[1][:, None] - pull[0][:, :, None] - counts.sum(axis=0)[..., None] * between
        )

    def _links(self, pairs: Matrix, groups: Ints, items: Ints) -> Floats:
        """The total between each item and each of the two groups, the latter first."""
        if isinstance(pairs, np.ndarray):
            room = self._seats.all[groups][..., None]
            places = np.arange(room.max())
            members = self._holder[self._first_seat[groups][..., None] + places % room]
            members = np.where(places < room, members, self._n)
            return np.asarray(
                self._entries(pairs, items[..., None], members[:, None, :, None]).sum(-1)
            )
        row, other, values = nonzeros_of(pairs[items.ravel() % self._n])
        homes = groups[:, row // items.shape[2] % items.shape[1]]
        links = [
            np.bincount(row, values * (self._group_of[other] == home), items.size) for home in homes
        ]
        return np.asarray(np.reshape(links, (2, *items.shape)) * (items < self._n))

    def _entries(self, pairs: Any, one: Ints, other: Ints) -> Array:
        rows, columns = np.broadcast_arrays(one % self._n, other % self._n)
        entries = pairs[rows.ravel(), columns.ravel()].reshape(rows.shape)
        return np.asarray(entries * ((one < self._n) & (other < self._n)))

    def _padded(self, by_item: Array) -> Array:
        stand_ins = np.zeros((len(self._group_of) - self._n, *by_item.shape[1:]), by_item.dtype)
        return np.concatenate([by_item, stand_ins])
