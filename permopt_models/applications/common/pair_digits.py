"""How fine the values of pairs are."""

import numpy as np

from ...models.arrays import Array
from ...models.row_tolerance import TERM_ROUNDING
from .digits import sample_of, small_difference


def small_difference_of_pairs(values: Array) -> float:
    """Beside the zeros of missing pairs, values on a large offset would all pass for one number."""
    sample = sample_of(values)
    given, of_all = sample[sample != 0], small_difference(values)
    if not len(given):
        return of_all
    of_given = small_difference(given)
    return min(of_all, of_given) if of_given > TERM_ROUNDING * np.abs(given).min() else of_all
