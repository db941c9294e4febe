"""Two ways to spend effort on a walker. Neither is told a temperature: they find it by trial."""

from collections.abc import Callable, Generator
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from .....models.arrays import Ints
from ..context import Strategy
from ..population import Population
from .walker import Outcome, Walker, better

# Makes a point to start from, with about the effort that it is given.
Starter: TypeAlias = Callable[[float], Generator[float, None, Ints]]

FIRST_SWEEPS, FIRST_SWEEPS_OF_A_START, GROWTH = 4.0, 64.0, 1.4
# Against the typical rise. A start that is better than chance must not be melted.
HEAT_OF_CHANCE, HEAT_OF_A_START = 0.1, 0.01
COLDEST, HOTTEST = 1e-5, 3.0
REHEATS, WARMING, COOLING = 3, 1.3, 0.7
FRESH_HEAT = 2.0  # a new start gets up to this many times the heat

FIRST_SIZE, SIZE_GROWTH, LARGEST_SIZE, GENERATIONS_TO_STALL = 16, 1.5, 200, 15
SWEEPS_OF_A_CHILD, HEAT_OF_A_CHILD = 10, 0.01
NEAR = 0.01  # two orders compete for one place if their nodes are on average this share apart


def anneal(walker: Walker, starter: Starter | None = None) -> Strategy:
    """Ever longer rounds: one run from a new start, and a few from the best point.

    The heat rises while the latter do no harm, and so stays near where good points melt.
    """
    context, view, rng = walker.context, walker.view, walker.context.rng
    yield from walker.get_ready()
    heat = view.typical_rise * (HEAT_OF_A_START if starter else HEAT_OF_CHANCE)
    sweeps = FIRST_SWEEPS_OF_A_START if starter else FIRST_SWEEPS
    best: Outcome | None = None
    adopted = None
    while True:
        start = rng.permutation(view.size)
        if starter:
            start = yield from starter(sweeps * walker.sweep_effort)
            walker.review(start)
        fresh = yield from walker.anneal(start, heat * FRESH_HEAT ** rng.random(), sweeps)
        best = better(best or fresh, fresh)
        if context.adopted is not None and context.adopted is not adopted:
            adopted = context.adopted
            best = better(walker.review(view.place_of(adopted)), best)
        for _ in range(REHEATS):
            again = yield from walker.anneal(best.place, heat, sweeps / REHEATS)
            heat *= COOLING if again.value > best.value else WARMING
            heat = min(max(heat, COLDEST * view.typical_rise), HOTTEST * view.typical_rise)
            best = better(again, best)
        sweeps *= GROWTH


def breed(walker: Walker) -> Strategy:
    """Short runs from crosses of orders: each node takes the place that either parent gives it."""
    rng, nodes, size = walker.context.rng, walker.view.size, FIRST_SIZE
    yield from walker.get_ready()
    while True:
        population = Population(size, nodes, _are_near, GENERATIONS_TO_STALL)
        while not population.has_stalled():
            start = rng.permutation(nodes)
            if population.is_full:
                first, second = population.parents(2, rng)
                wishes = np.where(rng.random(nodes) < 0.5, first, second) + rng.random(nodes)
                start = wishes.argsort().argsort()
            heat = walker.view.typical_rise * HEAT_OF_A_CHILD * rng.random() ** 2
            population.admit(*(yield from walker.anneal(start, heat, SWEEPS_OF_A_CHILD)))
        size = min(int(SIZE_GROWTH * size), LARGEST_SIZE)


def _are_near(members: Ints, place: Ints) -> NDArray[np.bool_]:
    return np.asarray(np.abs(members - place).mean(axis=1) <= NEAR * len(place))
