"""Chooses the member to place next, and lists the groups worth trying.

Two rules drop a child because an earlier one has an equal point for each of its own. Both move
only members that are free at the node, so that point is in the same subtree.

- Of equal groups that hold the same kinds of member, only the first is tried.
- Once a member has been tried in a group, its later siblings keep its twins out of that group.

No bound uses these rules, so a child's bound also holds when it is taken up as a subtree.
"""

from typing import NamedTuple

from ....models.arrays import Floats, Ints
from ....models.certificate_format import BY_POSITION
from ...kernels.jit import inlined
from ...tree.stack import DEPTH, POSITION, Stack, push_child, split_by
from ..bound.node import Node
from ..bound.parts import Parts

OPEN = -1  # no depth has this number


class Likeness(NamedTuple):
    kind: Ints  # equal for twin members
    first_equal: Ints  # for each group
    held: Ints  # groups by kinds: how many are placed
    barred_at: Ints  # kinds by groups: the depth that barred it, or OPEN
    urgency: Floats  # of each member, where nothing else decides
    stands_for: Ints  # by depth and group: the group that is tried in its place


@inlined
def next_row(parts: Parts, node: Node, likeness: Likeness, rows: int, gap: float) -> int:
    """The free member whose children's bounds rise most, as a row of `node.charges`."""
    chosen, most = 0, -1.0
    for row in range(rows):
        score = likeness.urgency[node.charges.free[row]]
        if parts.needs_prices:
            for g in range(len(node.room)):
                left = max(1.0 - node.charges.excess[row, g] / (gap + 1e-300), 0.0)
                score += 1.0 - left * left
        if score > most:
            chosen, most = row, score
    return chosen


@inlined
def list_children(
    node: Node, likeness: Likeness, stack: Stack, row: int, bound: float, cutoff: float
) -> None:
    member, depth = node.charges.free[row], stack.counts[DEPTH]
    split_by(stack, BY_POSITION, member)
    for g in range(len(node.room) - 1, -1, -1):  # of equal bounds, the first group goes first
        first = likeness.stands_for[depth, g] = _first_alike(node, likeness, g)
        # The excess may be too high by its own last bits.
        own = max(bound + node.charges.excess[row, g] * (1 - 1e-15), stack.bound[depth])
        is_open = node.room[g] and likeness.barred_at[likeness.kind[member], g] == OPEN
        if first == g and is_open and own <= cutoff:
            push_child(stack, member, g, own)


@inlined
def _first_alike(node: Node, likeness: Likeness, g: int) -> int:
    held, first = likeness.held, likeness.first_equal[g]
    for other in range(first, g if node.room[g] else 0):
        if likeness.first_equal[other] == first and node.room[other] == node.room[g]:
            kind = 0
            while kind < held.shape[1] and held[other, kind] == held[g, kind]:
                kind += 1
            if kind == held.shape[1]:
                return other
    return g


@inlined
def bar_earlier(likeness: Likeness, depth: int, member: int, group: int) -> None:
    """The child with this group is done, and with it those that it stands for."""
    barred_at = likeness.barred_at[likeness.kind[member]]
    for g in range(len(barred_at)):
        if likeness.stands_for[depth, g] == group and barred_at[g] == OPEN:
            barred_at[g] = depth


@inlined
def lift_bars(likeness: Likeness, stack: Stack, depth: int) -> None:
    barred_at = likeness.barred_at[likeness.kind[stack.steps[depth, POSITION]]]
    for g in range(len(barred_at)):
        if barred_at[g] == depth:
            barred_at[g] = OPEN
