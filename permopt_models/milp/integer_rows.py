"""The model's rows with small whole coefficients, which a solver's tolerances cannot blur.

Every point that the model accepts meets them. A row of floats may let a few more through.
"""

import math
from fractions import Fraction
from itertools import chain
from typing import Any

import numpy as np
import pyomo.environ as pyo

from ..models.arrays import Array
from ..models.assignment_model import AnyModel
from ..models.model import Model
from ..models.pairs import PairRow
from .algebra import Draft, Terms, terms_of
from .binary_form import table_of
from .scaled import DECIMAL_LIMIT, Scaled

OUTLIER_FACTOR = 64  # over the median


def add_integer_rows(draft: Draft, model: AnyModel, base: int, spare_columns: bool) -> None:
    """No coefficient is larger than `base`.

    `spare_columns` rounds one-sided rows of floats outwards, as their digits would need carries.
    """
    block = draft.block
    block.rows, block.carry = pyo.ConstraintList(), pyo.VarList(domain=pyo.Integers)
    linear = (_in_integers(model, row) for row in range(len(model.rows)))
    of_pairs = (_from_zero(model, row) for row in model.pair_rows)
    rows = model.rows
    one_sided_floats = np.flatnonzero(~rows.integral & (np.isinf(rows.lb) | np.isinf(rows.ub)))
    for row, (table, lower, upper) in enumerate(chain(linear, of_pairs)):
        draft.poll()
        tops = table.max(axis=1)
        if lower == upper and tops.max() <= base:
            draft.add_row(block.rows, lower, terms_of(table, draft.y.flat), upper)
            continue
        may_round = spare_columns and row in one_sided_floats and _has_no_outlier(table)
        add = _add_rounded if may_round else _add_by_digits
        if upper < tops.sum():
            add(draft, table, upper, base)
        if lower > 0:
            add(draft, tops[:, None] - table, tops.sum() - lower, base)


def _from_zero(model: AnyModel, row: PairRow) -> tuple[Array, int, int]:
    table = table_of(model, row)
    least = table.min(axis=1, keepdims=True)
    moved = int(least.sum())
    return (table - least).astype(object), row.least - moved, row.most - moved


def _in_integers(model: AnyModel, row: int) -> tuple[Array, int, int]:
    """Coefficients of y that start from 0 for each item, and the two sides."""
    rows, g = model.rows, Scaled.of(model.rows.G[row])
    if isinstance(model, Model):
        exact = g[:, None] * Scaled.of(np.unique(model.values))
    else:
        exact = Scaled(g.whole.reshape(model.n, model.sites), g.unit)
    least = Scaled(exact.whole.min(axis=1, keepdims=True), exact.unit)
    varying = exact - least
    table, slack = varying.reduced(), Fraction(0)
    if not rows.integral[row]:
        table = varying.within(DECIMAL_LIMIT)
        # `lower` and `upper` hold the model's tolerance. Our own rounding comes on top.
        slack = model.n * (varying - table).largest
    reach = int(table.whole.max(axis=1).sum())

    def side(limit: float, widening: Fraction) -> Any:
        if not math.isinf(limit):
            return max(-1, min((Fraction(limit) + widening - least.sum()) / table.unit, reach + 1))
        return -1 if limit < 0 else reach + 1

    lower, upper = side(rows.lower[row], -slack), side(rows.upper[row], slack)
    return table.whole, math.ceil(lower), math.floor(upper)


def _has_no_outlier(table: Array) -> bool:
    """Beside one, rounding would wipe out the other coefficients."""
    sizes = sorted(table[table > 0])
    return not sizes or bool(sizes[-1] <= OUTLIER_FACTOR * sizes[len(sizes) // 2])


def _add_rounded(draft: Draft, table: Array, upper: int, base: int) -> None:
    """What `table . y <= upper` implies for the leading digits."""
    divisor = max(1, -(-table.max() // base))
    terms = terms_of(table // divisor, draft.y.flat)
    draft.add_row(draft.block.rows, None, terms, upper // divisor)


def _add_by_digits(draft: Draft, table: Array, upper: int, base: int) -> None:
    """`table . y <= upper` as in long addition: one row for each digit, with carries between."""
    carried: Terms = []
    while table.max() > base:
        carry = draft.block.carry.add()
        carry.bounds = (0, draft.problem.items + 1)
        digit = [*terms_of(table % base, draft.y.flat), *carried, (-base, carry)]
        draft.add_row(draft.block.rows, None, digit, upper % base)
        table, upper, carried = table // base, upper // base, [(1, carry)]
    draft.add_row(draft.block.rows, None, terms_of(table, draft.y.flat) + carried, upper)
