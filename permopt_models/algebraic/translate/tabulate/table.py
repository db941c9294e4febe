"""A number for each site of one item, or for each pair of sites of two."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ....models import limits
from ....models.arrays import Floats, Number
from ....models.row_tolerance import NEGLIGIBLE, restores_decimals, rounding_of

Items = tuple[int, ...]  # ascending


class Table(NamedTuple):
    """Rows are the first item's sites, and columns the second's; an axis without an item has one.

    `error` limits what rounding has done to each value. NaN marks sites that are ruled out.
    """

    items: Items
    values: Floats
    error: Floats

    def over(self, items: Items) -> tuple[Floats, Floats]:
        """The values and errors, turned so that they broadcast to a table of these items."""
        if self.items and self.items[0] != items[0]:
            return self.values.T, self.error.T
        return self.values, self.error

    def at(self, sites: list[int]) -> Number:
        row, column = (*(sites[item] for item in self.items), 0, 0)[:2]
        value = float(self.values[row, column])
        return int(value) if value.is_integer() else value


Term = tuple[Number, Table]


class PastPrecision(Exception):
    """A sum is so large that floats lose its units."""


def given(items: Items, values: Floats) -> Table:
    """A table of the user's own numbers, whose fractions were rounded as they were typed."""
    return Table(items, values, np.where(values % 1, limits.EPSILON * np.abs(values), 0))


ONE = given((), np.ones((1, 1)))


def shape_of(items: Items, sites: int) -> tuple[int, int]:
    return sites if items else 1, sites if len(items) == 2 else 1


def joint_items(tables: Iterable[Table | None]) -> Items | None:
    """Their items together; None if those are more than two, or if a table is missing."""
    items: set[int] = set()
    for table in tables:
        if table is None:
            return None
        items.update(table.items)
        if len(items) > 2:
            return None
    return tuple(sorted(items))


def product(first: Table, second: Table, items: Items) -> Table:
    (a, a_error), (b, b_error) = first.over(items), second.over(items)
    return Table(items, a * b, np.abs(a) * b_error + np.abs(b) * a_error)


def weighted_sum(terms: Iterable[Term], items: Items, sites: int, allowance: float = 0) -> Table:
    """Exact where all terms are whole. Elsewhere, what only rounding keeps from 0 becomes 0, and
    so does what is within the `allowance`.

    Whole terms are added up apart, so that a big-M that cancels costs the others no precision.
    """
    shape = shape_of(items, sites)
    whole, rest, size, inexact, error = np.zeros((5, *shape))
    smallest = np.full(shape, np.inf)
    for factor, table in terms:
        values, own_error = table.over(items)
        term = float(factor) * values
        height, is_whole = np.abs(term), term == np.rint(term)
        is_apart = is_whole & restores_decimals.get()
        whole += np.where(is_apart, term, 0)
        rest += np.where(is_apart, 0, term)
        size += height
        inexact += height * ~is_whole
        error += abs(float(factor)) * own_error
        np.minimum(smallest, height, out=smallest, where=height > 0)
    if np.any(size >= limits.LARGEST_EXACT_INTEGER):
        raise PastPrecision
    total = whole + rest
    error += rounding_of(inexact + np.abs(total) * (inexact > 0))
    total[np.abs(total) <= np.minimum(error, NEGLIGIBLE * smallest) + allowance * (error > 0)] = 0
    return Table(items, total, error)
