"""The squared residual as a quadratic in the masses, without squaring what they have in common."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ...models import limits
from ...models.arrays import Array, Floats, Number
from ...models.precision.exact_numbers import row_sums
from ...models.row_tolerance import TERM_ROUNDING, is_whole
from ..common.digits import small_difference

# Products of turns are rounded up to five times by half a unit, at each of two arrangements.
SQUARING_ERROR = 5 * limits.EPSILON


class Square(NamedTuple):
    """`x'Qx + c'x + constant`, and how far that may be off."""

    Q: Floats
    c: Floats
    constant: Number
    error: float
    finest: float  # see `finest_change`


def centred_square(masses: Array, turns: Array, disk: complex) -> Square:
    """Of `|disk + turns @ x|`, for the orderings x of the masses.

    A rounded Q is harmless only on x less the middle mass. So the square is taken of that, and c
    and the constant make up exactly for what this very Q does to the middle mass.
    """
    middle, total = middle_of(masses), total_turn(turns)
    excess, mean_turn = masses - middle, total / len(turns)
    U = _as_rows(turns - mean_turn)
    own = _as_rows(disk + middle * total + mean_turn * math.fsum(excess))
    Q, slopes = U.T @ U, 2 * own @ U
    # With no digits finer than those of its largest entry, Q has exact row sums.
    unit = math.ulp(Q.max()) / 2 or 1.0
    Q /= unit
    np.rint(Q, out=Q)
    Q *= unit

    shift = Fraction(middle)
    pulls = [shift * (a + b) for a, b in zip(row_sums(Q), row_sums(Q.T), strict=True)]
    c = np.array([float(Fraction(slope) - pull) for slope, pull in zip(slopes, pulls, strict=True)])
    exact = _squared(own) - shift * Fraction(sum(pulls) + 2 * sum(map(Fraction, c))) / 2
    constant = round(exact) if abs(exact) > limits.LARGEST_EXACT_INTEGER else float(exact)
    error = _error(U, own, c, excess) + abs(float(exact - Fraction(constant)))
    return Square(Q, c, constant, error, finest_change(masses, turns, disk))


def plain_square(masses: Array, turns: Array, disk: complex) -> Square:
    """As releases up to 0.2.0 took it, which their checkpoints are tied to."""
    U, own = _as_rows(turns), _as_rows(disk)
    c, constant = 2 * own @ U, float(own @ own)
    lost = abs(float(_squared(own) - Fraction(constant)))
    error = _error(U, own, c, masses) + lost
    return Square(U.T @ U, c, constant, error, finest_change(masses, turns, disk))


def finest_change(moments: Array, turns: Array, disk: complex) -> float:
    """What a small difference between blades does to the square, where the residual is least.

    If two outliers can cancel, their rounding may be all that the model shows there.
    """
    middle = complex(middle_of(moments.real), middle_of(moments.imag))
    excess, own = np.abs(moments - middle), abs(disk + middle * total_turn(turns))
    unavoidable = max(own, excess.max() if turns.all() else 0)  # a spare can stay out
    least_residual = 2 * unavoidable - own - excess.sum()
    step = min(small_difference(moments.real), small_difference(moments.imag))
    return float(step * max(step, least_residual))


def middle_of(values: Array) -> float:
    """A median that is one of the values, so that whole numbers stay whole."""
    rank = (len(values) - 1) // 2
    return float(np.partition(values, rank)[rank])


def total_turn(turns: Array) -> complex:
    """Exactly 0 for slots that balance each other, whatever the rounding of their sines."""
    total = complex(turns.sum())
    return total if abs(total) > TERM_ROUNDING * len(turns) else 0j


def _as_rows(numbers: Array | complex) -> Floats:
    return np.array([np.real(numbers), np.imag(numbers)], np.float64)


def _squared(vector: Floats) -> Fraction:
    return Fraction(sum(Fraction(entry) ** 2 for entry in vector))


def _error(U: Floats, own: Floats, c: Floats, masses: Array) -> float:
    if all(is_whole(part).all() for part in (U, own, c, masses)):
        return 0.0
    weight = float(np.abs(masses).sum(dtype=np.float64))
    reach = weight * float(np.hypot(*U).max())
    in_c = limits.EPSILON * weight * float(np.abs(c).max())
    return SQUARING_ERROR * reach * (reach + 2 * math.hypot(*own)) + in_c
