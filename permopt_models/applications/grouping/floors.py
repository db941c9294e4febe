"""A bound that needs no model: each column at its evenest, and each item with its favourites."""

import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ...models import arrays, limits
from ...models.arrays import Ints, Matrix
from ...models.row_tolerance import is_whole
from .terms import Terms

MOST_SORTED_PAIRS = 1_000_000  # a tenth of a second's worth


class _Level(NamedTuple):
    """Groups of one size."""

    groups: Ints
    emphasis: Fraction
    share: Fraction


class Floor:
    def __init__(self, terms: Terms) -> None:
        self._terms, shares = terms, terms.shares
        mean = Fraction(int(shares.sum()), len(shares))
        self._levels = [
            _Level(
                np.flatnonzero(shares == share),
                Fraction(1) if terms.has_fixed_targets else mean / share,
                Fraction(share, int(shares.sum())),
            )
            for share in np.unique(shares).tolist()
        ]
        is_known = terms.exact & (not terms.seats.left_out)
        totals = (terms.columns.sum(axis=1) * is_known).tolist()
        evenest = {total: self._evenest(int(total)) for total in set(totals)}
        self._of_columns = [evenest[total] for total in totals]
        self._of_pairs, self._has_whole_pairs = 0.0, True
        if terms.pairs is not None:
            self._of_pairs = least_of_pairs(terms.pairs, terms.sign, int(terms.seats.sizes.max()))
            self._has_whole_pairs = _are_whole(terms.pairs)
        squares = float(terms.weights @ np.array(self._of_columns, np.float64))
        if self._has_whole_pairs:
            self._of_pairs = math.ceil(self._of_pairs)
        rounded = squares + abs(self._of_pairs) * bool(squares or not self._has_whole_pairs)
        self.value = squares + self._of_pairs - 4 * limits.ROUNDING * rounded

    def is_met(self, group_of: Ints) -> bool:
        """Judged without rounding, so that it is a proof."""
        terms, seats = self._terms, self._terms.seats
        if len(seats.all) == 1 or (seats.all.max() == 1 and not seats.left_out):
            return True  # all groupings are alike
        if not (terms.exact.all() and self._has_whole_pairs):
            return False
        for totals, floor in zip(terms.totals(group_of), self._of_columns, strict=True):
            placed = Fraction(totals[: len(seats.sizes)].sum())
            if terms.has_fixed_targets and seats.left_out:
                placed = Fraction(totals.sum()) * int(seats.sizes.sum()) / int(seats.all.sum())
            squares = Fraction(0)
            for groups, emphasis, share in self._levels:
                values, counts = np.unique(totals[groups].astype(np.int64), return_counts=True)
                pairs = zip(values.tolist(), counts.tolist(), strict=True)
                squares += emphasis * sum(n * (value - share * placed) ** 2 for value, n in pairs)
            if squares > floor:
                return False
        return terms.sign * terms.pair_total(group_of) <= self._of_pairs

    def _evenest(self, total: int) -> Fraction:
        """The groups' errors sum to 0. So at any price on them, each may take its cheapest."""

        def at(price: Fraction) -> Fraction:
            bound = Fraction(0)
            for groups, emphasis, share in self._levels:
                error = round(share * total + price / emphasis / 2) - share * total
                bound += len(groups) * (emphasis * error - price) * error
            return bound

        # At these, a group's totals on either side of its target cost the same.
        ties = (each.emphasis * (1 - 2 * (each.share * total % 1)) for each in self._levels)
        return max(map(at, ties))


def least_of_pairs(pairs: Matrix, sign: int, largest_group: int) -> float:
    """Of `sign` times the total within groups."""
    if arrays.entries_of(pairs).size > MOST_SORTED_PAIRS:
        best: Any = pairs.min(axis=1) if sign > 0 else pairs.max(axis=1)
        return float(np.minimum(sign * arrays.dense(best), 0).sum() * (largest_group - 1) / 2)
    rows, _, values = arrays.nonzeros_of(sparse.csr_array(pairs))
    order = np.lexsort((sign * values, rows))
    is_favourite = np.arange(len(rows)) - np.searchsorted(rows, rows) < largest_group - 1
    return float(np.minimum(sign * values[order], 0)[is_favourite].sum() / 2)


def _are_whole(pairs: Matrix) -> bool:
    entries = arrays.entries_of(pairs)
    few = entries.size <= MOST_SORTED_PAIRS
    return bool(few and is_whole(entries).all() and is_whole(np.abs(entries).sum()))
