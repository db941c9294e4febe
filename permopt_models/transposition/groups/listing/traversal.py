"""Branch and bound over whole groups. Equal groups are one class, so no point is met twice."""

import math

import numpy as np

from ....models.arrays import Ints
from ... import engine
from ...engine import Outcome, Step, Subtree
from ..grouping import Grouping
from .catalogue import Catalogue
from .cover import DEPTH, END, NEXT, NODES, START, STOP, UNVISITED, Cover, walk

WORK_PER_EFFORT = 1e9


class ListingTraversal:
    def __init__(self, grouping: Grouping, catalogue: Catalogue, magnitude: float) -> None:
        self._grouping, self._catalogue, self._magnitude = grouping, catalogue, magnitude
        self._subtree, self._seated, self._finished = Subtree(), dict[int, int](), True
        self._cover: Cover | None = None  # until the subtree's first visit

    def start(self, subtree: Subtree) -> None:
        seated = self._grouping.seated(subtree)
        self._subtree, self._seated, self._finished = subtree, seated or {}, seated is None
        self._cover = None

    def advance(self, cutoff: float, effort: float) -> Step:
        catalogue, work = self._catalogue, max(1.0, effort * WORK_PER_EFFORT)
        if self._finished:
            return Step(0, None, True)
        if not catalogue.ready:
            catalogue.prepare(work)
            return Step(0, None, False)
        allowance = min(float(cutoff), 2 * self._magnitude + 1) - catalogue.base
        if allowance < 0:
            self._finished = True
            return Step(1, None, True)
        cover = self._cover = self._cover or self._new_cover(allowance)
        outcome = walk(cover, allowance, work)
        self._finished, found = outcome == Outcome.FINISHED, None
        if outcome == Outcome.FOUND:
            group_of = np.zeros(self._grouping.members, np.int64)
            for group, members in self._housed(cover.chosen.tolist()):
                group_of[members] = group
            found = self._grouping.labels_of(group_of, self._seated)
        return Step(int(cover.counts[NODES]), found, self._finished)

    def remaining(self) -> list[Subtree]:
        cover = self._cover
        if self._finished or cover is None:
            return [] if self._finished else [self._subtree]
        depth, unvisited = cover.counts[[DEPTH, UNVISITED]].tolist()
        chosen, subtrees = cover.chosen[:depth].tolist(), list[Subtree]()
        for level in range(depth + 1):
            children = range(*cover.span[level, [NEXT, STOP]])
            if level and len(subtrees) + len(children) > engine.MOST_REMAINING:
                return subtrees + self._subtree_of(chosen[:level], cover.bound[level])
            for child in children:
                path = [*chosen[:level], cover.children[child]]
                subtrees += self._subtree_of(path, cover.child_bound[child])
        return subtrees + self._subtree_of(chosen, cover.bound[depth]) * int(unvisited)

    def lowest_bound(self) -> float:
        cover = self._cover
        if self._finished or cover is None:
            return math.inf if self._finished else self._subtree.bound
        depth, unvisited = cover.counts[[DEPTH, UNVISITED]].tolist()
        spans = cover.span[: depth + 1, [NEXT, STOP]].tolist()
        bounds = [cover.child_bound[start:stop].min(initial=math.inf) for start, stop in spans]
        return self._bound(min(*bounds, cover.bound[depth] if unvisited else math.inf))

    def _bound(self, over_base: float) -> float:
        return max(self._catalogue.base + float(over_base), self._subtree.bound)

    def _new_cover(self, allowance: float) -> Cover:
        grouping, (entries, net) = self._grouping, self._catalogue.listed
        m, groups = grouping.members, grouping.groups
        wanted = self._agreeing(int(np.searchsorted(net, allowance * (1 + 1e-9), "right")))
        stock = np.concatenate([np.ones(m), np.bincount(self._catalogue.class_of), [2**40]])
        stack = np.empty(len(wanted) * (groups + 1) + 1, np.int32)  # little of it is ever touched
        stack[: len(wanted)] = wanted
        span, counts = np.zeros((groups + 1, 4), np.int64), np.zeros(16, np.int64)
        span[0, START] = span[0, END] = len(wanted)
        counts[UNVISITED] = 1
        return Cover(
            entries, net, stock.astype(np.int64), stack, np.empty(len(wanted), np.int32),
            np.empty(len(wanted)), span, np.zeros(groups, np.int64), np.zeros(groups + 1),
            np.zeros(groups + 1), np.zeros(len(stock)), np.zeros(len(stock), np.int64), counts,
            m, groups,
        )  # fmt: skip

    def _agreeing(self, count: int) -> Ints:
        """Of the cheapest candidates, those with no seated member or with all of one group's."""
        grouping, entries = self._grouping, self._catalogue.listed.entries[:count]
        if not self._seated:
            return np.arange(count)
        seated_in = np.full(grouping.members + 1, -1, np.int16)
        seated_in[list(self._seated)] = grouping.group_of_seat[list(self._seated.values())]
        in_group = np.bincount(seated_in[seated_in >= 0], minlength=grouping.groups)
        homes = seated_in[entries[:, 1:].T]
        home = homes.max(axis=0)
        complete = (homes == home).sum(axis=0) == in_group[home]
        unmixed = (homes >= 0).sum(axis=0) == in_group[home]
        of_its_class = entries[:, 0] == grouping.members + self._catalogue.class_of[home]
        return np.flatnonzero((home < 0) | (complete & unmixed & of_its_class))

    def _housed(self, candidates: list[int]) -> list[tuple[int, list[int]]]:
        """A group for each candidate, with its members. The list is short if a class runs out."""
        grouping, class_of = self._grouping, self._catalogue.class_of
        home = {member: grouping.group_of_seat[seat] for member, seat in self._seated.items()}
        empty, housed = sorted(set(range(grouping.groups)) - set(home.values())), []
        for candidate in candidates:
            number, *padded = self._catalogue.listed.entries[candidate].tolist()
            members = [member for member in padded if member >= 0]
            fitting = [home[member] for member in members if member in home]
            fitting += [g for g in empty if class_of[g] == number - grouping.members]
            if fitting:
                housed.append((int(fitting[0]), members))
                empty = [g for g in empty if g != fitting[0]]
        return housed

    def _subtree_of(self, candidates: list[int], over_base: float) -> list[Subtree]:
        """None at all if the candidates leave no group for the seated members."""
        seats, housed = self._grouping.free_seats(self._seated), self._housed(candidates)
        pairs = [
            self._grouping.pair(member, seats[group].pop())
            for group, members in housed
            for member in members
            if member not in self._seated
        ]
        subtree = Subtree((*self._subtree.fixed, *pairs), self._bound(over_base))
        return [subtree] if len(housed) == len(candidates) else []
