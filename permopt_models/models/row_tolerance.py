"""When a row holds, and which whole numbers a float limit admits. Every layer asks here.

A row of whole numbers holds exactly. Any other may be missed by its *allowance*, a billionth of its
finest term, plus the rounding of its terms: decimals that meet a limit as written do meet it.

The second half serves rows that a modelling language has already added up, or that we rearrange.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import limits
from .arrays import Array, Floats, Number
from .precision.exact_numbers import sum_of_products

TERM_ROUNDING = 4 * limits.EPSILON
# Beside a huge term, rounding could excuse anything. It never excuses this share of a small one.
NEGLIGIBLE = 1e-4
# A decimal is taken for what was meant if its last place is this much coarser than the rounding.
PLACE_OVER_ROUNDING = 50

restores_decimals = ContextVar("restores_decimals", default=True)


def row_holds(
    coefficients: ArrayLike, values: ArrayLike, lb: float, ub: float, constant: float = 0
) -> bool:
    """Whether `lb <= constant + coefficients @ values <= ub`, for a row outside any model."""
    g, z = np.asarray(coefficients, np.float64), np.asarray(values, np.float64)
    lb, ub = limits_without(constant, lb, ub)
    if is_whole(g).all() and is_whole(z).all():
        least, most = whole_limits(lb, ub)
        return float(least) <= sum_of_products(g, z) <= float(most)
    finest = least_size(g * np.where(is_whole(z), 1, z))  # a whole number moves in steps of 1
    return holds_within(allowance_of(finest), g, z, lb, ub)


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


def allowance_of(finest: float) -> float:
    return limits.RELATIVE_TOLERANCE * finest if math.isfinite(finest) else 0.0


def finest_of(outcomes: Iterable[Number]) -> float:
    """Of one term that takes these values: its least size, or its typical step if that is less."""
    distinct = sorted(set(outcomes))
    steps = sorted(high - low for low, high in pairwise(distinct)) or [math.inf]
    return min([steps[(len(steps) - 1) // 2], *(abs(value) for value in distinct if value)])


def rounding_of(size: Any) -> Any:
    """What a few operations on floats of this size can add up to."""
    return 2 * TERM_ROUNDING * size


def is_same(first: Number, second: Number, size: Number = 0) -> bool:
    """Equal, up to the rounding of floats as large as these two, or as `size`."""
    if isinstance(first, int) and isinstance(second, int):
        return first == second
    return bool(abs(first - second) <= _noise(max(abs(first), abs(second), size)))


@contextmanager
def plain_sums() -> Iterator[None]:
    """Sums keep their rounding, as in release 0.2.0. Only to recognize the files that it stored."""
    token = restores_decimals.set(False)
    try:
        yield
    finally:
        restores_decimals.reset(token)


def as_written(number: Number, size: Number) -> Number:
    """The decimal that is left when terms of this size cancel: 121.31 - 120.26 is 1.05."""
    if isinstance(number, int) or not 4 * abs(number) < size < math.inf:
        return number
    noise = max(_noise(size), limits.SMALLEST_SCALE)
    if not restores_decimals.get():
        return 0 if abs(number) <= noise else number
    decimal = round(number, -math.ceil(math.log10(PLACE_OVER_ROUNDING * noise)))
    meant = decimal if abs(decimal - number) <= noise else number
    return int(meant) if meant.is_integer() else meant


def written_sum(first: Number, second: Number) -> Number:
    """Terms that cancel leave 0: their rounding error must not pass for a coefficient."""
    total = first + second
    return total if isinstance(total, int) else as_written(total, max(abs(first), abs(second)))


def nearly_whole(number: Number, size: Number = 0, finest: float = 1) -> Number:
    """The integer that a sum of terms of this size misses by no more than a row may, if any."""
    if isinstance(number, int) or math.isinf(number):
        return number
    slack = allowance_of(min(1, finest)) + _noise(max(abs(number), size))
    return round(number) if abs(number - round(number)) <= slack else number


def written_limits(
    constant: Number, lb: Number, ub: Number, finest: float, whole: bool
) -> tuple[Number, Number]:
    """The limits of a row less its constant. If its terms are `whole`, 2.99999999999 means 3."""
    moved = [written_sum(limit, -constant) for limit in (lb, ub)]
    low, high = (nearly_whole(limit, abs(constant)) for limit in moved) if whole else moved
    if whole or rounding_of(abs(constant)) <= allowance_of(finest) or not restores_decimals.get():
        return low, high
    widest = limits_without(constant, lb, ub)
    return min(low, widest[0]), max(high, widest[1])


def outcomes_holding(
    outcomes: Sequence[Number], lb: Number, ub: Number, constant: Number = 0
) -> list[bool]:
    """For a row of one term: whether it holds at each value that the term can take."""
    whole, finest = all(not value % 1 for value in outcomes), finest_of(outcomes)
    lb, ub = written_limits(constant, lb, ub, finest, whole and any(outcomes))
    if whole:
        return [lb <= value <= ub for value in outcomes]
    slacks = (allowance_of(finest) + rounding_of(abs(value)) for value in outcomes)
    return [
        lb - slack <= value <= ub + slack for value, slack in zip(outcomes, slacks, strict=True)
    ]


def loses_a_margin(constants: Sequence[Number], finest: float) -> bool:
    """Whether adding these up rounds away a fraction that matters, as in 1e12 + 0.001."""
    noise = rounding_of(max(map(abs, constants), default=0))
    margins = ((abs(each - round(each)), 2 * math.ulp(each)) for each in constants)
    return any(max(own, allowance_of(finest)) < margin <= 2 * noise for margin, own in margins)


def widest_slack(terms: Sequence[float], size: float) -> float:
    """For a last check: what any way of rearranging a row with terms of these sizes may excuse.

    `size` counts its constants too.
    """
    sizes = [term for term in terms if term] or [0.0]
    return float(min(allowance_of(max(sizes)), NEGLIGIBLE * min(sizes)) + 2 * rounding_of(size))


def _noise(size: Number) -> float:
    return float(min(rounding_of(size), NEGLIGIBLE))


def _greatest(coefficient: float, ub: float, constant: float) -> float:
    if math.isinf(ub):
        return ub
    if isinstance(coefficient + ub + constant, int):
        return (ub - constant) // coefficient
    k = math.floor((Fraction(ub) - Fraction(constant)) / Fraction(coefficient))
    next_is_exact = abs(k) < limits.LARGEST_EXACT_INTEGER
    return k + (next_is_exact and row_holds([coefficient], [k + 1], -math.inf, ub, constant))
