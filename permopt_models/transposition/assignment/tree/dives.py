"""Knuth's estimate of a tree's size: follow one child at random, and let it stand for them all."""

from typing import NamedTuple

import numpy as np

from ....models.arrays import Floats, Ints
from ...kernels.jit import inlined
from ...kernels.random_bits import RandomState, random_state, random_unit
from ...tree.stack import BASE, DEPTH, TOP, Stack, push_next, take_children
from .branching import subtree_weight


class Dives(NamedTuple):
    stands_for: Floats  # by depth: how many nodes the one on the path does
    work: Floats  # one entry: the sum of all dives' estimates
    begun: Ints  # one entry
    random: RandomState


def empty_dives(items: int) -> Dives:
    random = random_state(np.random.default_rng(0))
    return Dives(np.ones(items + 2), np.zeros(1), np.zeros(1, np.int64), random)


@inlined
def draw_child(dives: Dives, stack: Stack, cutoff: float) -> None:
    """Puts one of the deepest node's children next. Only the subtree's root keeps the others.

    Children that look heavier are drawn more often, which narrows the estimate's spread.
    """
    depth, last = stack.counts[DEPTH], stack.counts[TOP] - 1
    lowest = stack.child_bound[last]
    total, drawn, drawn_weight = 0.0, last, 1.0
    for place in range(stack.start[depth], last + 1):
        weight = subtree_weight(stack.child_bound[place] - lowest, cutoff - lowest)
        total += weight
        if random_unit(dives.random) * total < weight:
            drawn, drawn_weight = place, weight
    dives.stands_for[depth + 1] = dives.stands_for[depth] * total / drawn_weight
    if depth == stack.counts[BASE]:
        dives.begun[0] += 1
    else:
        take_children(stack)
    push_next(stack, stack.children[drawn, 0], stack.children[drawn, 1], stack.child_bound[drawn])
