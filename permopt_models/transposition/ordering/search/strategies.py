"""Where runs start and how long they last.

A strategy is a generator that never ends. It yields the work of each slice that it does, and
offers what it finds to the context. It knows no time limit, so its runs start short and grow.
"""

import itertools
import math
from collections.abc import Callable, Iterator
from typing import TypeAlias

import numpy as np

from ....models.arrays import Ints
from ..low_rank import LowRank
from .annealing import AnnealingRun
from .context import Context
from .descent import DescentRun
from .matching import Matching
from .rearranging import RearrangingRun
from .swap_chain import Point, SwapChain
from .tabu import TabuRun

Strategy: TypeAlias = Iterator[float]

_LARGEST_POPULATION = 40
_LONGEST_TABU_RUN = 20_000
_FIRST_HEAT, _LEAST_HEAT = 0.1, 1e-4
_POLISHING_WORK = 5e7
_ROUNDING = 1e-14  # of a residual, relative to its terms


class _Pressure:
    """How fast the weights of broken rows grow: the logarithm of their growth over a run.

    Gentle growth finds the best points, so it is raised only while runs end without a feasible one.
    """

    def __init__(self, rng: np.random.Generator) -> None:
        self._rng, self._level = rng, 2.0

    def draw(self) -> float:
        return self._level * 2 ** self._rng.uniform(-1, 1.5)

    def learn(self, result: Point) -> None:
        factor = 0.7 if result.value < math.inf else 1.5
        self._level = min(max(self._level * factor, 2.0), 20.0)


def evolve(context: Context) -> Strategy:
    """Tabu search from blends of its own results, in ever larger populations."""
    run, pressure = TabuRun(context.new_chain()), _Pressure(context.rng)
    # Weights must change slowly, so runs with rows are longer.
    steps_per_position = 20 if len(context.landscape.rows.lower) else 3
    adopted = None
    for age in itertools.count(1):
        population = _Population(min(2 + 4 * age, _LARGEST_POPULATION))
        steps = min(steps_per_position * context.problem.n * age, _LONGEST_TABU_RUN)
        while not population.has_converged():
            if context.adopted is not adopted and context.adopted is not None:
                order = adopted = context.adopted
            elif parents := population.parents(context.rng):
                order = run.chain.moved_towards(*parents, share=0.5)
            else:
                order = run.chain.shuffled()
            run.start(order, steps, _tenure(context), pressure.draw())
            child = yield from context.complete(run)
            pressure.learn(child)
            population.admit(child, context.landscape.objective.resolution)


def _tenure(context: Context) -> int:
    """Drawn anew for each run, as the best one varies widely between problems."""
    counts = context.problem.label_counts
    longest = 0.6 * counts.min() if len(counts) == 2 else context.problem.n / 4
    return int(context.rng.integers(2, max(int(longest), 10)))


class _Population:
    def __init__(self, size: int) -> None:
        self._size, self._refusals = size, 0
        self._members: list[Point] = []

    def has_converged(self) -> bool:
        return self._refusals >= 3 * self._size

    def parents(self, rng: np.random.Generator) -> tuple[Ints, Ints] | None:
        if len(self._members) < self._size:
            return None
        first, second = rng.permutation(self._size)[:2]
        return self._members[first].order, self._members[second].order

    def admit(self, child: Point, resolution: float) -> None:
        """The child replaces the worst member, unless its value shows it to be a likely copy."""
        members = self._members
        is_new = all(abs(child.value - member.value) > resolution for member in members)
        if len(members) < self._size:
            members.append(child)
        elif is_new and child.value < members[-1].value:
            members[-1], self._refusals = child, 0
        else:
            self._refusals += 1
        members.sort(key=lambda member: member.value)


def anneal(context: Context) -> Strategy:
    yield from _reheating(
        context, AnnealingRun(context.new_chain()), lambda turn: 1.4 ** min(turn, 60)
    )


def rearrange(context: Context) -> Strategy:
    """Annealing by moves that keep the precedence rules, and that see rows on pairs."""
    scheduler = context.scheduler
    assert scheduler is not None
    chain = SwapChain(context.problem, scheduler.landscape, context.rng)
    # Rules split the orderings into basins, and many runs find the best one sooner than a long one.
    yield from _reheating(
        context, RearrangingRun(chain, scheduler), lambda turn: 2 * (turn + 1) ** 1.5
    )


def _reheating(context: Context, run: AnnealingRun, sweeps_at: Callable[[int], float]) -> Strategy:
    """Ever longer runs, in turn from the best point, partly reheated, and from a random one."""
    pressure = _Pressure(context.rng)
    heat, resolution = _FIRST_HEAT, context.landscape.objective.resolution
    for turn in itertools.count():
        sweeps, known = sweeps_at(turn), context.best
        order = known.order if known else context.adopted
        if turn % 2 or order is None:
            run.start(run.random_start(), sweeps, 1.0, pressure.draw())
            pressure.learn((yield from context.complete(run)))
            continue
        run.start(order, sweeps, heat, pressure.draw())
        yield from context.complete(run)
        # The useful heat is the most from which a run still finds its way back.
        lost = known is not None and run.chain.value > known.value + resolution
        heat = max(heat / 4, _LEAST_HEAT) if lost else min(heat * 2, 1.0)


def descend(context: Context) -> Strategy:
    """Ever longer descents from the best point."""
    run = DescentRun(context.problem)
    for turn in itertools.count():
        order = context.best.order if context.best else context.rng.permutation(context.problem.n)
        momentum = 1 - 10 ** context.rng.uniform(-1.5, -0.7)
        run.start(order, int(200 * 1.5 ** min(turn, 30)), momentum)
        yield from context.complete(run)


def match(context: Context) -> Strategy:
    """For a low-rank objective: a brief annealing, then matchings for as long as they gain."""
    form = context.low_rank
    if form is None:
        yield math.inf  # never due again
        return
    run, pressure = AnnealingRun(context.new_chain()), _Pressure(context.rng)
    while True:
        run.start(run.chain.shuffled(), 2.0, 1.0, pressure.draw())
        point = yield from context.complete(run)
        pressure.learn(point)
        order = point.order
        while point.value < math.inf:
            better, work = _matched(context, form, order)
            if better is not None:
                context.offer(better)
            yield work
            if better is None:
                break
            order = better


def polished(context: Context, form: LowRank, order: Ints) -> Ints:
    """Spends a bounded effort on a residual that is too small for x'Qx to measure."""
    values = context.landscape.slots.value
    floor = _ROUNDING * np.linalg.norm(values) * np.linalg.norm(form.directions)
    spent = 0.0
    while spent < _POLISHING_WORK and np.linalg.norm(form.residual(order, values)) > floor:
        better, work = _matched(context, form, order)
        order = order if better is None else better
        spent += work
    return order


def _matched(context: Context, form: LowRank, order: Ints) -> tuple[Ints | None, float]:
    """A feasible neighbour with a smaller residual, if one is found; and the work."""
    slots = context.landscape.slots
    matching = Matching(form, slots, order, context.rng)
    current = np.linalg.norm(form.residual(order, slots.value))
    for candidate in matching.candidates():
        if np.linalg.norm(form.residual(candidate, slots.value)) >= current:
            break
        if context.is_feasible(candidate):
            return candidate, matching.work
    return None, matching.work
