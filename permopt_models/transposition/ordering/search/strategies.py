"""Chooses the strategies for an ordering, and their shares, by its structure."""

import math
from collections.abc import Callable
from functools import cache, partial

import numpy as np

from ....models.model import Model
from ...search.annealing import anneal, anneal_in_rounds
from ...search.context import Turns
from ...search.population import evolve
from ...search.portfolio import SearchPlan, Strategy
from ..problem import OrderingProblem, ordering_problem
from .context import OrderingContext
from .data import OrderingData, data_of, is_mostly_zero, rows_of
from .descent import descend
from .matching import Matching
from .rule_moves import RuleMoves
from .rules import Scheduler, has_rules
from .scan import curvature_shape, pair_count
from .swaps import Swaps
from .tabu import FIRST_POPULATION, TabuSearch

# Past these sizes of the scan's table, tabu search takes too few steps to keep up with annealing.
# With two values most of a scan is skipped.
LARGEST_TABLE, LARGEST_TWO_VALUE_TABLE = 400**2, 1500**2
LARGEST_ROW_SCAN = 2e7  # pairs times rows; one step then fills a turn
LARGEST_TABU_WITH_ROWS = 100  # positions; past this, annealing does as well
MINOR_SHARE = 0.125  # for the one of tabu search and annealing that the structure speaks against
POSITIONS_PER_RULE = 8  # with as many precedence rules, few swaps keep them all
LEVELS_FOR_DESCENT = 400  # with fewer, a step is too coarse to follow the gradient
# Matching needs a residual as short as a swap of close values, and a quench gives that.
TEMPERATURE_BEFORE_MATCHING, SWEEPS_BEFORE_MATCHING = 0.01, 50


def search_plan(problem: OrderingProblem) -> SearchPlan[OrderingContext]:
    data, rows = cache(partial(data_of, problem)), cache(partial(rows_of, problem))
    return SearchPlan(
        lambda rng: OrderingContext(problem, data(), rows(), rng), _strategies(problem, data)
    )


def _strategies(
    problem: OrderingProblem, data: Callable[[], OrderingData]
) -> list[Strategy[OrderingContext]]:
    if problem.rows.impossible or len(problem.levels) == 1:
        return [Strategy("only point", _only_point, warm_up)]
    has_rows = len(problem.rows.lower) > 0
    suits_tabu = len(problem.levels) == 2 or (has_rows and problem.n <= LARGEST_TABU_WITH_ROWS)
    suits_annealing = not suits_tabu and is_mostly_zero(problem.Q)
    tabu = Strategy("tabu", _tabu, warm_up, MINOR_SHARE if suits_annealing else 1.0)
    swaps = Strategy("swaps", _swaps, warm_up, MINOR_SHARE if suits_tabu else 1.0)
    matching = Strategy("matching", _match, warm_up, share=2.0)  # it alone gets close to zero
    if not has_rules(problem):
        return [tabu, matching, swaps, Strategy("descent", _descend, warm_up)]
    scheduler = cache(lambda: Scheduler(problem, data().slots))
    with_rules = Strategy[OrderingContext](
        "rule moves",
        lambda context: anneal_in_rounds(RuleMoves(context, scheduler())),
        warm_up_rule_moves,
    )
    # The others can only stumble on a point that keeps many rules, or is within a few moves.
    are_lost = (
        problem.move_limit is not None
        or POSITIONS_PER_RULE * len(problem.rows.precedences) > problem.n
    )
    return [with_rules] if are_lost else [with_rules, tabu, matching]


def _only_point(context: OrderingContext) -> Turns:
    context.offer(context.evaluate(np.arange(context.size)))
    yield 0.0


def _swaps(context: OrderingContext) -> Turns:
    return anneal_in_rounds(Swaps(context, context.rows))


def _tabu(context: OrderingContext) -> Turns:
    (objective, slots), problem = context.data, context.problem
    largest = LARGEST_TWO_VALUE_TABLE if len(problem.levels) == 2 else LARGEST_TABLE
    fits = len(objective.Q) and math.prod(curvature_shape(slots)) <= largest
    if fits and pair_count(slots) * len(problem.rows.lower) <= LARGEST_ROW_SCAN:
        yield from evolve(context, TabuSearch(context), FIRST_POPULATION)


def _descend(context: OrderingContext) -> Turns:
    (objective, slots), problem = context.data, context.problem
    is_free = not (len(problem.rows.lower) or slots.first.any() or slots.last.min() < problem.n - 1)
    if is_free and len(objective.row_start) and len(problem.levels) >= LEVELS_FOR_DESCENT:
        yield from descend(context)


def _match(context: OrderingContext) -> Turns:
    """For an objective of low rank: a brief annealing, then matchings for as long as they gain."""
    if (form := context.low_rank) is None:
        return
    swaps = Swaps(context, context.rows)
    while True:
        start = context.random_vector()
        point = yield from anneal(swaps, start, TEMPERATURE_BEFORE_MATCHING, SWEEPS_BEFORE_MATCHING)
        order = point.vector if point.value < math.inf else None
        while order is not None:
            matching = Matching(form, context.data.slots, order, context.rng)
            if (order := matching.improved(context.is_feasible)) is not None:
                context.offer(context.evaluate(order))
            yield matching.effort


def warm_up() -> None:
    context = _toy()
    next(_swaps(context))
    next(_tabu(context))


def warm_up_rule_moves() -> None:
    context = _toy()
    next(anneal_in_rounds(RuleMoves(context, Scheduler(context.problem, context.data.slots))))


def _toy() -> OrderingContext:
    problem = ordering_problem(Model([1, 2, 3]))
    context = OrderingContext(problem, data_of(problem), rows_of(problem), np.random.default_rng(0))
    context.moved_towards(context.random_vector(), context.random_vector(), share=1.0)
    return context
