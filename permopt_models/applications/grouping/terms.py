"""Some of a roster's goals as one sum to minimize, in numbers that no longer know the table."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ...models.arrays import Floats, Ints, Matrix
from .likings import shares_within
from .roster import Roster, Weights
from .sizes import Seats


@dataclass(frozen=True)
class Terms:
    """With T[k, g] the total of column k in group g, a grouping costs

        sum of weights[k] * emphasis[g] * (T[k, g] - target[k, g])^2
        + sign * sum of pairs[i, j] over the pairs that share a group

    Those left out form one more group, in which nothing counts.
    """

    seats: Seats
    columns: Floats
    weights: Floats
    exact: NDArray[np.bool_]  # of each column, as in `Column`
    shares: Ints  # of the targets, for each group
    pairs: "Matrix | None"
    sign: int
    # A model weighs a group's pairs and its squares alike, and has no terms between groups beside
    # them. So on a roster with likings, all groups weigh the same and their targets are fixed.
    has_fixed_targets: bool

    @cached_property
    def emphasis(self) -> Floats:
        shares = np.ones(len(self.shares)) if self.has_fixed_targets else self.shares
        return self.seats.padded(shares.mean() / shares)

    def totals(self, group_of: Ints) -> Floats:
        groups = len(self.seats.all)
        totals = [np.bincount(group_of, column, groups) for column in self.columns]
        return np.array(totals, np.float64).reshape(-1, groups)

    def targets(self, totals: Floats) -> Floats:
        """Each group's share of what is placed, or else of what is placed on average."""
        placed = totals[:, : len(self.shares)].sum(axis=1)
        if self.has_fixed_targets and self.seats.left_out:
            placed = totals.sum(axis=1) * self.seats.sizes.sum() / self.seats.all.sum()
        return np.outer(placed, self.seats.padded(self.shares)) / int(self.shares.sum())

    def pair_total(self, group_of: Ints) -> float:
        if self.pairs is None:
            return 0.0
        return float(shares_within(self.pairs, group_of, len(self.shares)).sum())

    def cost(self, group_of: Ints) -> float:
        totals = self.totals(group_of)
        squares = self.weights @ (totals - self.targets(totals)) ** 2 @ self.emphasis
        return float(squares) + self.sign * self.pair_total(group_of)


def terms_of(roster: Roster, seats: Seats, weights: Weights) -> Terms:
    sizes, traits = seats.sizes, roster.traits
    shares = np.ones_like(sizes) if traits.equal_totals else sizes
    may_shift = not traits.equal_totals or sizes.min() == sizes.max()
    columns = [each for each in traits.columns(bool(may_shift)) if each.goal in weights]
    pairs: Any = None
    for goal, likings in roster.likings.items():
        if goal in weights:
            weighted = likings.weights if weights[goal] == 1 else weights[goal] * likings.weights
            pairs = weighted if pairs is None else sparse.csr_array(pairs + weighted)
    return Terms(
        seats,
        np.array([each.values for each in columns]).reshape(-1, len(roster.labels)),
        np.array([each.weight * weights[each.goal] for each in columns]),
        np.array([each.is_exact for each in columns], bool),
        shares,
        pairs,
        roster.sign_of(weights),
        has_fixed_targets=bool(roster.likings),
    )
