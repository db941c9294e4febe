"""What no grouping may break: items apart, items together, and nobody alone of their class."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ...models.arrays import Ints, nonzeros_of
from ...tables.cells import own
from ...tables.grid import some
from ..rules.clashes import Stated

APART, TOGETHER, NOT_ALONE, EARLIER = "apart", "together", "not_alone", "earlier"


class Rule(NamedTuple):
    kind: str  # EARLIER is APART, for items that have shared a group before
    members: list[int]
    subject: str = ""  # the class, of NOT_ALONE

    @property
    def keeps_apart(self) -> bool:
        return self.kind in (APART, EARLIER)

    def stated(self, labels: list[str]) -> Stated:
        names = [labels[member] for member in self.members]
        if self.kind == NOT_ALONE:
            return Stated(
                self.kind, self.subject, f"nobody alone with {self.subject}: {some(names)}"
            )
        how = "apart, as they shared a group earlier" if self.kind == EARLIER else self.kind
        return Stated(self.kind, [*map(own, names)], f"{some(names)} {how}")


class Ties(NamedTuple):
    """All that the rules ask. Items that must be together form a *party*; so does a free item."""

    party_of: Ints
    apart: "sparse.csr_array[Any]"  # 1 for each two items
    classes: NDArray[np.bool_]  # by items: no group has just one of a class

    @property
    def in_a_party(self) -> NDArray[np.bool_]:
        return np.asarray(np.bincount(self.party_of)[self.party_of] > 1)

    def are_kept(self, group_of: Ints, groups: int) -> bool:
        """Those left out have a number past the groups'."""
        of_party = np.empty(len(group_of), np.int64)
        of_party[self.party_of] = group_of
        if np.any(of_party[self.party_of] != group_of):
            return False
        one, other, _ = nonzeros_of(self.apart)
        if np.any((group_of[one] == group_of[other]) & (group_of[one] < groups)):
            return False
        return not any(1 in np.bincount(group_of[members])[:groups] for members in self.classes)


def ties_of(rules: list[Rule], items: int) -> Ties:
    party_of = np.arange(items)
    if together := [rule.members for rule in rules if rule.kind == TOGETHER]:
        from scipy.sparse.csgraph import connected_components  # slow to import

        links = np.array([(members[0], member) for members in together for member in members])
        graph = sparse.coo_array((np.ones(len(links)), tuple(links.T)), (items, items))
        party_of = connected_components(graph, directed=False)[1].astype(np.int64)
    apart: Any = sparse.csr_array((items, items), dtype=np.int8)
    if sets := [rule.members for rule in rules if rule.keeps_apart]:
        listed, ends = np.concatenate(sets), np.cumsum([0, *map(len, sets)])
        holds = sparse.csr_array((np.ones(len(listed), bool), listed, ends), (len(sets), items))
        apart = sparse.csr_array(holds.T @ holds).astype(np.int8)
        one, other, values = nonzeros_of(apart)
        values[one == other] = 0
        apart.eliminate_zeros()
    classes = [np.isin(np.arange(items), rule.members) for rule in rules if rule.kind == NOT_ALONE]
    return Ties(party_of, apart, np.array(classes, bool).reshape(-1, items))


def split_rules(rules: list[Rule], parts: list[Ints], items: int) -> list[list[Rule]]:
    """For each of some disjoint sets of items, the rules among them, in their own numbers."""
    home: list[tuple[int, int] | None] = [None] * items
    for number, part in enumerate(parts if rules else ()):
        for place, item in enumerate(part.tolist()):
            home[item] = number, place
    split: list[list[Rule]] = [[] for _ in parts]
    for rule in rules:
        members: dict[int, list[int]] = {}
        for number, place in filter(None, map(home.__getitem__, rule.members)):
            members.setdefault(number, []).append(place)
        for number, places in members.items():
            if len(places) > 1 or rule.kind == NOT_ALONE:
                split[number].append(rule._replace(members=places))
    return split
