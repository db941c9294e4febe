"""Size and precision limits, checked before anything large is allocated."""

import sys

from ..errors import InputError

MAX_POSITIONS = 200_000
MAX_DENSE_POSITIONS = 10_000
MAX_NONZEROS = 50_000_000
MAX_SITES = 5_000
MAX_ROW_ENTRIES = 50_000_000
MAX_PAIR_ENTRIES = 200_000_000
LARGEST_PAIR_ACTIVITY = 2**30
MAX_SOLUTIONS = 100_000

LARGEST_EXACT_INTEGER = 2**53
# Products of three such numbers neither overflow nor underflow.
SMALLEST_SCALE, LARGEST_SCALE = 1e-90, 1e90

RELATIVE_TOLERANCE = 1e-9
EPSILON = sys.float_info.epsilon
ROUNDING = 16 * EPSILON  # of a sum, as a share of the summed sizes of its terms


def require_at_most(what: str, size: int, limit: int) -> None:
    if size > limit:
        raise InputError(f"{what}: {size:,} is past the size limit of {limit:,}")
