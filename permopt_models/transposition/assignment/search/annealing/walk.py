"""The state of one annealing walk, and what all kinds of moves do to it."""

import math
from typing import NamedTuple

import numpy as np

from .....models.arrays import Floats, Ints
from ....kernels.jit import inlined
from ....kernels.random_bits import RandomState, random_state, random_unit
from ..fines import Penalties, fine


class Walk(NamedTuple):
    place: Ints  # of each node
    holder: Ints  # of each place
    choices: Ints  # work space
    random: RandomState


def empty_walk(size: int, rng: np.random.Generator) -> Walk:
    return Walk(np.arange(size), np.arange(size), np.zeros(size + 1, np.int64), random_state(rng))


@inlined
def allowed_rise(random: RandomState, temperature: float) -> float:
    """Taking any move that rises by no more than this is the rule of Metropolis."""
    return -temperature * math.log(1.0 - random_unit(random))


@inlined
def cost_change(cost: Floats, node: int, old: int, new: int) -> float:
    return float(cost[node, new] - cost[node, old]) if node < len(cost) else 0.0


@inlined
def move_in_rows(rows: Penalties, node: int, old: int, new: int) -> None:
    if node < len(rows.G):
        for row in range(len(rows.lower)):
            rows.activity[row] += rows.G[node, new, row] - rows.G[node, old, row]


@inlined
def total_fine(rows: Penalties) -> float:
    total = 0.0
    for row in range(len(rows.lower)):
        total += fine(rows, row, rows.activity[row])
    return total
