"""The value that a helper takes at each pair of sites: the end of the range its rows leave it."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ....models.arrays import Floats, Number
from ....models.row_tolerance import (
    NEGLIGIBLE,
    allowance_of,
    loses_a_margin,
    rounding_of,
    written_sum,
)
from ...polynomial import Row
from ...variables import bounds_of
from ..pair_rows import Mask
from .atoms import Tables
from .table import ONE, Items, PastPrecision, Table, Term, shape_of, weighted_sum

DOWN, UP = -1, 1
# A big-M is added to the row's constant in floats. Past this, the constant's decimals are gone.
LARGEST_BIG_M = 2**40


class Pin(NamedTuple):
    table: Table  # NaN where the rows leave no value
    is_only_choice: bool  # the range is one point, at every pair of sites
    is_unbounded: bool  # the range has an open end somewhere
    is_finite: bool  # it is not the end that was asked for
    rules_out: bool


class Pins:
    """A linearized model repeats a few patterns of rows thousands of times, so they are kept."""

    def __init__(self, tables: Tables) -> None:
        self.tables = tables
        self._known: dict[tuple[Any, ...], Pin] = {}

    def of(self, atom: int, rows: list[Row], items: Items, direction: int) -> Pin:
        """The lowest value or the highest; without a direction, the one nearest to 0."""
        variable = self.tables.symbols.component(atom)
        patterns = (self._pattern(row, atom, items) for row in rows)
        key = (variable.is_integer(), variable.bounds, len(items), direction, *patterns)
        if key not in self._known:
            self._known[key] = self._pin(atom, rows, items, direction)
        return self._known[key]

    def _pattern(self, row: Row, atom: int, items: Items) -> tuple[Any, ...]:
        body = row.body
        if body.quadratic:
            return atom, id(row)  # its products are not shared
        terms = (
            (factor, id(table.values), table.items[:1] == items[:1])
            for factor, table in self.tables.terms(body, without=atom)
        )
        return row.lb, row.ub, body.constant, body.linear[atom], *terms

    def _pin(self, atom: int, rows: list[Row], items: Items, direction: int) -> Pin:
        variable = self.tables.symbols.component(atom)
        shape = shape_of(items, self.tables.grid.sites)
        # Both ends are kept as upper limits: of the helper, and of its negative.
        lb, ub = bounds_of(variable)
        ends = {DOWN: np.full(shape, float(-lb)), UP: np.full(shape, float(ub))}
        errors = {DOWN: np.zeros(shape), UP: np.zeros(shape)}
        for row in rows:
            for side, limit, error in self._limits(row, atom, items, variable.is_integer()):
                errors[side] = np.where(limit < ends[side], error, errors[side])
                ends[side] = np.minimum(ends[side], limit)
        if variable.is_integer():
            errors = {side: np.zeros(shape) for side in errors}
        low, high = -ends[DOWN], ends[UP]
        error = errors[direction] if direction else errors[DOWN] + errors[UP]
        finest = min((self._finest(row, atom) for row in rows), default=math.inf)
        # The rounding of a big-M term excuses no difference that could be meant.
        slack = np.minimum(errors[DOWN] + errors[UP], NEGLIGIBLE * min(1, finest))
        slack += allowance_of(finest) * (slack > 0)
        chosen = {DOWN: low, UP: high, 0: np.clip(0, low, high)}[direction]
        values = np.where(low <= high + slack, chosen + 0.0, np.nan)
        occurs = ~np.isnan(values) & (self.tables.grid.can_meet if len(items) == 2 else True)
        if error[occurs].max(initial=0) > NEGLIGIBLE * np.abs(values[occurs]).max(initial=0) > 0:
            raise PastPrecision
        return Pin(
            self.tables.shared(Table(items, np.where(np.isinf(values), 0, values), error)),
            is_only_choice=bool(np.all((high <= low + slack)[occurs])),
            is_unbounded=bool(np.isinf(high - low)[occurs].any()),
            is_finite=bool(np.isfinite(values[occurs]).all()),
            rules_out=bool(np.isnan(values).any()),
        )

    def _finest(self, row: Row, atom: int) -> float:
        """The row's finest term, in units of the helper."""
        return self.tables.finest_term(row.body) / abs(row.body.linear[atom])

    def _limits(
        self, row: Row, atom: int, items: Items, is_integer: bool
    ) -> Iterator[tuple[int, Floats, Floats]]:
        """The row itself is asked about the nearest whole number, as dividing blurs it."""
        factor, sites = row.body.linear[atom], self.tables.grid.sites
        allowance = allowance_of(self.tables.finest_term(row.body)) if is_integer else 0
        for sign, terms in _sides(self.tables, row, without=atom):
            rest = weighted_sum(terms, items, sites)
            limit, error = -rest.values / abs(factor), rest.error / abs(factor)
            if factor % 1:
                error += rounding_of(np.abs(limit))
            nearest = np.rint(limit)
            own = abs(factor), Table(items, nearest, np.zeros((1, 1)))
            excess = weighted_sum([*terms, own], items, sites, allowance).values
            whole = np.where(excess > 0, nearest - 1, nearest)
            side = UP if sign * factor > 0 else DOWN
            yield side, whole if is_integer else np.where(excess == 0, nearest, limit), error


def breaking(tables: Tables, row: Row, items: Items) -> Mask:
    """The sites of its items at which the row does not hold."""
    allowance, sites = allowance_of(tables.finest_term(row.body)), tables.grid.sites
    excesses = [weighted_sum(terms, items, sites, allowance) for _, terms in _sides(tables, row)]
    broken: Mask = np.any([excess.values > 0 for excess in excesses], axis=0)
    return broken


def _sides(
    tables: Tables, row: Row, without: int | None = None
) -> Iterator[tuple[int, list[Term]]]:
    """For the upper limit (1) and the lower (-1): the terms by which the body passes it."""
    terms, constant = tables.terms(row.body, without), row.body.constant
    sizes = [abs(factor) for factor in row.body.linear.values()] or [1]
    sides: list[tuple[int, Number]] = [(UP, row.ub), (DOWN, row.lb)]
    for sign, limit in (side for side in sides if math.isfinite(side[1])):
        is_huge = min(max(sizes), abs(limit) + abs(constant)) > LARGEST_BIG_M * min(sizes)
        if is_huge or loses_a_margin([limit, constant], min(sizes)):
            raise PastPrecision
        signed = [*terms, (constant, ONE), (-limit, ONE)]
        # A helper's bound goes on into other rows, which know nothing of this one's rounding.
        if not terms and (as_meant := written_sum(constant, -limit)) != constant - limit:
            signed = [(as_meant, ONE)]
        yield sign, [(sign * factor, table) for factor, table in signed]
