"""Gives a subset the search by chains, where its structure would defeat plain swaps."""

import math
from functools import cache, partial

import numpy as np

from ....models.arrays import Floats, Ints, absolute
from ...engine import FREE, Engines
from ...kernels.random_bits import random_state
from ...ordering.search import strategies as by_swaps
from ...search import penalties
from ...search.annealing import Neighbourhood, anneal_in_rounds
from ...search.context import NANOSECOND, Point, Turns
from ...search.cooling import Cooling
from ...search.portfolio import SearchPlan, Strategy
from ..choice import small_example
from ..items import Given, Items
from .chains import BATCH, BEST_VALUE, LONGEST_CHAIN, VALUE, Walk, try_chains
from .context import SubsetContext
from .data import shared_data

GROWTH_IN_A_SWEEP = 2.5  # of a broken row's weight; at 1.2, cold runs under capacities end worse
LEAST_SHARE_BROKEN = 0.02  # of the time, for each row; else the weights of many would never fall
# Rows are short if they have at most this share of the positions on average, and are not few.
SHORT, FEW_ROWS = 0.25, 4
# The bounds reach this much less far there, and the search needs longer: see QPLIB_3709.
HARDER_WITH_CAPACITIES = 1.75


def suits_chains(items: Items) -> bool:
    rows = items.problem.rows
    are_short = len(rows.lower) > FEW_ROWS and rows.matrix.nnz <= SHORT * rows.entries
    return bool(len(items.idle)) or are_short


def with_chains(engines: Engines, items: Items) -> Engines:
    """In place of the search for any values."""
    if (given := items.at_root) is None:
        return engines
    plan = search_plan(items, given)
    kept = (each for each in engines.warm_ups if each.__module__ != by_swaps.__name__)
    difficulty = engines.difficulty * (HARDER_WITH_CAPACITIES if _has_capacities(items) else 1.0)
    warm_ups = (*plan.warm_ups, *kept)
    return engines._replace(search=plan.search, warm_ups=warm_ups, difficulty=difficulty)


def _has_capacities(items: Items) -> bool:
    """Rows that say how many are chosen, beside rows that weigh the items."""
    rows = items.problem.rows
    return bool(np.any(rows.lower == rows.upper) and np.any(np.abs(rows.matrix.data) != 1))


def search_plan(items: Items, given: Given) -> SearchPlan[SubsetContext]:
    shared = cache(partial(shared_data, items, given))
    return SearchPlan(
        lambda rng: SubsetContext(items, given, shared(), rng),
        [Strategy("chains", _chains, warm_up)],
    )


def _chains(context: SubsetContext) -> Turns:
    return anneal_in_rounds(Chains(context))


class Chains(Neighbourhood):
    context: SubsetContext
    # Reheats settle too cold for a random start to find its way among full capacities.
    first_temperature, melting_temperature = 0.3, 0.5

    def __init__(self, context: SubsetContext) -> None:
        self.context, n, (data, rows, by_item, steps) = context, context.size, context.shared
        slope = self._slope_at(context.random_vector())
        self.typical_rise = float(slope.std() + 0.1 * np.abs(slope).mean()) or 1.0
        self.sweep_effort = 200 * NANOSECOND * n
        weighed = penalties.new_penalties(
            np.zeros((n, 0)), by_item, rows.lower, rows.upper, steps, self.typical_rise
        )
        # No flip gains as much as breaking a kept row costs.
        most = np.abs(context.items.linear_part[1]) + absolute(context.items.pairs).sum(axis=1)
        weighed.first_weight[data.is_kept] = 2 * most.max() + 10 * self.typical_rise
        weighed.weight[:] = weighed.first_weight
        share = max(1 / (np.count_nonzero(~data.is_kept) + 2), LEAST_SHARE_BROKEN)
        batch = BATCH + len(steps) // BATCH
        penalties.set_growth(weighed, GROWTH_IN_A_SWEEP ** min(batch / n, 1), share)
        chosen, blockers, best = np.zeros((3, n), np.int64)
        is_locked, chain = (
            (context.given.chosen != FREE).astype(np.int64),
            np.zeros(LONGEST_CHAIN, np.int64),
        )
        self.walk = Walk(
            chosen, slope, blockers, is_locked, weighed, chain, best, np.zeros(8),
            random_state(context.rng),
        )  # fmt: skip

    def start_at(self, vector: Ints, moves: float) -> None:
        context, walk, (constant, gains) = self.context, self.walk, self.context.items.linear_part
        walk.chosen[:] = walk.best[:] = chosen = context.without_clashes(vector)
        walk.slope[:], walk.blockers[:] = self._slope_at(chosen), context.items.exclusions @ chosen
        walk.rows.activity[:] = context.shared.rows.matrix @ chosen
        penalties.restate(walk.rows)
        walk.tally[VALUE] = constant + (walk.slope + gains) @ chosen / 2
        walk.tally[BEST_VALUE] = walk.tally[VALUE] if penalties.all_hold(walk.rows) else math.inf

    def try_moves(self, cooling: Cooling, work: float) -> float:
        done = try_chains(self.context.shared.data, self.walk, cooling, work)
        if self.context.is_record(self.walk.tally[BEST_VALUE]):
            self.context.offer(self.finish()[0])
        return done

    def finish(self) -> tuple[Point, float]:
        walk, data = self.walk, self.context.shared.data
        value = float(walk.tally[BEST_VALUE])
        terms = len(data.by_row.row) + 8 * len(data.exclusions.row)
        work = 100_000 + 2 * terms + len(walk.best) * (30 + data.objective.update_work)
        return Point(
            value, (walk.best if value < math.inf else walk.chosen).copy()
        ), NANOSECOND * work

    def has_lost(self, start: Point, result: Point) -> bool:
        return bool(self.walk.tally[VALUE] > start.value + self.context.resolution)

    def _slope_at(self, chosen: Ints) -> Floats:
        items = self.context.items
        return np.asarray(items.linear_part[1] + items.pairs @ chosen.astype(np.float64))


def warm_up() -> None:
    items = Items(small_example()[0])
    assert items.at_root is not None
    search_plan(items, items.at_root).search(0, 0).advance(1e-9)
