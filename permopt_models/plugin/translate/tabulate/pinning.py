"""The value that a helper takes at each pair of sites: the end of the range its rows leave it."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ....models.arrays import Floats, Number
from ...read.polynomial import NEGLIGIBLE, ROUNDING, Row
from ...read.variables import bounds_of
from .atoms import Tables
from .table import ONE, Items, PastPrecision, Table, shape_of, weighted_sum

DOWN, UP = -1, 1
# Pyomo adds a big-M to the row's constant in floats. Past this, the constant's decimals are gone.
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

    def of(self, variable: Any, rows: list[Row], items: Items, direction: int) -> Pin:
        """The lowest value or the highest; without a direction, the one nearest to 0."""
        patterns = (self._pattern(row, id(variable), items) for row in rows)
        key = (variable.is_integer(), variable.bounds, len(items), direction, *patterns)
        if key not in self._known:
            self._known[key] = self._pin(variable, rows, items, direction)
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

    def _pin(self, variable: Any, rows: list[Row], items: Items, direction: int) -> Pin:
        shape = shape_of(items, self.tables.grid.sites)
        # Both ends are kept as upper limits: of the helper, and of its negative.
        lb, ub = bounds_of(variable)
        ends = {DOWN: np.full(shape, float(-lb)), UP: np.full(shape, float(ub))}
        errors = {DOWN: np.zeros(shape), UP: np.zeros(shape)}
        for row in rows:
            for side, limit, error in self._limits(row, id(variable), items):
                errors[side] = np.where(limit < ends[side], error, errors[side])
                ends[side] = np.minimum(ends[side], limit)
        if variable.is_integer():
            ends = {side: np.floor(end) for side, end in ends.items()}
            errors = {side: np.zeros(shape) for side in errors}
        low, high = -ends[DOWN], ends[UP]
        error = errors[direction] if direction else errors[DOWN] + errors[UP]
        slack = _capped(errors[DOWN] + errors[UP], np.minimum(np.abs(low), np.abs(high)))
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

    def _limits(self, row: Row, atom: int, items: Items) -> Iterator[tuple[int, Floats, Floats]]:
        factor = row.body.linear[atom]
        for sign, rest in excesses(self.tables, row, items, without=atom):
            limit, error = -rest.values / abs(factor), rest.error / abs(factor)
            if factor % 1:
                error += ROUNDING * np.abs(limit)
            nearest = np.rint(limit)
            is_whole = np.abs(limit - nearest) <= _capped(error, limit)
            yield UP if sign * factor > 0 else DOWN, np.where(is_whole, nearest, limit), error


def excesses(
    tables: Tables, row: Row, items: Items, without: int | None = None
) -> Iterator[tuple[int, Table]]:
    """For the upper limit (1) and the lower (-1): by how much the body passes it."""
    terms = [*tables.terms(row.body, without), (row.body.constant, ONE)]
    sizes = [abs(factor) for factor in row.body.linear.values()] or [1]
    sides: list[tuple[int, Number]] = [(UP, row.ub), (DOWN, row.lb)]
    for sign, limit in (side for side in sides if math.isfinite(side[1])):
        if min(max(sizes), abs(limit) + abs(row.body.constant)) > LARGEST_BIG_M * min(sizes):
            raise PastPrecision
        signed = [(sign * factor, table) for factor, table in [*terms, (-limit, ONE)]]
        yield sign, weighted_sum(signed, items, tables.grid.sites)


def _capped(error: Floats, value: Floats) -> Floats:
    """The rounding of a big-M term excuses no difference that could be meant."""
    capped: Floats = np.minimum(error, 1e-6 * np.maximum(1, np.abs(value)))
    return capped
