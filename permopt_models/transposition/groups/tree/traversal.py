"""Branch and bound over partial groupings.

Assumes that the grouping has `weights`, and no stand-in seats: a subtree cannot name those.
"""

import math

import numpy as np

from ....models.arrays import Floats, Ints
from ... import engine
from ...engine import Outcome, Step, Subtree
from ..bound.parts import Parts
from ..bound.root import MOST_PRICE_ROUNDS, node_at, price_rounds
from ..grouping import Grouping
from .branching import OPEN, Children, Likeness
from .depth_first import DEPTH, LAST, NODES, UNVISITED, Trail, Tree, walk
from .row_ranges import row_ranges_of, start_ranges

WORK_PER_EFFORT = 1e9


class MemberTraversal:
    def __init__(
        self, grouping: Grouping, parts: Parts, kinds: Ints, first_equal: Ints, magnitude: float
    ) -> None:
        self._grouping, self._magnitude = grouping, magnitude
        self._subtree, self._seated, self._finished = Subtree(), dict[int, int](), True
        m, groups, columns = grouping.members, grouping.groups, len(parts.squares.values)
        held = np.zeros((groups, kinds.max() + 1), np.int64)
        group, stands_for = np.zeros((2, m + 1, groups), np.int64)
        member, left = np.zeros((2, m + 1), np.int64)
        self._tree = Tree(
            parts=parts,
            node=node_at(grouping, parts, {}, magnitude),
            rows=row_ranges_of(grouping),
            likeness=Likeness(kinds, first_equal, held, held.T.copy(), _urgency(grouping, parts)),
            children=Children(member, group, np.zeros(group.shape), left, stands_for),
            trail=Trail(np.zeros(m), np.zeros((m, columns)), np.zeros(parts.rest.shape)),
            counts=np.zeros(16, np.int64),
            bound=np.zeros(m + 1),
            price_rounds=np.array([price_rounds(grouping, n) for n in (MOST_PRICE_ROUNDS, 1)]),
        )
        self._work_of_node = 100.0 + groups**2 + columns * (m + 20 * groups) + len(grouping.lower)
        self._work_of_node += parts.needs_prices * m * (groups * (groups + 4) + m / groups) / 2

    def start(self, subtree: Subtree) -> None:
        seated = self._grouping.seated(subtree)
        self._subtree, self._finished = subtree, seated is None
        if seated is None:
            return
        node = node_at(self._grouping, self._tree.parts, seated, self._magnitude)
        self._seated, self._tree = seated, self._tree._replace(node=node)
        tree, placed = self._tree, list(seated)
        self._finished = not start_ranges(tree.rows, node.group_of)
        tree.likeness.barred_at.fill(OPEN)
        tree.likeness.held.fill(0)
        np.add.at(tree.likeness.held, (node.group_of[placed], tree.likeness.kind[placed]), 1)
        tree.children.left.fill(0)
        tree.counts[[DEPTH, LAST, UNVISITED]] = 0, self._grouping.real_members - len(seated), 1
        tree.bound[0] = subtree.bound

    def advance(self, cutoff: float, effort: float) -> Step:
        if self._finished:
            return Step(0, None, True)
        # Kernels want a finite cutoff, so that infinity is over it.
        cutoff = min(float(cutoff), 2 * self._magnitude + 1)
        outcome = walk(self._tree, cutoff, math.ceil(effort * WORK_PER_EFFORT / self._work_of_node))
        self._finished, found = outcome == Outcome.FINISHED, None
        if outcome == Outcome.FOUND:
            node = self._tree.node
            group_of = node.group_of.copy()
            group_of[group_of < 0] = np.repeat(np.arange(len(node.room)), node.room)
            found = self._grouping.labels_of(group_of, self._seated)
        return Step(int(self._tree.counts[NODES]), found, self._finished)

    def remaining(self) -> list[Subtree]:
        if self._finished:
            return []
        tree, children, pair = self._tree, self._tree.children, self._grouping.pair
        depth, unvisited = tree.counts[[DEPTH, UNVISITED]].tolist()
        seats, path, subtrees = self._grouping.free_seats(self._seated), self._subtree.fixed, []
        for level, member in enumerate(children.member[: depth + 1]):
            for place in range(children.left[level]):
                seat, bound = seats[children.group[level, place]][0], children.bound[level, place]
                subtrees.append(Subtree((*path, pair(member, seat)), float(bound)))
            if level < depth:
                path = (*path, pair(member, seats[tree.node.group_of[member]].pop(0)))
                if len(subtrees) >= engine.MOST_REMAINING:
                    return [*subtrees, Subtree(path, float(tree.bound[level + 1]))]
        return subtrees + [Subtree(path, float(tree.bound[depth]))] * unvisited

    def lowest_bound(self) -> float:
        if self._finished:
            return math.inf
        tree, children = self._tree, self._tree.children
        depth, unvisited = tree.counts[[DEPTH, UNVISITED]].tolist()
        levels = np.flatnonzero(children.left[: depth + 1])
        own = tree.bound[depth] if unvisited else math.inf
        return float(children.bound[levels, children.left[levels] - 1].min(initial=own))


def _urgency(grouping: Grouping, parts: Parts) -> Floats:
    """Members that move the totals most come first, and before them those that rows single out."""
    squares = parts.squares
    apart = squares.values - squares.values.mean(axis=1, keepdims=True)
    sway = squares.curve.mean(axis=1) @ apart**2
    spans = np.ptp(grouping.G, axis=1)
    in_rows = (spans / np.maximum(spans.sum(axis=0), 1e-300)).sum(axis=1)
    return np.asarray(0.1 * sway / (sway.max() or 1) + in_rows / (in_rows.max() or 1))
