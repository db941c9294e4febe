"""Annealing by swaps, and by chains of them. Where the flow is made of columns of numbers, each
round of swaps is followed by a descent by resplits."""

from collections.abc import Callable
from functools import cache, partial

import numpy as np

from ...engine import Subtree
from ...search.annealing import anneal_in_rounds
from ...search.context import Point, Turns
from ...search.pair_rows import PairRows
from ...search.portfolio import SearchPlan, Strategy
from ..bound.parts import Squares
from ..grouping import Grouping
from ..warm_ups import example
from .context import GroupContext, rows_of
from .polishing import polish
from .resplitting import splitter_for
from .table import data_of
from .walk import GroupMoves

# They win only where members are tied to each other, and then beat the swaps clearly.
SHARE_OF_CHAINS = 0.25


def search_plan(
    grouping: Grouping,
    columns: Callable[[], Squares | None],
    new_rows: Callable[[Grouping], PairRows] = rows_of,
) -> SearchPlan[GroupContext]:
    data, rows = cache(partial(data_of, grouping)), cache(partial(new_rows, grouping))
    strategies: list[Strategy[GroupContext]] = [
        Strategy("swaps", partial(_swaps, columns), warm_up_annealing),
        Strategy("chains", _chains, warm_up_annealing, SHARE_OF_CHAINS),
    ]
    clash = grouping.seated(Subtree()) is None
    return SearchPlan(
        lambda rng: GroupContext(grouping, data(), rows(), rng), [] if clash else strategies
    )


def _swaps(columns: Callable[[], Squares | None], context: GroupContext) -> Turns:
    moves = GroupMoves(context, chains=False)

    def resplit(start: Point, effort: float) -> Turns:
        if (squares := columns()) is not None:
            yield from polish(moves, splitter_for(squares, context.rng), start, effort)

    return anneal_in_rounds(moves, polish=resplit)


def _chains(context: GroupContext) -> Turns:
    return anneal_in_rounds(GroupMoves(context, chains=True))


def warm_up_annealing() -> None:
    next(_chains(_toy(example()[0])))


def warm_up_polishing() -> None:
    grouping, parts = example()
    context = _toy(grouping)
    moves, start = GroupMoves(context, chains=False), context.evaluate(context.random_vector())
    next(polish(moves, splitter_for(parts.squares, context.rng), start, patience=1.0))


def _toy(grouping: Grouping) -> GroupContext:
    return GroupContext(grouping, data_of(grouping), rows_of(grouping), np.random.default_rng(0))
