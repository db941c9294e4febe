"""The model's rows with small whole coefficients, which a solver's tolerances cannot blur.

Every point that the model accepts meets them. A row of floats may let a few more through.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ..models.arrays import Array, Floats, Ints
from ..models.model import Model
from . import model_rows
from .binary_form import Poll
from .draft import Draft
from .model_rows import Limited
from .scaled import DECIMAL_LIMIT, Scaled
from .sheet import Terms
from .view import View

OUTLIER_FACTOR = 64  # over the median
LARGEST_LIMIT = 2.0**61  # past every activity, and safe to shift in 64 bits


class LongRow(NamedTuple):
    """`lower <= table . y[items] <= upper`, in integers of any size that start from 0."""

    items: Ints
    table: Array
    lower: int
    upper: int
    is_one_sided_float: bool


class IntegerRows(NamedTuple):
    base: int  # no coefficient in the program is larger
    short: Limited  # over y: the rows that are small integers as they stand
    long: list[LongRow]


def integer_rows(view: View, base: int, poll: Poll) -> IntegerRows:
    model, rows, pairs = view.model, view.model.rows, model_rows.pair_rows(view.model)
    values = model.distinct if isinstance(model, Model) else None
    linear, of_pairs = view.over_cells(view.linear_rows), view.over_cells(pairs.matrix)
    span = 1.0 if values is None else float(values[-1]) - float(values[0])
    is_short = rows.integral & (_heights(linear) * span <= base)
    short = Limited(linear[is_short], rows.lower[is_short], rows.upper[is_short])
    long = []
    for row in np.flatnonzero(~is_short):
        poll()
        limits = rows.lower[row], rows.upper[row]
        long.append(_long_row(view, linear[[row]], values, limits, bool(rows.integral[row])))
    is_short = _heights(of_pairs) <= base
    for row in np.flatnonzero(~is_short):
        long.append(
            _long_row(view, of_pairs[[row]], None, (pairs.lower[row], pairs.upper[row]), True)
        )
    parts = [
        short if values is None else _by_value(short, values),
        Limited(of_pairs[is_short], pairs.lower[is_short], pairs.upper[is_short]),
    ]
    return IntegerRows(base, _within_reach(model_rows.stacked(parts)), long)


def add_integer_rows(draft: Draft, rows: IntegerRows, spare_columns: bool) -> None:
    """`spare_columns` rounds one-sided rows of floats outwards, as their digits need carries."""
    draft.sheet.add_matrix("rows", draft.over_columns(rows.short))
    for items, table, lower, upper, is_one_sided_float in rows.long:
        if lower == upper and table.max(initial=0) <= rows.base:
            _add_table(draft, items, table, [], lower, upper)
            continue
        may_round = spare_columns and is_one_sided_float and _has_no_outlier(table)
        for side, most in _upper_limits(table, lower, upper):
            if may_round:  # what the row implies for its leading digits
                divisor = max(1, -(-side.max(initial=0) // rows.base))
                side, most = side // divisor, most // divisor
            _add_by_digits(draft, items, side, most, rows.base)


def _heights(matrix: Any) -> Floats:
    heights = np.zeros(matrix.shape[0])
    np.maximum.at(heights, matrix.tocoo().row, np.abs(matrix.data))
    return heights


def _by_value(rows: Limited, values: Array) -> Limited:
    """Rows of integers over x, as rows over y with the least value taken out."""
    if not rows.matrix.shape[0]:
        return rows._replace(matrix=sparse.csr_array((0, rows.matrix.shape[1] * len(values))))
    moved = rows.matrix.astype(np.int64).sum(axis=1) * np.int64(values[0])
    lower, upper = (
        (side.clip(-LARGEST_LIMIT, LARGEST_LIMIT).astype(np.int64) - moved).astype(np.float64)
        for side in (rows.lower, rows.upper)
    )
    steps = sparse.csr_array((values - values[0]).astype(np.float64)[None])
    return Limited(sparse.kron(rows.matrix, steps, format="csr"), lower, upper)


def _within_reach(rows: Limited) -> Limited:
    """A limit that no point passes is dropped, and one that none meets is brought near."""
    reach = abs(rows.matrix).sum(axis=1)
    lower = np.where(rows.lower < -reach, -math.inf, np.minimum(rows.lower, reach + 1))
    upper = np.where(rows.upper > reach, math.inf, np.maximum(rows.upper, -reach - 1))
    return Limited(rows.matrix, lower, upper)


def _long_row(
    view: View, row: Any, values: Array | None, limits: tuple[float, float], integral: bool
) -> LongRow:
    """`row` is over x if there are `values`, and otherwise over y."""
    if values is None:
        items = np.unique(row.indices // view.classes)
        exact = Scaled.of(row.toarray().reshape(-1, view.classes)[items])
    else:
        items, exact = row.indices, Scaled.of(row.data)[:, None] * Scaled.of(values)
    least = Scaled(exact.whole.min(axis=1, keepdims=True), exact.unit)
    varying = exact - least
    table, slack = varying.reduced(), Fraction(0)
    if not integral:
        table = varying.within(DECIMAL_LIMIT)
        # The limits hold the model's tolerance. Our own rounding comes on top.
        slack = len(items) * (varying - table).largest
    reach = int(table.whole.max(axis=1).sum())

    def side(limit: float, widening: Fraction) -> Any:
        if not math.isinf(limit):
            return max(-1, min((Fraction(limit) + widening - least.sum()) / table.unit, reach + 1))
        return -1 if limit < 0 else reach + 1

    lower, upper = math.ceil(side(limits[0], -slack)), math.floor(side(limits[1], slack))
    return LongRow(items, table.whole, lower, upper, not integral and any(map(math.isinf, limits)))


def _upper_limits(table: Array, lower: int, upper: int) -> Iterator[tuple[Array, int]]:
    """Each side that can bind, as an upper limit on entries that start from 0."""
    tops = table.max(axis=1)
    if upper < tops.sum():
        yield table, upper
    if lower > 0:
        yield tops[:, None] - table, tops.sum() - lower


def _has_no_outlier(table: Array) -> bool:
    """Beside one, rounding would wipe out the other coefficients."""
    sizes = sorted(table[table > 0])
    return not sizes or bool(sizes[-1] <= OUTLIER_FACTOR * sizes[len(sizes) // 2])


def _add_by_digits(draft: Draft, items: Ints, table: Array, upper: int, base: int) -> None:
    """`table . y <= upper` as in long addition: one row for each digit, with carries between."""
    sheet = draft.sheet
    carried: Terms = []
    while table.max(initial=0) > base:
        (carry,) = sheet.add_columns("carry", [[sheet.width]], 0, len(items) + 1, True)
        _add_table(draft, items, table % base, [*carried, (-base, carry)], -math.inf, upper % base)
        table, upper, carried = table // base, upper // base, [(1, carry)]
    _add_table(draft, items, table, carried, -math.inf, upper)


def _add_table(
    draft: Draft, items: Ints, table: Array, carries: Terms, lower: float, upper: float
) -> None:
    sites = draft.problem.sites
    cells = (items[:, None].astype(np.int64) * sites + np.arange(sites)).ravel()
    parts = table.astype(np.float64).ravel(), cells, [0, len(cells)]
    row, (moved,) = draft.layout.over_binaries(
        sparse.csr_array(parts, (1, draft.problem.allowed.size))
    )
    terms = [*zip(row.data.tolist(), row.indices.tolist(), strict=True), *carries]
    draft.sheet.add_row("rows", lower - moved, terms, upper - moved)
