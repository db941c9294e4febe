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

from .. import exact
from .integers import narrowed, on_grid
from .reading import Record, Rejected

Allowed: TypeAlias = NDArray[np.bool_]
FREE = -1


class Node(NamedTuple):
    labels: Ints  # or FREE
    free: Ints  # those positions
    room: Ints  # how many more positions may have each label
    allowed: Allowed  # by position and label: not yet ruled out


class Row(NamedTuple):
    """Every feasible point has an activity within the limits, which are None if there is none."""

    terms: Array
    lower: int | None
    upper: int | None
    unit: Fraction  # what 1 of its activity is in the user's row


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
        options = node.allowed & (node.room > 0)
        fixed = np.flatnonzero(node.labels != FREE)
        options[fixed] = False
        options[fixed, node.labels[fixed]] = True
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


def cut_up(numbers: list[float], *lengths: int) -> list[list[float]]:
    if len(numbers) != sum(lengths):
        raise Rejected(f"its record has {len(numbers)} numbers, but its rule takes {sum(lengths)}")
    parts, start = [], 0
    for length in lengths:
        parts.append(numbers[start : start + length])
        start += length
    return parts
