"""An assignment problem seen as putting *members* into groups.

A group is a class of twin *seats*. As a rule members are items and seats are sites; where it is the
items that are twins, they *trade* roles. Spare sites are filled by stand-in items with no terms, so
there are as many members as seats.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ...models.arrays import Floats, Ints
from ..engine import Labels, Subtree


@dataclass(frozen=True, eq=False)
class Grouping:
    """With member i in group g[i], minimize `sum of cost[i, g[i]] + sum over i < j of pair(i, j)`:

    pair(i, j) = sum over layers t of flows[t, i, j] * between[t, g[i], g[j]]
    """

    flows: Floats
    between: Floats  # its diagonal is the distance between two seats of one group
    cost: Floats
    allowed: NDArray[np.bool_]
    G: Floats  # members by groups by rows
    lower: Floats
    upper: Floats
    group_of_seat: Ints
    items: int  # those that are no stand-ins
    traded: bool
    fixed: tuple[tuple[int, int], ...]  # the model's own (item, site) pairs

    @property
    def members(self) -> int:
        return len(self.cost)

    @property
    def real_members(self) -> int:
        return self.members if self.traded else self.items

    @property
    def has_spare_seats(self) -> bool:
        """Stand-ins as seats, which a subtree cannot name."""
        return self.traded and self.items < self.members

    @property
    def groups(self) -> int:
        return int(self.cost.shape[1])

    @cached_property
    def sizes(self) -> Ints:
        return np.bincount(self.group_of_seat)

    @cached_property
    def barring_cost(self) -> Floats:
        """The costs, infinite where the member may not join."""
        return np.where(self.allowed, self.cost, np.inf) + 0.0

    @cached_property
    def weights(self) -> Floats | None:
        """What a pair's flow is multiplied by for sharing each group, beyond `apart`.

        None unless sharing a group is all that matters, and is a gain in none or a loss in none.
        """
        between = self.between[0]
        others = ~np.eye(self.groups, dtype=bool)
        if len(self.between) > 1 or np.any(between[others] != self.apart):
            return None
        weights = np.where(self.sizes > 1, between.diagonal() - self.apart, 0.0)
        return None if weights.min() < 0 < weights.max() else weights

    @property
    def apart(self) -> float:
        """The distance between two groups, where there are `weights`."""
        return float(self.between[0, 0, 1])

    def groups_in(self, labels: Labels) -> Ints:
        """The group of each member."""
        sites = np.concatenate([labels, np.setdiff1d(np.arange(self.members), labels)])
        return self.group_of_seat[np.argsort(sites) if self.traded else sites]

    def seated(self, subtree: Subtree) -> dict[int, int] | None:
        """The seat of each member that has one in the subtree, or None if its pairs clash."""
        pairs = {self._turned(*pair) for pair in (*self.fixed, *subtree.fixed)}
        seat_of = dict(sorted(pairs))
        clash = len(set(seat_of.values())) < len(pairs) or not all(
            self.allowed[member, self.group_of_seat[seat]] for member, seat in pairs
        )
        return None if clash else seat_of

    def labels_of(self, group_of: Ints, seated: dict[int, int]) -> Labels:
        """The site of each item. `seated` must agree with the groups."""
        seat_of = np.full(self.members, -1)
        seat_of[list(seated)] = list(seated.values())
        members = np.flatnonzero(seat_of < 0)
        seats = np.setdiff1d(np.arange(self.members), seat_of)
        in_order = seats[np.argsort(self.group_of_seat[seats], kind="stable")]
        seat_of[members[np.argsort(group_of[members], kind="stable")]] = in_order
        return (np.argsort(seat_of) if self.traded else seat_of)[: self.items]

    def free_seats(self, subtree: Subtree) -> list[list[int]]:
        """For each group."""
        taken = {self._turned(*pair)[1] for pair in (*self.fixed, *subtree.fixed)}
        free: list[list[int]] = [[] for _ in range(self.groups)]
        for seat, group in enumerate(self.group_of_seat.tolist()):
            if seat not in taken:
                free[group].append(seat)
        return free

    def pair(self, member: int, seat: int) -> tuple[int, int]:
        """As (item, site)."""
        return self._turned(int(member), seat)

    def _turned(self, first: int, second: int) -> tuple[int, int]:
        return (second, first) if self.traded else (first, second)
