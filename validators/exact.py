"""Objectives and rows without rounding, from a model's original data alone.

Nothing here calls the model's own evaluation, so that a fault there cannot vouch for itself.
"""

import math
import statistics
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy import sparse

from permopt_models import AssignmentModel, Model
from permopt_models.models.arrays import Array
from permopt_models.models.assignment_model import AnyModel
from permopt_models.models.sparse_rows import terms_of

# The documented row tolerance, restated: the tests hold the solver's version to this one.
SHARE_OF_THE_FINEST_TERM = Fraction(1e-9)
SHARE_OF_SIZE = Fraction(4, 2**52)
MANTISSA_BITS = 53
ROWS_PER_BLOCK = 128  # bounds the memory that Python's integers take

Limit: TypeAlias = Fraction | float  # a float only when infinite


class Row(NamedTuple):
    activity: Fraction
    lower: Limit  # with the tolerance applied
    upper: Limit


def objective(model: AnyModel, x: Array) -> Fraction:
    total = Fraction(model.constant)
    if isinstance(model, Model):
        for i, j, weight in _entries(model.Q):
            total += sum_of_products(weight, x[i], x[j])
        return total + sum_of_products(model.c, x)
    for i, j, flow in _entries(model.flow):
        total += sum_of_products(flow, model.distance[x[i], x[j]])
    return total + sum_of_products(model.cost[np.arange(model.n), x])


def rows(model: AnyModel, x: Array) -> Iterator[Row]:
    for row in range(len(model.rows)):
        activity, size = _terms(model, *terms_of(model.rows.matrix, row), x)
        yield Row(activity, *row_limits(model, row, size))


def row_limits(model: AnyModel, row: int, size: Fraction) -> tuple[Limit, Limit]:
    """At a point where the sizes of the row's terms sum to `size`. They widen as that grows."""
    columns, g = terms_of(model.rows.matrix, row)
    lb, ub = float(model.rows.lb[row]), float(model.rows.ub[row])
    if (isinstance(model, AssignmentModel) or _is_whole(model.values)) and _is_whole(g):
        return -_whole_limit(-lb), _whole_limit(ub)
    slack = SHARE_OF_THE_FINEST_TERM * _finest(model, columns, g) + SHARE_OF_SIZE * size
    return -_widened(-lb, slack), _widened(ub, slack)


def sum_of_products(*factors: Array) -> Fraction:
    """The sum over i of `factors[0][i] * factors[1][i] * ...`."""
    scaled = [as_integers(factor) for factor in factors]
    products = math.prod((integers for integers, _ in scaled[1:]), start=scaled[0][0])
    return int(products.sum()) * Fraction(2) ** sum(exponent for _, exponent in scaled)


def as_integers(array: Array) -> tuple[Array, int]:
    """Python integers, and the power of two that scales them back to `array`."""
    if array.dtype.kind == "i":
        return array.astype(object), 0
    fractions, exponents = np.frexp(array)
    mantissas = np.ldexp(fractions, MANTISSA_BITS).astype(np.int64).astype(object)
    least = int(exponents.min(initial=0))
    return mantissas << (exponents - least).astype(object), least - MANTISSA_BITS


def _entries(matrix: "Array | sparse.csr_array") -> Iterator[tuple[Array, Array, Array]]:
    for first in range(0, matrix.shape[0], ROWS_PER_BLOCK):
        block = sparse.coo_array(matrix[first : first + ROWS_PER_BLOCK])
        yield block.row + first, block.col, block.data


def _terms(model: AnyModel, columns: Array, g: Array, x: Array) -> tuple[Fraction, Fraction]:
    """A row's activity at x, and the sum of its terms' sizes there."""
    if isinstance(model, Model):
        return sum_of_products(g, x[columns]), sum_of_products(np.abs(g), np.abs(x[columns]))
    used = g[x[columns // model.sites] == columns % model.sites]
    return sum_of_products(used), sum_of_products(np.abs(used))


def _finest(model: AnyModel, columns: Array, g: Array) -> Fraction:
    """The size of a row's smallest term or of a step in it, but no more than the row's spread."""
    if isinstance(model, AssignmentModel):
        terms = np.split(g, 1 + np.flatnonzero(np.diff(columns // model.sites)))
        by_item = (own if len(own) == model.sites else np.append(own, 0.0) for own in terms)
        spread = max(Fraction(item.max()) - Fraction(item.min()) for item in by_item)
        return spread and min(spread, _least_size(g))
    weights, values = np.sort(np.pad(g, (0, model.n - len(g)))), np.sort(model.values)
    spread = sum_of_products(weights, values) - sum_of_products(weights, values[::-1])
    if not spread:
        return spread
    gap = statistics.median_low(np.diff(np.unique(values)).tolist())
    return min(spread, _least_size(g) * min(Fraction(gap), _least_size(values)))


def _least_size(array: Array) -> Fraction:
    return Fraction(np.abs(array[array != 0]).min().item())


def _is_whole(array: Array) -> bool:
    return bool(np.all(array % 1 == 0) and np.abs(array).max(initial=0) <= 2**MANTISSA_BITS)


def _whole_limit(limit: float) -> Limit:
    """The upper limit of a row of integers. One a last digit short of an integer admits it."""
    if math.isinf(limit):
        return limit
    above = math.ceil(limit)
    return Fraction(above if math.nextafter(limit, math.inf) >= above else above - 1)


def _widened(limit: float, slack: Fraction) -> Limit:
    return limit if math.isinf(limit) else Fraction(limit) + slack
