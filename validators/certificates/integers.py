"""From floats to integers: the model's exactly, and a certificate's onto a fine grid."""

import math
from collections.abc import Iterable
from fractions import Fraction

import numpy as np

from permopt_models.models.arrays import Array

from .. import exact

# Multipliers are rounded to 1 / FINE of a unit. That may weaken a bound, but cannot falsify it.
FINE = 2**64


def in_lowest_terms(array: Array) -> tuple[Array, Fraction]:
    """Python integers without a common factor, and what one of them is worth."""
    integers, exponent = exact.as_integers(array)
    factor = math.gcd(*integers.flat) or 1
    return integers // factor, factor * Fraction(2) ** exponent if integers.any() else Fraction(1)


def in_one_unit(*units: Fraction) -> tuple[list[int], Fraction]:
    """The largest unit of which all are whole multiples, after those multiples."""
    denominator = math.lcm(*(unit.denominator for unit in units))
    common = Fraction(math.gcd(*(int(unit * denominator) for unit in units)), denominator)
    return [int(unit / common) for unit in units], common


def narrowed(array: Array, largest_result: int) -> Array:
    """As int64, which is faster, if nothing computed from it can be larger than given."""
    fits = max(largest_result, np.abs(array).max(initial=0)) < 2**62
    return array.astype(np.int64) if fits else array


def on_grid(numbers: Iterable[float], factor: Fraction) -> Array:
    """Each number times the factor, rounded down to a Python integer."""
    top, bottom = factor.numerator, factor.denominator
    ratios = map(float.as_integer_ratio, numbers)
    return np.array([above * top // (below * bottom) for above, below in ratios], dtype=object)
