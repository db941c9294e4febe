"""Splits an assignment's objective into an exact constant and a small part that varies.

Every pair of items gets some distance, and every item some cost, so an offset common to those adds
a constant. Where no site is spare, so does one common to the flows, or to a site's costs. An offset
is only taken out where it is at least as large as what varies, which keeps the subtraction exact.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Array, Ints, Number
from ..large_matrices import PairSum, row_blocks
from ..precision.exact_numbers import row_sums, sum_of_products

_MOST_SORTED = 100_000
_GLANCE = 16


@dataclass(frozen=True)
class CenteredAssignment:
    """The arrays keep their types, and are the model's own where nothing was taken out."""

    flow: Array
    distance: Array
    cost: Array
    constant: Fraction
    magnitude: float  # no sum of the terms is larger
    term_size: float  # nor is the sum of their sizes at any one point

    def varying_part(self, p: Ints) -> float:
        return float(self._pairs.at(p) + self.cost[np.arange(len(p)), p].sum(dtype=np.float64))

    @cached_property
    def _pairs(self) -> PairSum:
        return PairSum(self.flow, self.distance)


def center_assignment(
    flow: Array, distance: Array, cost: Array, constant: Number
) -> CenteredAssignment:
    square = len(flow) == len(distance)
    distance, moved = _without_offsets(distance, flow)
    cost, of_items = _without_row_offsets(cost)
    moved += Fraction(constant) + of_items
    if square:
        flow, of_flows = _without_offsets(flow, distance)
        by_site, of_sites = _without_row_offsets(cost.T)
        cost, moved = np.ascontiguousarray(by_site.T), moved + of_flows + of_sites
    magnitude = term_size = float(_largest_size(cost, axis=1).sum()) if cost.any() else 0.0
    for part in (np.diagonal, _off_diagonal):
        flows, distances = part(flow), part(distance)
        blocks = row_blocks(len(flows), len(flow))
        largest = sum(_sizes(flows[rows]).sum() for rows in blocks) * _largest_size(distances)
        magnitude += largest
        few = distances.size <= _MOST_SORTED
        term_size += _largest_product(_sizes(flows), _sizes(distances)) if few else largest
    return CenteredAssignment(flow, distance, cost, moved, float(magnitude), float(term_size))


def _without_offsets(matrix: Array, partner: Array) -> tuple[Array, Fraction]:
    """The diagonal has an offset of its own. Also returns what both add to the objective."""
    others = _off_diagonal(matrix)
    on, off = _offset(matrix.diagonal()), _offset(others[:_GLANCE]) and _offset(others)
    if not on and not off:
        return matrix, Fraction(0)
    shifted = matrix - off
    np.fill_diagonal(shifted, matrix.diagonal() - on)
    trace = sum_of_products(partner.diagonal())
    rest = _total(partner) - trace if off else 0
    return shifted, Fraction(on.item()) * trace + Fraction(off.item()) * rest


def _without_row_offsets(cost: Array) -> tuple[Array, Fraction]:
    # What rules out an offset for a few entries does so for all.
    if not _offset(cost[:, :_GLANCE], axis=1).any() or not (offsets := _offset(cost, 1)).any():
        return cost, Fraction(0)
    return cost - offsets[:, None], sum_of_products(offsets)


def _offset(array: Array, axis: int | None = None) -> Any:
    """The entry nearest to zero, if none is over twice as large or of the other sign; else 0."""
    if not array.size:
        return array.dtype.type(0)
    least, most = array.min(axis=axis), array.max(axis=axis)
    return least * ((least > 0) & (most <= 2 * least)) + most * ((most < 0) & (least >= 2 * most))


def _total(matrix: Array) -> Fraction:
    """Exact for integers, and to twice the usual precision for floats."""
    return sum(row_sums(matrix.astype(np.float64, copy=False)), Fraction(0))


def _off_diagonal(matrix: Array) -> Array:
    return matrix.ravel()[1:].reshape(-1, len(matrix) + 1)[:, :-1]


def _sizes(array: Array) -> Array:
    return np.abs(array, dtype=np.float64)


def _largest_size(array: Array, axis: int | None = None) -> Any:
    return np.maximum(array.max(axis, initial=0), -array.min(axis, initial=0), dtype=np.float64)


def _largest_product(few: Array, many: Array) -> float:
    return float(np.sort(few, axis=None)[::-1] @ np.sort(many, axis=None)[::-1][: few.size])
