"""The linear rows that stand in for the convex parts of a problem, round by round."""

import math
from dataclasses import replace

import numpy as np

from ...models.arrays import Number
from ...models.limits import SMALLEST_SCALE
from ...models.row_tolerance import NEGLIGIBLE, allowance_of, nearly_whole, rounding_of
from ..polynomial import Polynomial, Row
from ..translate.conditions import Conditions
from ..translate.convex import MARGIN_GROWTH, Convex, Evaluation
from ..translate.problem import Problem


class Cuts:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._on_rows: dict[bytes, tuple[Convex, Number]] = {}
        self._on_levels: dict[bytes, Convex] = {}
        self._no_goods: list[Row] = []
        # "Less than v" is "at most v less this".
        self._margin = allowance_of(problem.levels.finest) if problem.levels else 0.0

    def can_tell(self, ceiling: Number) -> bool:
        """Whether the margin under this ceiling is too small to hide a difference that matters."""
        levels = self._problem.levels
        if levels is None or levels.is_whole or math.isinf(ceiling):
            return True
        return ceiling - self.limit(ceiling) <= NEGLIGIBLE * max(abs(ceiling), levels.finest)

    def limit(self, ceiling: Number) -> Number:
        """What the levels can be at most, if they are less than the ceiling."""
        levels = self._problem.levels
        if levels is None or math.isinf(ceiling):
            return ceiling
        if levels.is_whole:
            return math.ceil(nearly_whole(ceiling)) - 1
        return ceiling - max(self._margin, rounding_of(abs(ceiling)), SMALLEST_SCALE)

    def relaxation(self, ceiling: Number) -> Problem:
        """It has every feasible point whose levels are less than the ceiling, and not yet seen."""
        problem, conditions = self._problem, Conditions(self._problem.views[0])
        conditions.allowed &= problem.allowed
        limited = [(row.body, row.limit) for row in problem.wide_rows] + [*self._on_rows.values()]
        for convex, limit in limited:
            _add_what_follows(conditions, convex, limit, is_given=True)
        if problem.levels and ceiling < math.inf:
            for convex in [problem.levels, *self._on_levels.values()]:
                _add_what_follows(conditions, convex, self.limit(ceiling), is_given=False)
        plain = replace(problem, must_factor=False, wide_rows=(), levels=None, maxima=())
        return plain.restricted(conditions.allowed, problem.rows + conditions.rows + self._no_goods)

    def exclude(self, sites: list[int]) -> None:
        self._no_goods.append(self._problem.no_good(sites))

    def cut_off(self, sites: list[int], ceiling: Number) -> bool:
        """Whether the point breaks a wide row or the ceiling. Later relaxations then lack it."""
        problem, at = self._problem, Evaluation(self._problem.maxima, sites)
        known, levels = len(self._on_rows) + len(self._on_levels), problem.levels
        broken = [row for row in problem.wide_rows if not at.meets(row)]
        for row in broken:
            cut, limit = at.cut(row.body), row.limit + at.slack(row.body)
            self._on_rows.setdefault(_key(cut, row.limit), (cut, limit))
        excess = at.value(levels) - self.limit(ceiling) if levels else 0
        margin = ceiling - self.limit(ceiling) if excess > 0 else 0
        is_above = 2 * excess > margin
        if levels and is_above:
            self._on_levels.setdefault(_key(cut := at.cut(levels), 0), cut)
        if (broken or is_above) and known == len(self._on_rows) + len(self._on_levels):
            # The cuts were there already: an integer was rounded up, or tolerance let it pass.
            is_float = levels is not None and not levels.is_whole and not broken
            if levels and is_float and margin <= at.widest_slack(levels) >= excess - margin:
                self._margin = MARGIN_GROWTH * margin
            else:
                self.exclude(sites)
        return bool(broken) or is_above


def _key(cut: Convex, limit: Number) -> bytes:
    tables = [np.append(table, items) for items, table in sorted(cut.tables.items())]
    return np.concatenate([[cut.constant, limit], *tables]).tobytes()


def _add_what_follows(
    conditions: Conditions, convex: Convex, limit: Number, is_given: bool
) -> None:
    """Rows that hold wherever `convex <= limit`: each maximum has the room that the rest leaves.

    A limit that the user has given has its allowance. One that we set a margin short has none.
    """
    _add_if_simple(conditions, convex, limit)
    has_rest = bool(convex.constant or convex.tables or convex.maxima[1:])
    for weight, maximum in convex.maxima:
        room = (limit - (convex.least - weight * maximum.least) if has_rest else limit) / weight
        if (is_given or has_rest) and not convex.is_whole:
            room += (allowance_of(convex.finest) + rounding_of(convex.size + abs(limit))) / weight
        room = math.floor(room) if maximum.is_whole else room
        for piece in maximum.pieces:
            _add_if_simple(conditions, piece, room)


def _add_if_simple(conditions: Conditions, convex: Convex, limit: Number) -> None:
    if convex.maxima:
        return
    if all(len(items) == 1 for items in convex.tables):
        body = Polynomial(convex.constant)
        for items, table in convex.tables.items():
            body.add(conditions.grid.products(items, table))
        conditions.add(Row(body, -math.inf, limit))
    elif len(convex.tables) == 1:
        ((items, table),) = convex.tables.items()
        slack = 0 if convex.is_whole else allowance_of(convex.finest) + rounding_of(np.abs(table))
        if not (kept := table + convex.constant <= limit + slack).all():
            conditions.restrict(items, kept, ())
