"""Arrays as Python integers, for the few sums in which float64 would round away the answer."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from ..arrays import Array

_MANTISSA_BITS = 53


def as_integers(array: Array) -> tuple[Array, Fraction]:
    """Integers and a unit, whose product is exactly the array."""
    if array.dtype.kind != "f":
        return array.astype(object), Fraction(1)
    fractions, exponents = np.frexp(array)
    mantissas = np.ldexp(fractions, _MANTISSA_BITS).astype(np.int64).astype(object)
    least = int(exponents.min(initial=0))
    return mantissas << (exponents - least).astype(object), Fraction(2) ** (least - _MANTISSA_BITS)


def sum_of_products(first: Array, *others: Array) -> Fraction:
    """The sum of `first * others[0] * ...`, without rounding."""
    products, unit = as_integers(first)
    for factor in others:
        integers, scale = as_integers(factor)
        products, unit = products * integers, unit * scale
    return int(products.sum()) * unit


def row_sums(matrix: Any) -> list[Fraction]:
    """Exact for integers, and to twice the usual precision for floats."""
    entries = matrix if isinstance(matrix, np.ndarray) else matrix.data
    largest = max(entries.max(initial=0), -entries.min(initial=0))
    # Adding and removing `grid` leaves the leading bits, whose sums have no rounding error.
    grid = math.ldexp(1.0, math.frexp(largest * matrix.shape[0])[1] + 1)
    part = matrix.copy(order="K") if isinstance(matrix, np.ndarray) else matrix.copy()
    bits = part if isinstance(part, np.ndarray) else part.data
    bits += grid
    bits -= grid
    leading = part.sum(axis=1).tolist()
    np.subtract(entries, bits, out=bits)
    trailing = part.sum(axis=1).tolist()
    return [Fraction(a) + Fraction(b) for a, b in zip(leading, trailing, strict=True)]
