"""Knuth's estimate of a tree's size: follow one child at random, and let it stand for them all."""

from typing import NamedTuple

import numpy as np

from ....models.arrays import Floats
from ...kernels.jit import inlined
from ...kernels.random_bits import RandomState, random_state, random_unit
from .branching import subtree_weight
from .nodes import Children


class Dives(NamedTuple):
    stands_for: Floats  # by depth: how many nodes the one on the path does
    work: Floats  # one entry: the sum of all dives' estimates
    random: RandomState


def empty_dives(items: int) -> Dives:
    return Dives(np.ones(items + 2), np.zeros(1), random_state(np.random.default_rng(0)))


@inlined
def draw_child(dives: Dives, children: Children, depth: int, cutoff: float) -> int:
    """Children that look heavier are drawn more often, which narrows the estimate's spread."""
    last = children.left[depth] - 1
    lowest = children.bound[depth, last]
    total, drawn, drawn_weight = 0.0, last, 1.0
    for place in range(last + 1):
        weight = subtree_weight(children.bound[depth, place] - lowest, cutoff - lowest)
        total += weight
        if random_unit(dives.random) * total < weight:
            drawn, drawn_weight = place, weight
    dives.stands_for[depth + 1] = dives.stands_for[depth] * total / drawn_weight
    return int(drawn)
