"""Sums of tables and of maxima, which no single model of ours can minimize or limit.

Each has, at any point, a linear *cut*: a function that is equal to it there and nowhere above it.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ...models.arrays import Floats, Number
from ...models.row_tolerance import allowance_of, finest_of, nearly_whole, rounding_of

Items = tuple[int, ...]

# The margin of "strictly less" grows by this factor until it exceeds the tolerance of the rows.
MARGIN_GROWTH = 8


@dataclass(eq=False)
class Convex:
    """One entry of each table, by the sites of its one or two items, plus the weighted maxima."""

    constant: Number
    tables: dict[Items, Floats]
    maxima: list[tuple[Number, "Maximum"]]  # no weight is negative
    least: float  # no point gives less
    finest: float  # its finest term

    @cached_property
    def size(self) -> float:
        """The summed sizes of the terms of `least`, or more."""
        own = sum(float(np.abs(table).max()) for table in self.tables.values())
        return abs(self.constant) + own + sum(weight * each.size for weight, each in self.maxima)

    @cached_property
    def is_whole(self) -> bool:
        if self.constant % 1 or any(np.any(table % 1) for table in self.tables.values()):
            return False
        return all(not weight % 1 and maximum.is_whole for weight, maximum in self.maxima)


class Maximum:
    """The largest of its pieces, rounded up if it `is_integer`."""

    def __init__(self, pieces: list[Convex], is_integer: bool) -> None:
        self.pieces, self.is_integer = pieces, is_integer
        self.is_whole: bool = is_integer or all(piece.is_whole for piece in pieces)
        floors = [piece.least for piece in pieces]
        self.finest: float = min(finest_of(floors), *(piece.finest for piece in pieces))
        self.size: float = max(piece.size for piece in pieces)
        self.least = self.rounded(max(floors), 0)

    def rounded(self, value: Number, size: float) -> Number:
        return math.ceil(nearly_whole(value, size, self.finest)) if self.is_integer else value


class WideRow(NamedTuple):
    """`body <= limit`, on more than two items."""

    body: Convex
    limit: Number
    owners: tuple[Any, ...]


class Evaluation:
    """At one point. `maxima` lists each after those that it uses."""

    def __init__(self, maxima: Sequence[Maximum], sites: list[int]) -> None:
        self._sites = sites
        self._largest: dict[Maximum, tuple[Number, float, Convex]] = {}
        for maximum in maxima:
            pieces = ((*self._value_and_size(piece), piece) for piece in maximum.pieces)
            value, size, piece = max(pieces, key=lambda each: each[0])
            self._largest[maximum] = maximum.rounded(value, size), size, piece

    def value(self, convex: Convex) -> Number:
        return self._value_and_size(convex)[0]

    def maximum(self, maximum: Maximum) -> tuple[Number, float]:
        """Its value, and by how much that may be off."""
        value, size, _ = self._largest[maximum]
        return value, 0.0 if maximum.is_whole else allowance_of(maximum.finest) + rounding_of(size)

    def slack(self, convex: Convex) -> float:
        """By how much a row with this body may be missed here."""
        size = self._value_and_size(convex)[1]
        return 0.0 if convex.is_whole else allowance_of(convex.finest) + rounding_of(size)

    def widest_slack(self, convex: Convex) -> float:
        """What a row of our models may let pass, whichever form they give its cut."""
        sizes = [float(np.abs(table).max()) for table in self.cut(convex).tables.values()]
        return allowance_of(sum(sizes) + self._value_and_size(convex)[1]) + self.slack(convex)

    def meets(self, row: WideRow) -> bool:
        return self.value(row.body) <= row.limit + self.slack(row.body)

    def cut(self, convex: Convex) -> Convex:
        """Its tables are on single items. Only the rounding up of an integer is left out."""
        weights: dict[Maximum, Number] = defaultdict(int)
        tables: dict[Items, Any] = defaultdict(int)
        constant: Number = 0

        def add(factor: Number, part: Convex) -> None:
            nonlocal constant
            constant += factor * part.constant
            for items, table in part.tables.items():
                for item, column in zip(items, self._below(items, table), strict=True):
                    tables[item,] += factor * column
            for weight, maximum in part.maxima:
                weights[maximum] += factor * weight

        add(1, convex)
        for maximum, (_, _, piece) in reversed(self._largest.items()):
            if maximum in weights:
                add(weights[maximum], piece)
        return Convex(constant, dict(tables), [], -math.inf, convex.finest)

    def _value_and_size(self, convex: Convex) -> tuple[Number, float]:
        sites = self._sites
        terms = [
            table.item(sites[items[0]], sites[items[1]] if len(items) == 2 else 0)
            for items, table in convex.tables.items()
        ]
        size = abs(convex.constant) + sum(map(abs, terms))
        for weight, maximum in convex.maxima:
            terms.append(weight * self._largest[maximum][0])
            size += weight * self._largest[maximum][1]
        total = math.fsum([convex.constant, *terms])
        return int(total) if total.is_integer() else total, size

    def _below(self, items: Items, table: Floats) -> list[Floats]:
        """A column for each item. Their sums are nowhere above the table, and meet it here."""
        if len(items) == 1:
            return [table]
        row, column = (self._sites[item] for item in items)
        if table[row, column] == table.min():
            return [np.full((len(table), 1), table.min()), np.zeros((len(table), 1))]
        return [(table - table[row]).min(axis=1, keepdims=True), table[row, :, None]]
