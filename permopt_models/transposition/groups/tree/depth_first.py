"""The depth-first walk over partial groupings."""

from typing import NamedTuple

from ....models.arrays import Floats, Ints
from ...engine import Outcome
from ...kernels.jit import inlined, kernel, merged
from ..bound.node import Node, bound_of, place
from ..bound.parts import Parts
from .branching import Children, Likeness, bar_earlier, lift_bars, list_children, next_row
from .row_ranges import RowRanges, narrow

# Entries of `Tree.counts`. Depth 0 is the subtree's root, and LAST that of its points.
DEPTH, LAST, UNVISITED, NODES = range(4)
FLOOR_ROUNDS_AT_ROOT, FLOOR_ROUNDS = 100, 8


class Trail(NamedTuple):
    """By depth, what placing a member overwrote. Subtracting would let rounding errors pile up."""

    paid: Floats
    totals: Floats
    joining: Floats


class Tree(NamedTuple):
    parts: Parts
    node: Node
    rows: RowRanges
    likeness: Likeness
    children: Children
    trail: Trail
    counts: Ints
    bound: Floats  # by depth
    price_rounds: Ints  # at the root, and below it


@kernel
def walk(tree: Tree, cutoff: float, nodes: int) -> Outcome:
    """After FOUND, `tree.node` holds the point."""
    counts, children = tree.counts, tree.children
    counts[NODES] = 0
    while counts[NODES] < nodes:
        depth = counts[DEPTH]
        last = children.left[depth] - 1
        if counts[UNVISITED]:
            counts[UNVISITED] = children.left[depth] = 0
            counts[NODES] += 1
            if _visit(tree, depth, cutoff):
                return Outcome.FOUND
        elif last >= 0 and children.bound[depth, last] <= cutoff:
            children.left[depth] = last
            member, group = children.member[depth], children.group[depth, last]
            if narrow(tree.rows, depth, member, group):
                _descend(tree, depth, member, group)
                tree.bound[depth + 1] = children.bound[depth, last]
                counts[DEPTH], counts[UNVISITED] = depth + 1, 1
                children.left[depth + 1] = 0
        elif depth == 0:
            children.left[0] = 0
            return Outcome.FINISHED
        else:
            lift_bars(tree.likeness, children, depth)
            counts[DEPTH] = depth - 1
            group = _ascend(tree, depth - 1)
            bar_earlier(tree.likeness, children, depth - 1, group)
    return Outcome.PAUSED


@merged
def _visit(tree: Tree, depth: int, cutoff: float) -> bool:
    """Bounds the node and lists its children. Returns whether it is a wanted point."""
    floor_rounds = FLOOR_ROUNDS if depth else FLOOR_ROUNDS_AT_ROOT
    bound = bound_of(tree.parts, tree.node, floor_rounds, tree.price_rounds[min(depth, 1)])
    if bound > cutoff:
        return False
    if depth == tree.counts[LAST]:
        return True
    real = tree.counts[LAST] - depth  # stand-ins come last, and are never placed
    row = next_row(tree.parts, tree.node, tree.likeness, real, cutoff - bound)
    list_children(
        tree.node, tree.likeness, tree.children, depth, row, bound, tree.bound[depth], cutoff
    )
    return False


@inlined
def _descend(tree: Tree, depth: int, member: int, group: int) -> None:
    node, trail = tree.node, tree.trail
    trail.paid[depth] = node.paid[0]
    for k in range(len(node.totals)):
        trail.totals[depth, k] = node.totals[k, group]
    for other in range(len(tree.parts.rest)):
        trail.joining[depth, other] = node.joining[group, other]
    place(tree.parts, node, member, group)
    tree.likeness.held[group, tree.likeness.kind[member]] += 1


@inlined
def _ascend(tree: Tree, depth: int) -> int:
    """Undoes `_descend`, and returns the group."""
    node, trail, member = tree.node, tree.trail, tree.children.member[depth]
    group = node.group_of[member]
    node.group_of[member] = -1
    node.room[group] += 1
    node.paid[0] = trail.paid[depth]
    for k in range(len(node.totals)):
        node.totals[k, group] = trail.totals[depth, k]
    for other in range(len(tree.parts.rest)):
        node.joining[group, other] = trail.joining[depth, other]
    tree.likeness.held[group, tree.likeness.kind[member]] -= 1
    return int(group)
