"""Stage 1: search over transpositions for good feasible points. See docs/search.md."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ....models.model import Model
from ...engine import Search
from ..problem import OrderingProblem, ordering_problem
from .annealing import AnnealingRun
from .guides import Scheduler, needs_guides
from .landscape import landscape_of
from .portfolio import Portfolio
from .rearranging import RearrangingRun
from .swap_chain import SwapChain
from .tabu import TabuRun

__all__ = ["search_factory", "warm_up", "warm_ups"]


def search_factory(problem: OrderingProblem) -> Callable[[int, int], Search]:
    """Prepares what threads share, and returns the maker of a search from (seed, thread)."""
    landscape = landscape_of(problem)
    scheduler = Scheduler(problem, landscape) if needs_guides(problem) else None
    return partial(Portfolio, problem, landscape, scheduler)


def warm_ups(problem: OrderingProblem) -> tuple[Callable[[], None], ...]:
    return (warm_up, warm_up_rearranging) if needs_guides(problem) else (warm_up,)


def warm_up_rearranging() -> None:
    problem = ordering_problem(Model([1, 2, 3]))
    scheduler = Scheduler(problem, landscape_of(problem))
    run = RearrangingRun(
        SwapChain(problem, scheduler.landscape, np.random.default_rng(0)), scheduler
    )
    run.start(np.arange(3), sweeps=1.0, heat=1.0, pressure=1.0)
    run.advance(1.0)


def warm_up() -> None:
    problem = ordering_problem(Model([1, 2, 3]))
    chain = SwapChain(problem, landscape_of(problem), np.random.default_rng(0))
    order = chain.moved_towards(chain.shuffled(), chain.walk.order, share=1.0)
    annealing, tabu = AnnealingRun(chain), TabuRun(chain)
    annealing.start(order, sweeps=1.0, heat=1.0, pressure=1.0)
    annealing.advance(1.0)
    tabu.start(order, steps=1, tenure=1, pressure=1.0)
    tabu.advance(1.0)
