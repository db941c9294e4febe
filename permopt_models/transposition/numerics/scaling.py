"""Brings an objective to units in which float64 serves: whole steps if it can, else size 1."""

import math
from fractions import Fraction

import numpy as np

from ...models import limits
from ...models.arrays import Array
from ...models.assignment_model import AnyModel
from ..engine import Units


def common_factor(array: Array) -> int:
    """Of whole numbers under 2^63, in any type; 0 if all are zero."""
    flat = array.reshape(-1)
    first = int(np.gcd.reduce(flat[:1000].astype(np.int64)))
    return first if first == 1 else int(np.gcd.reduce(flat[flat != 0].astype(np.int64)))


def power_of_two_near(*arrays: Array | float) -> float:
    """Dividing by it is exact, and leaves no entry larger than 1."""
    largest = max(max(np.max(each, initial=0), -np.min(each, initial=0)) for each in arrays)
    return math.ldexp(1.0, math.frexp(largest)[1])


def stays_exact(magnitude: float, step: int) -> bool:
    """Whether float64 holds every sum of terms, and each difference of two, in half steps."""
    return 4 * magnitude / step < limits.LARGEST_EXACT_INTEGER


def units_of(model: AnyModel, unit: float, exact: bool) -> Units:
    """For the centered objective divided by `unit`, which is its step if `exact`."""
    magnitude = model.centered.magnitude / unit
    exact = exact or magnitude == 0
    # Half the tolerance goes to cutting nodes, and half is left for rounding.
    slack = model.tolerance / unit / 2 or limits.ROUNDING * magnitude
    return Units(
        constant=model.centered.constant,
        scale=model.sign * Fraction(unit),
        step=float(exact),
        slack=0.0 if exact else slack,
        provable=exact or not model.integral,
    )
