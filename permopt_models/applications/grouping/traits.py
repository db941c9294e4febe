"""Columns to balance or to mix, and the imbalance of a grouping."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ...models.arrays import Floats, Ints

MOST_DECIMALS = 9
# The sums of a model's terms stay under this, or else it is stated in floats.
LARGEST_WHOLE_MODEL = 2.0**48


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
        weights = np.array([1 / column.var() for column in columns])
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
        return Squares(values, weights, common / shares, constant, scale * common / shares.mean())


def _in_steps(values: Floats, may_shift: bool) -> Floats:
    """Small whole numbers, if the values have few decimals. The bound makes use of those."""
    for decimals in range(MOST_DECIMALS + 1):
        scaled = values * 10.0**decimals
        whole = np.rint(scaled)
        if np.abs(whole).max() < 1e14 and np.allclose(scaled, whole, 1e-15, 0):
            whole -= np.sort(whole)[len(whole) // 2] * may_shift
            return np.asarray(whole / np.gcd.reduce(whole.astype(np.int64)))
    return np.asarray((values - values.mean() * may_shift) / values.std())
