"""Chooses the strategies that can apply to an assignment. The portfolio finds out which pay."""

from collections.abc import Callable
from functools import cache, partial
from typing import TypeAlias

import numpy as np

from ....models.arrays import Floats
from ....models.assignment_model import AssignmentModel
from ...search.annealing import anneal, anneal_in_rounds
from ...search.context import Turns
from ...search.population import evolve
from ...search.portfolio import SearchPlan, Strategy
from ..problem import AssignmentProblem, assignment_problem
from ..terms import Terms
from ..twins import Side, sides_of
from .annealing.beam_search import beam_search
from .annealing.graph import Graph
from .annealing.insertions import FIRST_POPULATION, GENERATIONS, Insertions
from .annealing.slides import Slides
from .annealing.spectral_start import SpectralStart
from .annealing.structure import as_line, as_ranking
from .annealing.swaps import Swaps
from .annealing.walk import GraphMoves
from .context import AssignmentContext
from .tabu.data import data_of, fits_int32
from .tabu.exchanges import exchange_clusters
from .tabu.search import TabuSearch

# The logarithm of a number of points. Up to here tabu search is done before others would compile.
TABU_SUFFICES = 30.0
# Sites, up to which the table of tabu search is built within a turn or two, and so is worth a try.
LARGEST_TABLE = 1000
# A swap by links costs what this share of a row does. Past `MANY_SITES`, even all is worth a try.
SPARSE, MANY_SITES = 0.2, 256

Strategies: TypeAlias = list[Strategy[AssignmentContext]]
NewMoves: TypeAlias = Callable[[AssignmentContext], GraphMoves]


def search_plan(
    problem: AssignmentProblem, sides: Callable[[], tuple[Side, Side]]
) -> SearchPlan[AssignmentContext]:
    terms, new_context = problem.free, partial(AssignmentContext, problem)
    by_table = _by_table(problem, sides) if terms.sites <= LARGEST_TABLE else []
    if by_table and problem.log_points <= TABU_SUFFICES:
        return SearchPlan(new_context, by_table[:1])
    in_order = _in_order(terms)
    # A slide or an insertion moves many nodes, which pairs that are forbidden seldom all allow.
    by_links = _by_links(terms, with_starts=not in_order or not terms.allowed.all())
    return SearchPlan(new_context, by_table + in_order + by_links)


def _by_table(problem: AssignmentProblem, sides: Callable[[], tuple[Side, Side]]) -> Strategies:
    narrow = problem.units.step == 1 and fits_int32(problem.free)
    data = cache(lambda: data_of(problem.free, sides(), narrow))
    warm_up = warm_up_int_tabu if narrow else warm_up_float_tabu
    return [
        Strategy("tabu", lambda context: evolve(context, TabuSearch(context, data())), warm_up),
        Strategy("clusters", lambda context: exchange_clusters(context, data()), warm_up),
    ]


def _in_order(terms: Terms) -> Strategies:
    """If either matrix is that of a line or of a ranking."""
    for flipped in (False, True) if terms.items == terms.sites else (False,):
        between_places = terms.flows if flipped else terms.distances
        if line := as_line(between_places):
            slides = partial(Slides, graph=Graph(terms, flipped, line.order), x=line.measures)
            return [
                Strategy("slides", partial(annealing_by, slides), warm_up_slides),
                Strategy("spectral slides", partial(_anneal_spectral, slides), warm_up_slides),
            ]
        if ranking := as_ranking(between_places):
            graph = Graph(terms, flipped, ranking.order)
            insertions = partial(Insertions, graph=graph, step=ranking.measures)
            return [
                Strategy("insertions", partial(annealing_by, insertions), warm_up_insertions),
                Strategy("memetic insertions", partial(_evolve, insertions), warm_up_insertions),
            ]
    return []


def _by_links(terms: Terms, with_starts: bool) -> Strategies:
    flow_share, distance_share = _density(terms.flows), _density(terms.distances)
    flipped = distance_share * terms.sites**2 < flow_share * terms.items**2
    is_sparse = (distance_share if flipped else flow_share * terms.items / terms.sites) <= SPARSE
    if not is_sparse and terms.sites <= MANY_SITES:
        return []
    swaps = partial(Swaps, graph=Graph(terms, flipped, np.arange(terms.sites)))
    strategies: Strategies = [
        Strategy("swaps", partial(annealing_by, swaps), warm_up_swaps),
        Strategy("spectral swaps", partial(_anneal_spectral, swaps), warm_up_swaps),
        Strategy("beam search", partial(_anneal_beam, swaps), warm_up_swaps),
    ]
    return strategies if with_starts and is_sparse else strategies[:1]


def _density(layers: Floats) -> float:
    """Of some 200 rows."""
    sample = layers[:, :: 1 + layers.shape[1] // 200].any(axis=0)
    return float(np.count_nonzero(sample) / sample.size)


def annealing_by(new_moves: NewMoves, context: AssignmentContext) -> Turns:
    yield from (moves := new_moves(context)).prepare()
    yield from anneal_in_rounds(moves)


def _anneal_spectral(new_moves: NewMoves, context: AssignmentContext) -> Turns:
    yield from (moves := new_moves(context)).prepare()
    if len(moves.graph.links.other):
        yield from anneal_in_rounds(moves, SpectralStart(moves.graph, context.rng).construct)


def _anneal_beam(new_moves: NewMoves, context: AssignmentContext) -> Turns:
    yield from (moves := new_moves(context)).prepare()
    yield from anneal_in_rounds(moves, partial(beam_search, moves.graph, context.rng))


def _evolve(
    new_moves: Callable[[AssignmentContext], Insertions], context: AssignmentContext
) -> Turns:
    yield from (moves := new_moves(context)).prepare()
    yield from evolve(context, moves, FIRST_POPULATION, GENERATIONS)


def warm_up_int_tabu() -> None:
    _try_tabu(narrow=True)


def warm_up_float_tabu() -> None:
    _try_tabu(narrow=False)


def warm_up_swaps() -> None:
    _try_moves(Swaps)


def warm_up_slides() -> None:
    _try_moves(partial(Slides, x=np.arange(3.0)))


def warm_up_insertions() -> None:
    _try_moves(partial(Insertions, step=np.ones(1)))


def _toy() -> AssignmentContext:
    problem = assignment_problem(AssignmentModel(np.tri(3), np.tri(3)))
    return AssignmentContext(problem, np.random.default_rng(0))


def _try_tabu(narrow: bool) -> None:
    context = _toy()
    data = data_of(context.terms, sides_of(context.terms), narrow)
    next(evolve(context, TabuSearch(context, data)))


def _try_moves(new_moves: Callable[[AssignmentContext, Graph], GraphMoves]) -> None:
    context = _toy()
    moves = new_moves(context, Graph(context.terms, False, np.arange(3)))
    list(moves.prepare())
    next(anneal(moves, np.arange(3), temperature=1.0, sweeps=1.0))
