"""How fine a table's numbers are, so that a model can keep their digits or own up to a loss."""

import math
from typing import Any

import numpy as np

from ...models import limits
from ...models.arrays import Array, Floats
from ...models.row_tolerance import is_whole

MOST_DECIMALS = 9
MOST_SAMPLED = 4096  # numbers, to learn their scale from
# A cluster shows its own scale once it holds a sixth of the distinct numbers.
STRETCHES, LOW_QUANTILE = 16, 0.1


def as_whole(values: Floats) -> tuple[Floats, float] | None:
    """Whole numbers and the power of ten that divides them, if the values have few decimals."""
    for decimals in range(MOST_DECIMALS + 1):
        scaled = values * 10.0**decimals
        whole = np.rint(scaled)
        if np.abs(whole).max() >= 1e14:  # where any float would pass for a decimal
            break
        if np.allclose(scaled, whole, 1e-15, 0):
            return whole, 10.0**decimals
    return None


def sample_of(values: Array) -> Array:
    return values.ravel()[:: values.size // MOST_SAMPLED | 1]


def small_difference(values: Array) -> float:
    """Between the values, whatever their offset and their outliers. Infinite if all are equal."""
    distinct = np.unique(sample_of(values))
    # Floats that agree to nine digits may be one number computed in two ways, unless typed so.
    near = np.flatnonzero(np.diff(distinct) <= limits.RELATIVE_TOLERANCE * np.abs(distinct[1:]))
    kept = np.delete(distinct, near[~(_are_short(distinct[near]) & _are_short(distinct[near + 1]))])
    distinct = kept if len(kept) > 1 else distinct
    lag = max(1, len(distinct) // STRETCHES)
    gaps = np.sort(distinct[lag:] - distinct[:-lag])
    return float(gaps[int(LOW_QUANTILE * len(gaps))]) if len(gaps) else math.inf


def _are_short(values: Array) -> Array:
    """Whole, or with fewer digits than a computed float has."""
    rounded = np.array([float(f"{value:.14g}") for value in values.tolist()])
    return np.asarray(is_whole(values) | (rounded == values))


def rounding_in(values: Array) -> float:
    """The most that rounding each value once has changed them in all. Whole numbers are exact."""
    return limits.EPSILON / 2 * float(np.abs(values).sum(where=~is_whole(values)))


def lost_in_sum(first: Array, second: Array) -> float:
    """What rounding takes from the entries of `first + second` in all, by Knuth's two-sum."""
    total = first + second
    from_second = total - first
    return float(np.abs((first - (total - from_second)) + (second - from_second)).sum())


def lost_in_repeats(entries: Any) -> float:
    """What rounding may take in all when the repeated entries of a COO matrix are added up."""
    cells = entries.row.astype(np.int64) * entries.shape[1] + entries.col
    _, cell_of, counts = np.unique(cells, return_inverse=True, return_counts=True)
    sizes = np.bincount(cell_of, np.abs(entries.data))
    is_exact = is_whole(sizes) & (np.bincount(cell_of, ~is_whole(entries.data)) == 0)
    return limits.EPSILON * float(((counts - 1) * sizes).sum(where=~is_exact))
