"""Chooses the strategies that can apply to a problem. The portfolio finds out which of them pay."""

from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from ....models.arrays import Floats
from ..problem import AssignmentProblem
from ..terms import Terms
from ..twins import Side
from . import warm_ups
from .annealing.embedding import Embedder
from .annealing.growth import grown
from .annealing.shapes import Shape, as_line, as_ranking
from .annealing.strategies import anneal, breed
from .annealing.view import View
from .annealing.walker import Walker
from .annealing.walkers import LineWalker, RankingWalker, SwapWalker
from .context import Context, Strategy
from .tabu.exchanges import exchange_clusters
from .tabu.landscape import fits_int32, landscape_of
from .tabu.memetic import evolve

# The logarithm of a number of points. Up to here tabu search is done before others would compile.
TABU_SUFFICES = 30.0
# Sites, up to which the table of tabu search is built within a turn or two, and so is worth a try.
LARGEST_TABLE = 1000
# A swap by links costs what this share of a row does. Past `MANY_SITES`, even all is worth a try.
SPARSE, MANY_SITES = 0.2, 256


class Choice(NamedTuple):
    strategies: list[Callable[[Context], Strategy]]
    warm_ups: list[Callable[[], None]]


def choose(problem: AssignmentProblem, sides: Callable[[], tuple[Side, Side]]) -> Choice:
    terms, choice = problem.free, Choice([], [])
    is_small = problem.log_points <= TABU_SUFFICES
    if terms.sites <= LARGEST_TABLE:
        narrow = problem.units.step == 1 and fits_int32(terms)
        land = cache(lambda: landscape_of(terms, sides(), narrow))
        choice.warm_ups.append(warm_ups.warm_up_int_tabu if narrow else warm_ups.warm_up_float_tabu)
        choice.strategies.append(lambda context: evolve(context, land()))
        if is_small:
            return choice
        choice.strategies.append(lambda context: exchange_clusters(context, land()))
    has_shape = _add_shaped(choice, terms)
    # A slide or an insertion moves many nodes, which pairs that are forbidden seldom all allow.
    _add_swaps(choice, terms, with_starts=not has_shape or not terms.allowed.all())
    return choice


def _add_shaped(choice: Choice, terms: Terms) -> bool:
    for flipped in (False, True) if terms.items == terms.sites else (False,):
        between_places = terms.flows if flipped else terms.distances
        if line := as_line(between_places):
            _add_line(choice, View(terms, flipped, line.order), line)
            return True
        if ranking := as_ranking(between_places):
            _add_ranking(choice, View(terms, flipped, ranking.order), ranking)
            return True
    return False


def _add_line(choice: Choice, view: View, line: Shape) -> None:
    walker = partial(LineWalker, view=view, x=line.measures)
    choice.warm_ups.append(warm_ups.warm_up_line)
    choice.strategies.append(lambda context: anneal(walker(context)))
    choice.strategies.append(lambda context: _from_embedding(walker(context)))


def _add_ranking(choice: Choice, view: View, ranking: Shape) -> None:
    walker = partial(RankingWalker, view=view, step=ranking.measures)
    choice.warm_ups.append(warm_ups.warm_up_ranking)
    choice.strategies.append(lambda context: anneal(walker(context)))
    choice.strategies.append(lambda context: breed(walker(context)))


def _add_swaps(choice: Choice, terms: Terms, with_starts: bool) -> None:
    flow_share, distance_share = _density(terms.flows), _density(terms.distances)
    flipped = distance_share * terms.sites**2 < flow_share * terms.items**2
    is_sparse = (distance_share if flipped else flow_share * terms.items / terms.sites) <= SPARSE
    if not is_sparse and terms.sites <= MANY_SITES:
        return
    walker = partial(SwapWalker, view=View(terms, flipped, np.arange(terms.sites)))
    choice.warm_ups.append(warm_ups.warm_up_swaps)
    choice.strategies.append(lambda context: anneal(walker(context)))
    if with_starts and is_sparse:
        choice.strategies.append(lambda context: _from_embedding(walker(context)))
        choice.strategies.append(lambda context: _from_growth(walker(context)))


def _from_embedding(walker: Walker) -> Strategy:
    if len(walker.view.links.other):
        yield from anneal(walker, Embedder(walker.view, walker.context.rng).start)


def _from_growth(walker: Walker) -> Strategy:
    yield from anneal(walker, partial(grown, walker.view, walker.context.rng))


def _density(layers: Floats) -> float:
    sample = layers[:, :: 1 + layers.shape[1] // 200].any(axis=0)
    return float(np.count_nonzero(sample) / sample.size)
