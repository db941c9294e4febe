"""Exact arrays: Python integers times one rational unit. They cannot overflow."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, Self

import numpy as np

from ..models.arrays import Array, Floats

# The noise of a float lies below its 13th digit, so rounding there recovers the decimal meant.
DECIMAL_LIMIT = 10**13
MANTISSA_BITS = 53


@dataclass(frozen=True)
class Scaled:
    whole: Array  # of dtype object
    unit: Fraction = Fraction(1)

    @classmethod
    def of(cls, array: Array) -> Self:
        if array.dtype.kind != "f":
            return cls(array.astype(object))
        mantissa, exponent = np.frexp(array)
        least = int(exponent.min(initial=0))
        whole = np.ldexp(mantissa, MANTISSA_BITS).astype(np.int64).astype(object)
        unit = Fraction(2) ** (least - MANTISSA_BITS)
        return cls(whole << (exponent - least).astype(object), unit)

    def __getitem__(self, index: Any) -> "Scaled":
        return Scaled(self.whole[index], self.unit)

    def __add__(self, other: "Scaled") -> "Scaled":
        unit = common_unit(self.unit, other.unit)
        return Scaled(self.rounded_to(unit).whole + other.rounded_to(unit).whole, unit)

    def __sub__(self, other: "Scaled") -> "Scaled":
        return self + Scaled(-other.whole, other.unit)

    def __mul__(self, other: "Scaled") -> "Scaled":
        return Scaled(self.whole * other.whole, self.unit * other.unit)

    @cached_property
    def height(self) -> int:
        """The size of the largest entry, in units."""
        return int(np.abs(self.whole).max(initial=0))

    @property
    def largest(self) -> Fraction:
        return self.height * self.unit

    def sum(self) -> Fraction:
        return int(self.whole.sum()) * self.unit

    def absolute_sum(self) -> Fraction:
        return int(np.abs(self.whole).sum()) * self.unit

    def floats(self) -> Floats:
        return np.array(self.whole * self.unit.numerator / self.unit.denominator, dtype=np.float64)

    def rounded_to(self, unit: Fraction) -> "Scaled":
        return Scaled(nearest(self.whole, self.unit / unit), unit)

    def reduced(self) -> "Scaled":
        divisor = math.gcd(*self.whole.flat) or 1
        return Scaled(self.whole // divisor, self.unit * divisor)

    def within(self, limit: int) -> "Scaled":
        """At most `limit` units high: unchanged if possible, else rounded to decimals."""
        exact = self.reduced()
        if exact.height <= limit:
            return exact
        decimal = self.rounded_to(power_of_ten_above(self.largest / DECIMAL_LIMIT)).reduced()
        if decimal.height <= limit:
            return decimal
        return self.rounded_to(power_of_ten_above(self.largest / (limit or Fraction(1, 4))))


def nearest(whole: Any, factor: Fraction) -> Any:
    """The integers nearest to `whole * factor`."""
    if factor.denominator == 1:
        return whole * factor.numerator
    return (2 * factor.numerator * whole + factor.denominator) // (2 * factor.denominator)


def common_unit(first: Fraction, second: Fraction) -> Fraction:
    """The largest number of which both are whole multiples."""
    numerator = math.gcd(first.numerator, second.numerator)
    return Fraction(numerator, math.lcm(first.denominator, second.denominator))


def power_of_ten_above(size: Fraction) -> Fraction:
    power = Fraction(10) ** math.floor(math.log10(size.numerator) - math.log10(size.denominator))
    return power if power >= size else 10 * power
