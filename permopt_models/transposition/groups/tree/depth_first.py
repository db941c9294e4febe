"""The depth-first walk over partial groupings."""

from typing import NamedTuple

from ....models.arrays import Floats, Ints
from ...kernels.jit import inlined, kernel, merged
from ...tree.stack import DEPTH, WORK, Move, Stack, next_move, step_down, step_up
from ..bound.node import Node, bound_of, place
from ..bound.parts import Parts
from ..bound.root import FLOOR_ROUNDS
from .branching import Likeness, bar_earlier, lift_bars, list_children, next_row
from .row_ranges import RowRanges, narrow

WARM_FLOOR_ROUNDS = 8  # below the root, each multiplier starts from the last node's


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
    trail: Trail
    price_rounds: Ints  # at the root, and below it
    work_of_a_node: float
    members: int  # those that the subtree leaves to place


@kernel
def walk(tree: Tree, stack: Stack, cutoff: float) -> Move:
    """A child is a member and its group. After FOUND, `tree.node` holds the point."""
    while True:
        move, depth = next_move(stack, cutoff), stack.counts[DEPTH]
        if move == Move.VISIT:
            if _visit(tree, stack, depth, cutoff):
                return Move.FOUND
        elif move == Move.DOWN:
            member, group = step_down(stack)
            if narrow(tree.rows, depth, member, group):
                _descend(tree, depth, member, group)
            else:
                step_up(stack)
        elif move == Move.UP:
            lift_bars(tree.likeness, stack, depth)
            member, group = step_up(stack)
            _ascend(tree, depth - 1, member, group)
            bar_earlier(tree.likeness, depth - 1, member, group)
        else:
            return move


@merged
def _visit(tree: Tree, stack: Stack, depth: int, cutoff: float) -> bool:
    """Bounds the node and lists its children. Returns whether it is a wanted point."""
    stack.clock[WORK] += tree.work_of_a_node
    floor_rounds = WARM_FLOOR_ROUNDS if depth else FLOOR_ROUNDS
    bound = bound_of(tree.parts, tree.node, floor_rounds, tree.price_rounds[min(depth, 1)])
    if bound > cutoff:
        return False
    if depth == tree.members:
        return True
    real = tree.members - depth  # stand-ins come last, and are never placed
    row = next_row(tree.parts, tree.node, tree.likeness, real, cutoff - bound)
    list_children(tree.node, tree.likeness, stack, row, bound, cutoff)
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
def _ascend(tree: Tree, depth: int, member: int, group: int) -> None:
    node, trail = tree.node, tree.trail
    node.group_of[member] = -1
    node.room[group] += 1
    node.paid[0] = trail.paid[depth]
    for k in range(len(node.totals)):
        node.totals[k, group] = trail.totals[depth, k]
    for other in range(len(tree.parts.rest)):
        node.joining[group, other] = trail.joining[depth, other]
    tree.likeness.held[group, tree.likeness.kind[member]] -= 1
