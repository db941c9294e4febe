"""When a row holds, and which whole numbers a float limit admits. Every layer asks here.

A row of whole numbers holds exactly. Any other may be missed by its *allowance*, a billionth of its
finest term, plus the rounding of its terms: decimals that meet a limit as written do meet it.
"""

import math
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import limits
from .arrays import Array, Floats
from .precision.exact_numbers import sum_of_products

TERM_ROUNDING = 4 * limits.EPSILON


def row_holds(
    coefficients: ArrayLike, values: ArrayLike, lb: float, ub: float, constant: float = 0
) -> bool:
    """Whether `lb <= constant + coefficients @ values <= ub`, for a row outside any model."""
    g, z = np.asarray(coefficients, np.float64), np.asarray(values, np.float64)
    lb, ub = limits_without(constant, lb, ub)
    if is_whole(g).all() and is_whole(z).all():
        least, most = whole_limits(lb, ub)
        return float(least) <= sum_of_products(g, z) <= float(most)
    finest = least_size(g * np.where(z == 0, 1, z))
    allowance = limits.RELATIVE_TOLERANCE * finest if np.isfinite(finest) else 0.0
    return holds_within(allowance, g, z, lb, ub)


def whole_range(
    coefficient: float, lb: float, ub: float, constant: float = 0
) -> tuple[float, float]:
    """The least and the greatest whole k at which `row_holds([coefficient], [k], ...)`.

    Each is an int, or infinite. They cross if there is no such k. The coefficient is not 0.
    """
    if coefficient < 0:
        return whole_range(-coefficient, -ub, -lb, -constant)
    return -_greatest(coefficient, -lb, -constant), _greatest(coefficient, ub, constant)


def limits_without(constant: float, lb: float, ub: float) -> tuple[float, float]:
    """The limits of a row once its constant is taken out. They keep the rounding that it brought:
    121.31 - 120.26 is 1.05 only to the last digit of 121.31."""

    def upper(limit: float, constant: float) -> float:
        exact = not constant or not math.isfinite(limit) or is_whole([limit, constant]).all()
        return limit - constant + (0 if exact else TERM_ROUNDING * max(abs(constant), abs(limit)))

    return -upper(-lb, -constant), upper(ub, constant)


def whole_limits(lb: Any, ub: Any) -> tuple[Floats, Floats]:
    """The limits of rows of whole numbers. A limit such as 0.3 / 0.1 is the 3 that was meant."""

    def below(limit: Any) -> Any:
        return np.floor(np.where(limit == np.floor(limit), limit, np.nextafter(limit, np.inf)))

    return -below(-np.asarray(lb, np.float64)), below(np.asarray(ub, np.float64))


def holds_within(allowance: float, g: Floats, z: Array, lb: float, ub: float) -> bool:
    """The test of a row of floats, itself free of rounding."""
    activity, size = sum_of_products(g, z), sum_of_products(np.abs(g), np.abs(z))
    slack = Fraction(allowance) + Fraction(TERM_ROUNDING) * size
    return activity + slack >= float(lb) and activity - slack <= float(ub)


def is_whole(numbers: ArrayLike) -> Any:
    """For each number, whether it is an integer that float64 holds exactly."""
    array = np.asarray(numbers, np.float64)
    return (np.rint(array) == array) & (np.abs(array) <= limits.LARGEST_EXACT_INTEGER)


def least_size(G: Array) -> Any:
    """Of the entries along the last axis that are not zero; infinite if all are."""
    return np.abs(G, dtype=np.float64).min(axis=-1, where=G != 0, initial=np.inf)


def _greatest(coefficient: float, ub: float, constant: float) -> float:
    if math.isinf(ub):
        return ub
    k = math.floor((Fraction(ub) - Fraction(constant)) / Fraction(coefficient))
    next_is_exact = abs(k) < limits.LARGEST_EXACT_INTEGER
    return k + (next_is_exact and row_holds([coefficient], [k + 1], -math.inf, ub, constant))
