"""Branch and bound over partial groupings.

Assumes that the grouping has `weights`, and no stand-in seats: a subtree cannot name those.
"""

import numpy as np

from ....models.arrays import Floats, Ints
from ...engine import Labels, Pairs, Subtree
from ...tree.depth_first import DepthFirst
from ...tree.stack import Move, empty_stack
from ..bound.parts import Parts
from ..bound.root import MOST_PRICE_ROUNDS, node_at, price_rounds
from ..grouping import Grouping
from .branching import OPEN, Likeness
from .depth_first import Trail, Tree, walk
from .row_ranges import row_ranges_of, start_ranges


class MemberTraversal(DepthFirst):
    def __init__(
        self, grouping: Grouping, parts: Parts, kinds: Ints, first_equal: Ints, magnitude: float
    ) -> None:
        m, groups, columns = grouping.members, grouping.groups, len(parts.squares.values)
        super().__init__(empty_stack(m, m * groups), ceiling=2 * magnitude + 1)
        self._grouping, self._magnitude, self._seated = grouping, magnitude, dict[int, int]()
        held = np.zeros((groups, kinds.max() + 1), np.int64)
        urgency, stands_for = _urgency(grouping, parts), np.zeros((m + 1, groups), np.int64)
        work = 100.0 + groups**2 + columns * (m + 20 * groups) + len(grouping.lower)
        work += parts.needs_prices * m * (groups * (groups + 4) + m / groups) / 2
        self._tree = Tree(
            parts=parts,
            node=node_at(grouping, parts, {}, magnitude),
            rows=row_ranges_of(grouping),
            likeness=Likeness(kinds, first_equal, held, held.T.copy(), urgency, stands_for),
            trail=Trail(np.zeros(m), np.zeros((m, columns)), np.zeros(parts.rest.shape)),
            price_rounds=np.array([price_rounds(grouping, n) for n in (MOST_PRICE_ROUNDS, 1)]),
            work_of_a_node=work,
            members=0,
        )

    def _enter(self, subtree: Subtree) -> bool:
        if (seated := self._grouping.seated(subtree)) is None:
            return False
        node = node_at(self._grouping, self._tree.parts, seated, self._magnitude)
        members = self._grouping.real_members - len(seated)
        self._seated, self._tree = seated, self._tree._replace(node=node, members=members)
        likeness, placed = self._tree.likeness, list(seated)
        likeness.barred_at.fill(OPEN)
        likeness.held.fill(0)
        np.add.at(likeness.held, (node.group_of[placed], likeness.kind[placed]), 1)
        self._set_path()
        return start_ranges(self._tree.rows, node.group_of)

    def _walk(self, cutoff: float) -> Move:
        return walk(self._tree, self._stack, cutoff)

    def _point(self, cutoff: float) -> Labels:
        node = self._tree.node
        group_of = node.group_of.copy()
        group_of[group_of < 0] = np.repeat(np.arange(len(node.room)), node.room)
        return self._grouping.labels_of(group_of, self._seated)

    def _pairs_of(self, parent: Subtree, children: list[list[int]]) -> list[Pairs]:
        seats = self._grouping.free_seats(parent)
        return [(self._grouping.pair(member, seats[group][0]),) for member, group in children]


def _urgency(grouping: Grouping, parts: Parts) -> Floats:
    """Members that move the totals most come first, and before them those that rows single out."""
    squares = parts.squares
    apart = squares.values - squares.values.mean(axis=1, keepdims=True)
    sway = squares.curve.mean(axis=1) @ apart**2
    spans = np.ptp(grouping.G, axis=1)
    in_rows = (spans / np.maximum(spans.sum(axis=0), 1e-300)).sum(axis=1)
    return np.asarray(0.1 * sway / (sway.max() or 1) + in_rows / (in_rows.max() or 1))
