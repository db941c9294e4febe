"""The temperature within one run of annealing, as kernels read it."""

import math
from typing import TypeAlias

import numpy as np

from ...models.arrays import Floats
from ..kernels.jit import inlined
from ..kernels.random_bits import RandomState, random_below

Cooling: TypeAlias = Floats
FIRST_TEMPERATURE, MOVES, MOVES_LEFT = range(3)

# Quantiles of the exponential distribution: drawing one is quicker than taking a logarithm.
_EXPONENTIAL = -np.log((np.arange(1024) + 0.5) / 1024)


def new_cooling(temperature: float, moves: float) -> Cooling:
    return np.array([temperature, math.ceil(moves), math.ceil(moves)], np.float64)


@inlined
def cool(cooling: Cooling, moves: int) -> float:
    """Counts so many moves, and returns their temperature.

    It falls to zero by a cube, which spends time at every scale on the way.
    """
    cooling[MOVES_LEFT] = max(cooling[MOVES_LEFT] - moves, 0.0)
    return float(cooling[FIRST_TEMPERATURE] * (cooling[MOVES_LEFT] / cooling[MOVES]) ** 3)


@inlined
def allowed_rise(random: RandomState, temperature: float) -> float:
    """Taking any move that rises by no more than this is the rule of Metropolis."""
    return float(temperature * _EXPONENTIAL[random_below(random, len(_EXPONENTIAL))])
