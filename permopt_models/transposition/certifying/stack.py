"""The path of a depth-first walk, and the children that it has yet to visit."""

import math
from typing import NamedTuple

import numpy as np

from ...models.arrays import Floats, Ints
from ..kernels.jit import inlined
from ..tree.child_lists import insert_by_bound

FREE = -1
# Entries of `Stack.counts`. The subtree's root is at depth BASE.
DEPTH, BASE, UNVISITED, NODES, WORK = range(5)
# Columns of `Stack.steps`.
SPLIT, POSITION, LABEL = range(3)


class Stack(NamedTuple):
    counts: Ints
    steps: Ints  # by depth: how the node is split, and the pair that leads on from it
    labels: Ints  # by position, or FREE
    bound: Floats  # by depth
    # By depth, the children not yet visited. The last has the lowest bound.
    left: Ints
    child_position: Ints
    child_label: Ints
    child_bound: Floats


def empty_stack(n: int, labels: int) -> Stack:
    shape = n + 1, max(n, labels)
    return Stack(
        np.zeros(5, np.int64), np.zeros((n + 1, 3), np.int64), np.full(n, FREE), np.zeros(n + 1),
        np.zeros(n + 1, np.int64), np.zeros(shape, np.int64), np.zeros(shape, np.int64),
        np.zeros(shape),
    )  # fmt: skip


@inlined
def push_child(stack: Stack, position: int, label: int, bound: float) -> None:
    depth = stack.counts[DEPTH]
    if not bound > stack.bound[depth]:  # also if it is NaN
        bound = stack.bound[depth]
    insert_by_bound(
        stack.left, stack.child_position, stack.child_label, stack.child_bound, depth, position,
        label, bound,
    )  # fmt: skip


@inlined
def lowest_child_bound(stack: Stack) -> float:
    depth = stack.counts[DEPTH]
    return stack.child_bound[depth, stack.left[depth] - 1] if stack.left[depth] else math.inf


@inlined
def step_down(stack: Stack) -> tuple[int, int]:
    """On towards the subtree's root, or from there to the best child. Returns the pair."""
    depth = stack.counts[DEPTH]
    if depth >= stack.counts[BASE]:
        stack.left[depth] -= 1
        last = stack.left[depth]
        stack.steps[depth, POSITION] = stack.child_position[depth, last]
        stack.steps[depth, LABEL] = stack.child_label[depth, last]
        stack.bound[depth + 1] = stack.child_bound[depth, last]
    position, label = stack.steps[depth, POSITION], stack.steps[depth, LABEL]
    stack.labels[position], stack.left[depth + 1] = label, 0
    stack.counts[DEPTH], stack.counts[UNVISITED] = depth + 1, 1
    return position, label


@inlined
def step_up(stack: Stack) -> None:
    stack.counts[DEPTH] -= 1
    stack.labels[stack.steps[stack.counts[DEPTH], POSITION]] = FREE
