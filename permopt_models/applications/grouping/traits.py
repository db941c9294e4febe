"""Columns to balance, to give an equal spread, or to mix."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...models.arrays import Floats, Ints
from ...models.row_tolerance import is_whole
from ..common.digits import as_whole
from ..rules.classes import Category

BALANCE, EQUAL_SPREAD, MIX = "balance", "equal-spread", "mix"


class Measure(NamedTuple):
    name: str
    values: Floats
    has_equal_spread: bool = False

    def totals(self, groups: list[Ints]) -> list[float]:
        """Without the stray last digits of a sum of decimals."""
        return [float(f"{math.fsum(self.values[members]):.15g}") for members in groups]

    def deviations(self, groups: list[Ints]) -> list[float]:
        """Those of a sample, as a spreadsheet's STDEV gives them."""
        each = (self.values[members].std(ddof=len(members) > 1) for members in groups)
        return [float(f"{deviation:.12g}") for deviation in each]


class Column(NamedTuple):
    """Its part of the imbalance is `weight` times the squares of its totals' errors."""

    goal: str
    values: Floats
    weight: float
    is_exact: bool  # whole numbers, in which nothing of the table was lost


@dataclass(frozen=True)
class Traits:
    """The imbalance sums the squares of how far each group's totals are from its share.

    A measure counts in standard deviations, and a class in heads. For an equal spread, half the
    square of each standard score is a measure too: a group whose deviation is a little off then
    counts as much as one whose mean is. A share follows the group's size, unless `equal_totals`.
    """

    measures: list[Measure]
    categories: list[Category]
    equal_totals: bool = False

    @property
    def goals(self) -> list[str]:
        spread = any(measure.has_equal_spread for measure in self.measures)
        present = {BALANCE: self.measures, EQUAL_SPREAD: spread, MIX: self.categories}
        return [goal for goal, columns in present.items() if columns]

    def only(self, items: Ints) -> "Traits":
        measures = [each._replace(values=each.values[items]) for each in self.measures]
        return replace(self, measures=measures, categories=[c.only(items) for c in self.categories])

    def columns(self, may_shift: bool) -> Iterator[Column]:
        """`may_shift` if an offset common to a column's values changes nothing."""
        for measure in (each for each in self.measures if np.ptp(each.values)):
            steps, is_exact = _in_steps(measure.values, may_shift)
            weight = 1 / _variance(steps)
            yield Column(BALANCE, steps, weight, is_exact)
            if measure.has_equal_spread:
                yield Column(EQUAL_SPREAD, (steps - steps.mean()) ** 2 * weight / 2, 1.0, False)
        for category in self.categories:
            yield from (Column(MIX, 1.0 * row, 1.0, True) for row in category.holds if row.any())


def _variance(column: Floats) -> float:
    """Corrected for the rounding of the mean, which shows under a large offset."""
    return float(column.var() - (column - column.mean()).mean() ** 2)


def _in_steps(values: Floats, may_shift: bool) -> tuple[Floats, bool]:
    """Small whole numbers, if the values have few decimals. The bound makes use of those."""
    if (decimals := as_whole(values)) is not None or is_whole(values).all():
        whole = values if decimals is None else decimals[0]
        whole = whole - np.sort(whole)[len(whole) // 2] * may_shift
        steps = whole / np.gcd.reduce(whole.astype(np.int64))
        return steps, bool(is_whole(np.abs(whole).sum()))
    return (values - values.mean() * may_shift) / values.std(), False
