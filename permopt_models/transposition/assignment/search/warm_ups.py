"""Each compiles the kernels of one kind of search, by running it on a toy."""

from collections.abc import Callable

import numpy as np

from ....models.assignment_model import AssignmentModel
from ..problem import assignment_problem
from ..twins import sides_of
from .annealing.view import View
from .annealing.walker import Walker
from .annealing.walkers import LineWalker, RankingWalker, SwapWalker
from .context import Context
from .tabu.landscape import landscape_of
from .tabu.memetic import evolve


def warm_up_int_tabu() -> None:
    _run_tabu(narrow=True)


def warm_up_float_tabu() -> None:
    _run_tabu(narrow=False)


def warm_up_swaps() -> None:
    _run_walker(SwapWalker)


def warm_up_line() -> None:
    _run_walker(lambda context, view: LineWalker(context, view, np.arange(3.0)))


def warm_up_ranking() -> None:
    _run_walker(lambda context, view: RankingWalker(context, view, np.ones(1)))


def _toy() -> Context:
    terms = assignment_problem(AssignmentModel(np.tri(3), np.tri(3))).free
    return Context(terms, np.random.default_rng(0), allowance=1e-9)


def _run_tabu(narrow: bool) -> None:
    context = _toy()
    next(evolve(context, landscape_of(context.terms, sides_of(context.terms), narrow)))


def _run_walker(make: Callable[[Context, View], Walker]) -> None:
    context = _toy()
    walker = make(context, View(context.terms, False, np.arange(3)))
    list(walker.get_ready())
    next(walker.anneal(np.arange(3), 1.0, 1.0))
