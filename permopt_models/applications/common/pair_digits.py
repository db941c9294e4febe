"""How fine the values of pairs are."""

import math

import numpy as np

from ...models import limits
from ...models.arrays import Array
from ...models.assignment_model import AssignmentModel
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


def with_rounding_of_products(
    model: AssignmentModel, amounts: Array, lost: float = 0.0
) -> AssignmentModel:
    """`amounts` are its flows, without the need for zeros, and `lost` is their error in all."""
    if model.integral and not lost:
        return model
    # Decimals are rounded as they are read, and computed distances once more.
    farthest = max(model.distance.max(), -model.distance.min())
    error = (lost + 2 * limits.EPSILON * np.abs(amounts).sum()) * farthest
    steps = (
        small_difference_of_pairs(np.append(each, 0)) for each in (amounts, model.distance[:9])
    )
    return model.with_data_error(error, math.prod(steps))
