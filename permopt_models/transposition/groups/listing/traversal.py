"""Branch and bound over whole groups. Equal groups are one class, so no point is met twice."""

import numpy as np

from ....models.arrays import Ints
from ...engine import Labels, Pairs, Subtree
from ...tree.depth_first import DepthFirst
from ...tree.shared_work import SharedWork
from ...tree.stack import POSITION, WORK, Move, empty_stack
from ..grouping import Grouping
from .catalogue import Catalogue
from .cover import Cover, walk


class ListingTraversal(DepthFirst):
    def __init__(
        self,
        grouping: Grouping,
        catalogue: SharedWork[Catalogue],
        candidates: int,
        magnitude: float,
    ) -> None:
        """The catalogue will have no more than this many `candidates`."""
        super().__init__(empty_stack(grouping.groups, candidates), ceiling=2 * magnitude + 1)
        self._grouping, self._catalogue, self._seated = grouping, catalogue, dict[int, int]()
        self._cover: Cover | None = None  # until the subtree's first visit

    def _enter(self, subtree: Subtree) -> bool:
        seated = self._grouping.seated(subtree)
        self._seated, self._cover = seated or {}, None
        self._set_path()
        return seated is not None

    def _walk(self, cutoff: float) -> Move:
        if (catalogue := self._catalogue.result) is None:
            self._stack.clock[WORK] += self._catalogue.step()
            return Move.PAUSED
        if cutoff < catalogue.base:
            return Move.FINISHED
        self._cover = self._cover or self._new_cover(catalogue, cutoff - catalogue.base)
        return walk(self._cover, self._stack, cutoff)

    def _point(self, cutoff: float) -> Labels:
        grouping, homes = self._grouping, self._homes(self._seated)
        for candidate in self._stack.steps[: grouping.groups, POSITION].tolist():
            group, members = self._housed(candidate, homes)
            homes[members] = group
        return grouping.labels_of(homes, self._seated)

    def _pairs_of(self, parent: Subtree, children: list[list[int]]) -> list[Pairs | None]:
        grouping = self._grouping
        homes, seats = self._homes(grouping.seated(parent) or {}), grouping.free_seats(parent)
        housed = (self._housed(candidate, homes) for candidate, _ in children)
        return [
            tuple(map(grouping.pair, members, seats[group])) if group >= 0 else None
            for group, members in housed
        ]

    def _new_cover(self, catalogue: Catalogue, allowance: float) -> Cover:
        m, groups = self._grouping.members, self._grouping.groups
        cheap = int(np.searchsorted(catalogue.net, allowance * (1 + 1e-9), "right"))
        wanted = self._agreeing(catalogue, cheap)
        stock = np.concatenate([np.ones(m), np.bincount(catalogue.class_of), [2**40]])
        fitting = np.empty(len(wanted) * (groups + 1) + 1, np.int32)  # little of it is ever touched
        edges = np.zeros(groups + 2, np.int64)
        fitting[: len(wanted)], edges[1] = wanted, len(wanted)
        return Cover(
            catalogue.entries, catalogue.net, catalogue.base, stock.astype(np.int64), fitting,
            edges, np.zeros(groups + 1), np.zeros(len(stock)), np.zeros(len(stock), np.int64), m,
            groups,
        )  # fmt: skip

    def _agreeing(self, catalogue: Catalogue, count: int) -> Ints:
        """Of the cheapest candidates, those with no seated member or with all of one group's."""
        grouping, entries = self._grouping, catalogue.entries[:count]
        if not self._seated:
            return np.arange(count)
        seated_in = np.append(self._homes(self._seated), -1).astype(np.int16)
        in_group = np.bincount(seated_in[seated_in >= 0], minlength=grouping.groups)
        homes = seated_in[entries[:, 1:].T]
        home = homes.max(axis=0)
        complete = (homes == home).sum(axis=0) == in_group[home]
        unmixed = (homes >= 0).sum(axis=0) == in_group[home]
        of_its_class = entries[:, 0] == grouping.members + catalogue.class_of[home]
        return np.flatnonzero((home < 0) | (complete & unmixed & of_its_class))

    def _homes(self, seated: dict[int, int]) -> Ints:
        """The group of each member, or -1."""
        homes = np.full(self._grouping.members, -1)
        homes[list(seated)] = self._grouping.group_of_seat[list(seated.values())]
        return homes

    def _housed(self, candidate: int, homes: Ints) -> tuple[int, list[int]]:
        """The candidate's group, or -1 if its class has run out; and its members without one."""
        catalogue, home_of = self._catalogue.result, homes.tolist()
        assert catalogue is not None
        number, *padded = catalogue.entries[candidate].tolist()
        members = [member for member in padded if member >= 0]
        group = max(home_of[member] for member in members)
        if group < 0:
            of_its_class = np.flatnonzero(catalogue.class_of == number - len(homes)).tolist()
            group = min({*of_its_class} - {*home_of}, default=-1)
        return group, [member for member in members if home_of[member] < 0]
