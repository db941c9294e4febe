"""The path of a compiled depth-first walk, and the children that it has yet to visit.

Each walk is a loop over `next_move`. It visits a node by bounding it and pushing its children, and
keeps its own state in step with `step_down` and `step_up`. A child is two integers, which as a rule
are a position and a label.
"""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from ...models.arrays import Floats, Ints
from ...models.certificate_format import BY_LABEL, LEAF
from ..kernels.jit import inlined

# Entries of `Stack.counts`. The subtree's root is at depth BASE, and TOP children are open.
DEPTH, BASE, TOP, UNVISITED, NODES = range(5)
# Entries of `Stack.clock`, in rough nanoseconds: the work so far, and when to pause.
WORK, UNTIL = range(2)
# Columns of `Stack.steps`.
SPLIT, POSITION, LABEL = range(3)


class Move(IntEnum):
    """What a walk does next, or why it returned."""

    VISIT = 0
    DOWN = 1
    UP = 2
    PAUSED = 3
    FINISHED = 4
    FOUND = 5
    NEEDS_BOUND = 6  # it stands at a node that is worth a dearer bound


class Stack(NamedTuple):
    counts: Ints
    clock: Floats
    # By depth:
    steps: Ints  # how the node is split, and the child that leads on from it
    bound: Floats  # it holds for the node's children too, whatever their own bounds say
    start: Ints  # where the node's children begin
    # The open children of all depths. The last goes first.
    children: Ints
    child_bound: Floats


def empty_stack(depth: int, children: int) -> Stack:
    return Stack(
        counts=np.zeros(16, np.int64),  # spare entries keep other threads off its cache line
        clock=np.zeros(16),
        steps=np.zeros((depth + 1, 3), np.int64),
        bound=np.zeros(depth + 1),
        start=np.zeros(depth + 1, np.int64),
        children=np.zeros((children, 2), np.int64),
        child_bound=np.zeros(children),
    )


@inlined
def next_move(stack: Stack, cutoff: float) -> Move:
    """A walk pauses only before it enters a child, so no node but the first is left unvisited."""
    counts, depth = stack.counts, stack.counts[DEPTH]
    if depth < counts[BASE]:
        return Move.DOWN
    if counts[UNVISITED]:
        counts[UNVISITED], stack.steps[depth, SPLIT] = 0, LEAF
        counts[NODES] += 1
        return Move.VISIT
    first = stack.start[depth]
    top = first if stack.bound[depth] > cutoff else counts[TOP]
    while top > first and stack.child_bound[top - 1] > cutoff:
        top -= 1
    counts[TOP] = top
    if top == first:
        return Move.FINISHED if depth == counts[BASE] else Move.UP
    return Move.PAUSED if stack.clock[WORK] >= stack.clock[UNTIL] else Move.DOWN


@inlined
def step_down(stack: Stack) -> tuple[int, int]:
    """On towards the subtree's root, or from there to the last child, which is returned."""
    counts, steps, depth = stack.counts, stack.steps, stack.counts[DEPTH]
    if depth >= counts[BASE]:
        top = counts[TOP] = counts[TOP] - 1
        steps[depth, POSITION], steps[depth, LABEL] = stack.children[top, 0], stack.children[top, 1]
        own, inherited = stack.child_bound[top], stack.bound[depth]
        stack.bound[depth + 1] = own if own > inherited else inherited
    counts[DEPTH], counts[UNVISITED], stack.start[depth + 1] = depth + 1, 1, counts[TOP]
    return steps[depth, POSITION], steps[depth, LABEL]


@inlined
def step_up(stack: Stack) -> tuple[int, int]:
    """Returns the child that is left."""
    depth = stack.counts[DEPTH] - 1
    stack.counts[DEPTH], stack.counts[UNVISITED] = depth, 0
    return stack.steps[depth, POSITION], stack.steps[depth, LABEL]


@inlined
def raise_bound(stack: Stack, bound: float) -> None:
    """Of the deepest node, and so of its children."""
    if bound > stack.bound[stack.counts[DEPTH]]:
        stack.bound[stack.counts[DEPTH]] = bound


@inlined
def split_by(stack: Stack, split: int, line: int) -> None:
    """Says which position, or which label, the deepest node's children share."""
    step = stack.steps[stack.counts[DEPTH]]
    step[SPLIT], step[LABEL if split == BY_LABEL else POSITION] = split, line


@inlined
def push_child(stack: Stack, position: int, label: int, bound: float) -> None:
    """In the order of the bounds: the lowest goes first, and of equal ones the newest."""
    children, bounds, place = stack.children, stack.child_bound, stack.counts[TOP]
    first = stack.start[stack.counts[DEPTH]]
    stack.counts[TOP] += 1
    while place > first and bounds[place - 1] < bound:
        children[place, 0], children[place, 1] = children[place - 1, 0], children[place - 1, 1]
        bounds[place] = bounds[place - 1]
        place -= 1
    children[place, 0], children[place, 1], bounds[place] = position, label, bound


@inlined
def push_next(stack: Stack, position: int, label: int, bound: float) -> None:
    """A child that goes before all those pushed so far."""
    top = stack.counts[TOP]
    stack.children[top, 0], stack.children[top, 1], stack.child_bound[top] = position, label, bound
    stack.counts[TOP] = top + 1


@inlined
def take_children(stack: Stack) -> tuple[int, int]:
    """Closes the deepest node's children. Returns where they lay, for some to be pushed again."""
    first, top = stack.start[stack.counts[DEPTH]], stack.counts[TOP]
    stack.counts[TOP] = first
    return first, top
