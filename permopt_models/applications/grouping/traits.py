"""Columns to balance or to mix, and the imbalance of a grouping."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ...models import limits
from ...models.arrays import Floats, Ints
from ...models.row_tolerance import is_whole
from ..common.digits import as_whole, small_difference

# The sums of a model's terms stay under this, or else it is stated in floats.
LARGEST_WHOLE_MODEL = 2.0**48
# A flow is rounded once for each column, and also in the values, products, shares and constant.
OTHER_ROUNDINGS = 4


class Measure(NamedTuple):
    name: str
    values: Floats

    def totals(self, groups: list[Ints]) -> list[float]:
        """Without the stray last digits of a sum of decimals."""
        return [float(f"{math.fsum(self.values[members]):.15g}") for members in groups]


class Category(NamedTuple):
    name: str
    classes: list[str]
    class_of: Ints

    def counts(self, groups: list[Ints]) -> Ints:
        """Classes by groups."""
        each = [np.bincount(self.class_of[g], minlength=len(self.classes)) for g in groups]
        return np.array(each).T


class Squares(NamedTuple):
    """With T[k, g] the total of column k in group g, `scale` times the imbalance is

    constant + sum of weights[k] * per_group[g] * T[k, g]^2
    """

    columns: Floats
    weights: Floats
    per_group: Floats
    constant: Fraction
    scale: float
    error: float  # the most that a model of these squares loses by rounding
    finest: float  # what a small difference in one column adds


@dataclass(frozen=True)
class Traits:
    """The imbalance sums the squares of how far each group's totals are from its share.

    A measure counts in standard deviations, and a class in heads. A group's share follows its size,
    and its squares are weighted by the mean size over its own; with `equal_totals`, neither holds.
    """

    measures: list[Measure]
    categories: list[Category]
    equal_totals: bool

    def squares(self, sizes: Ints) -> Squares:
        """In whole numbers where all columns weigh the same, so that the proof is exact."""
        shares = np.ones_like(sizes) if self.equal_totals else sizes
        may_shift = not self.equal_totals or sizes.min() == sizes.max()
        columns = [_in_steps(m.values, may_shift) for m in self.measures if np.ptp(m.values)]
        weights = np.array([1 / _variance(column) for column in columns])
        for category in self.categories:
            classes = np.arange(len(category.classes))[:, None] == category.class_of
            columns, weights = [*columns, *classes], np.append(weights, np.ones(len(classes)))
        values = np.array(columns, np.float64).reshape(-1, sizes.sum())

        scale = 1 / weights.max() if len(weights) else 1.0
        weights = weights / weights.max(initial=0)
        size = sizes.sum() * (values**2).sum() + 1
        common = math.lcm(*shares.tolist())
        if common > LARGEST_WHOLE_MODEL / size:
            common = int(shares.max())
        # Over groups, (T - share * total / all shares)^2 / share sums to T^2 / share less this.
        ideal = sum(
            Fraction(weight) * Fraction(math.fsum(column)) ** 2
            for weight, column in zip(weights.tolist(), values, strict=True)
        )
        constant = -common * ideal / Fraction(int(shares.sum()))
        per_group = common / shares
        # No grouping's terms sum to more, by the Cauchy-Schwarz inequality.
        largest = float(weights @ (values**2).sum(axis=1) * sizes.max() * per_group.max())
        parts = (values, weights, per_group, math.ceil(largest) * 2.0)
        roundings = len(self.measures) + len(self.categories) + OTHER_ROUNDINGS
        error = 0.0 if all(is_whole(part).all() for part in parts) else roundings * largest
        steps = weights * np.array([small_difference(column) for column in values]) ** 2
        return Squares(
            values, weights, per_group, constant, scale * common / shares.mean(),
            limits.EPSILON * error, float(steps.min(initial=math.inf) * per_group.min()),
        )  # fmt: skip


def _variance(column: Floats) -> float:
    """Corrected for the rounding of the mean, which shows under a large offset."""
    return float(column.var() - (column - column.mean()).mean() ** 2)


def _in_steps(values: Floats, may_shift: bool) -> Floats:
    """Small whole numbers, if the values have few decimals. The bound makes use of those."""
    if (decimals := as_whole(values)) is not None or is_whole(values).all():
        whole = values if decimals is None else decimals[0]
        whole = whole - np.sort(whole)[len(whole) // 2] * may_shift
        return np.asarray(whole / np.gcd.reduce(whole.astype(np.int64)))
    return np.asarray((values - values.mean() * may_shift) / values.std())
