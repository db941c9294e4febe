"""What orderings and assignments have in common, restated in integers from the user's data.

A point gives each position a *label*: the rank of a distinct value, or a site. Objectives are
minimized.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from permopt_models.models.arrays import Array, Ints
from permopt_models.models.assignment_model import AnyModel
from permopt_models.models.certificate_format import Rule

from .. import exact
from .integers import FINE, narrowed, on_grid
from .reading import Record, Rejected

Allowed: TypeAlias = NDArray[np.bool_]
FREE = -1


class Node(NamedTuple):
    labels: Ints  # or FREE
    free: Ints  # those positions
    room: Ints  # how many more positions may have each label
    allowed: Allowed  # by position and label: not yet ruled out

    def options(self) -> Allowed:
        """The labels that each position can still have."""
        options = self.allowed & (self.room > 0)
        fixed = np.flatnonzero(self.labels != FREE)
        options[fixed] = False
        options[fixed, self.labels[fixed]] = True
        return options


class Row(NamedTuple):
    """Every feasible point has an activity within the limits, which are None if there is none."""

    terms: Array
    lower: int | None
    upper: int | None
    unit: Fraction  # what 1 of its activity is in the user's row

    def side(self, is_lower: int) -> tuple[Array, int]:
        """Terms, and the most that they may sum to. Without that limit, both are 0."""
        limit, sign = (self.lower, -1) if is_lower else (self.upper, 1)
        return (0 * self.terms, 0) if limit is None else (sign * self.terms, sign * limit)


def row_within(terms: Array, lower: exact.Limit, upper: exact.Limit, unit: Fraction) -> Row:
    """An activity is whole, so the limits are rounded inwards."""
    least = None if lower == -math.inf else math.ceil(Fraction(lower) / unit)
    most = None if upper == math.inf else math.floor(Fraction(upper) / unit)
    return Row(terms, least, most, unit)


class Form(ABC):
    model: AnyModel
    counts: Ints  # the room for each label
    meanings: Array  # what each label is in x
    unit: Fraction  # what a difference of 1 in `value` is in the user's objective
    step: int  # any two values differ by a multiple of this
    rows: list[Row]  # those that a record has prices for
    tables: list[Row]  # those with a term for each position and label

    @abstractmethod
    def value(self, labels: Ints) -> int:
        """The objective to minimize, less a constant."""

    @abstractmethod
    def rule_out(self, node: Node, record: Record, limit: int | None) -> bool:
        """Clears in `node.allowed` pairs that no best feasible point in the node has, if its value
        is at most `limit`. Returns whether there is no such point at all."""

    @abstractmethod
    def is_unchanged_by(self, positions: Ints, labels: Ints) -> bool:
        """Whether the objective and the model's rows cannot tell p from `labels[p[positions]]`."""

    def closes(self, node: Node, record: Record, limit: int | None) -> bool:
        """As `rule_out`, for any rule but an image."""
        if self.narrow(node):
            return True
        if record.rule == Rule.START:
            self.restate_rows(record.words)
        elif record.rule == Rule.PROPAGATION:
            return self.propagate(node)
        elif record.rule == Rule.COUNTING:
            [prices] = cut_up(record.numbers, int(np.count_nonzero(node.room)))
            no_costs = np.zeros((len(node.free), len(prices)), dtype=object)
            return by_prices(node, no_costs, on_grid(prices, Fraction(FINE)), 0)
        elif record.rule != Rule.NONE:
            return self.rule_out(node, record, limit)
        return False

    def propagate(self, node: Node) -> bool:
        """Narrows until nothing changes. Returns whether no feasible point is left."""
        while True:
            before = np.count_nonzero(node.options())
            if self.narrow_ranges(node) or self.narrow(node):
                return True
            if np.count_nonzero(node.options()) == before:
                return False

    def restate_rows(self, pivots: list[int]) -> None:
        """As presolve does. They hold at the same points afterwards."""
        return

    def narrow_ranges(self, node: Node) -> bool:
        """As `narrow`, where the labels have an order."""
        return False

    def may_meet_rows(self, labels: Ints) -> bool:
        """A quick test that every feasible point passes."""
        return True

    def pair_rows(self) -> list[Row]:
        rows = []
        for row in self.model.pair_rows:
            table = np.zeros(self.model.allowed.shape, dtype=object)
            labels = np.searchsorted(self.meanings, row.values)
            np.add.at(table, (row.positions, labels), row.coefficients.astype(object))
            rows.append(Row(table, row.least, row.most, Fraction(1)))
        return rows

    def narrow(self, node: Node) -> bool:
        """As `rule_out`, by what needs no evidence: each table alone, with the least terms left."""
        options = node.options()
        if not options.any(axis=1).all():
            return True
        for table, largest, most in self._sides:
            least = np.where(options, table, largest).min(axis=1)
            slack = most - int(least.sum())
            if slack < 0:
                return True
            node.allowed[table - least[:, None] > slack] = False
        return False

    def priced(self, numbers: Sequence[float], fineness: int) -> list[tuple[int, Array, int]]:
        """A price, the terms and a limit, with `price * (activity - limit) <= 0` if feasible."""
        priced = []
        for number, row in zip(numbers, self.rows, strict=True):
            limit = row.upper if number > 0 else row.lower
            if number and limit is not None:
                size = on_grid([abs(number)], row.unit / self.unit / fineness)[0]
                priced.append((size if number > 0 else -size, row.terms, limit))
        return priced

    @cached_property
    def _sides(self) -> list[tuple[Array, int, int]]:
        """Each says that a table's activity is at most a limit. Its largest term comes between."""
        sides = [(row.terms, row.upper) for row in self.tables if row.upper is not None]
        sides += [(-row.terms, -row.lower) for row in self.tables if row.lower is not None]
        return [
            (narrowed(table, 2 * np.abs(table).sum() + abs(most)), table.max(), most)
            for table, most in sides
        ]


def by_prices(node: Node, costs: Array, prices: Array, most: int) -> bool:
    """As `Form.rule_out`, where the costs of a point's free pairs must sum to at most `most`.

    Costs and prices are for the labels with room. A point costs at least the price of all that
    room, plus each position's least cost net of the prices.
    """
    labels = node.room.nonzero()[0]
    if node.room.sum() > len(node.free):  # room that stays empty must not earn its price
        prices = np.minimum(prices, 0)
    pairs = np.ix_(node.free, labels)
    net, allowed = costs - prices, node.allowed[pairs]
    if not allowed.any(axis=1).all():
        return True
    cheapest = net.min(axis=1, where=allowed, initial=math.inf)
    gap = most - prices @ node.room[labels].astype(object) - cheapest.sum()
    if gap >= 0:
        node.allowed[pairs] = allowed & (net <= (cheapest + gap)[:, None])
    return bool(gap < 0)


def cut_up(numbers: list[float], *lengths: int) -> list[list[float]]:
    if len(numbers) != sum(lengths):
        raise Rejected(f"its record has {len(numbers)} numbers, but its rule takes {sum(lengths)}")
    parts, start = [], 0
    for length in lengths:
        parts.append(numbers[start : start + length])
        start += length
    return parts
