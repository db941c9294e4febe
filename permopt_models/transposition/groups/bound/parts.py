"""Splits the objective into parts that can each be bounded.

With T[k, g] the total of column k in group g, every point is worth at least

    constant + sum of (curve[k, g] * T[k, g] + slope[k, g]) * T[k, g]
             + sum of cost[i, g[i]] + sum over pairs in one group g of weight[g] * rest[i, j]

and at most a little more. This is an identity, whatever the columns are, but for rounding and for
remainders as small as that. Both are taken off the constant.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....models.arrays import Floats, Ints
from ....models.assignment_model import AssignmentModel
from ....models.limits import EPSILON
from ..grouping import Grouping
from .columns import columns_in, is_whole, stated_columns

NEGLIGIBLE = 1e-11  # a remainder under this share is rounding, and is taken off the constant
ROWS_AT_ONCE = 128  # keeps temporary arrays small


class Squares(NamedTuple):
    values: Floats  # columns by members
    whole: NDArray[np.bool_]  # whether a column has whole numbers only
    ascending: Ints  # the members, for each column
    curve: Floats  # never negative
    slope: Floats


class Parts(NamedTuple):
    constant: float
    squares: Squares
    cost: Floats  # infinite where the member may not join
    weight: Floats  # never negative
    rest: Floats  # empty if it is zero
    partners: NDArray[np.int16]  # of each member, by ascending `rest`
    needs_prices: bool  # False if `cost` and `rest` are zero


def parts_of(grouping: Grouping, model: AssignmentModel) -> Parts:
    assert grouping.weights is not None
    weight, sizes, m = np.abs(grouping.weights), grouping.sizes, grouping.members
    rest = grouping.flows[0] * (-1.0 if grouping.weights.min() < 0 else 1.0)
    constant = grouping.apart * float(grouping.flows[0].sum()) / 2
    error = 64 * EPSILON * abs(grouping.apart) * _row_sizes(rest).sum() * m
    stated = None if grouping.traded else stated_columns(model, rest)
    values, scales = stated or columns_in(rest, grouping.real_members)

    # Each member is in at most this much weight of pairs, its half of each counted.
    pairs = float((weight * sizes).max()) / 2
    reach = (scales * np.abs(values).max(axis=1)) @ np.abs(values)
    flow_size = _row_sizes(rest) + reach
    for start in range(0, m, ROWS_AT_ONCE):
        rows = slice(start, start + ROWS_AT_ONCE)
        rest[rows] -= (values[:, rows].T * scales) @ values
    np.fill_diagonal(rest, 0)
    cost, allowed = grouping.cost.copy(), grouping.allowed
    size = pairs * flow_size.sum() + np.abs(cost).max(axis=1).sum()
    cost -= np.outer(scales @ values**2, weight) / 2

    shares, misfit = _as_sums_of_shares(rest)
    if misfit.max() <= NEGLIGIBLE * flow_size.max():
        cost += np.outer(shares, weight * (sizes - 1))
        error += pairs * misfit.sum()
        rest = np.zeros((0, 0))
    squares, moved = _squares(values, np.outer(scales, weight) / 2, sizes)
    by_member, by_group, slope, misfit = _as_slopes(cost, squares.values)
    explained = misfit.max() <= NEGLIGIBLE * size / m
    if explained:
        squares.slope[:] += slope
        moved += by_member.sum() + by_group @ sizes
        size += np.abs(by_group) @ sizes + np.abs(slope).max(axis=1) @ squares.values.sum(axis=1)
        error += misfit.sum()
        cost[:] = 0
    needs_prices = bool(len(rest) or not explained or not allowed.all())
    size += (squares.curve * np.outer(squares.values.max(axis=1), sizes) ** 2).sum()
    longest_sum = len(values) + (m if needs_prices else grouping.groups) + 32
    error += 4 * longest_sum * EPSILON * size
    partners = np.zeros(rest.shape, np.int16)
    for member, row in enumerate(rest):
        partners[member] = np.argsort(row)
    cost[~allowed] = np.inf
    return Parts(
        float(constant + moved - error), squares, cost, weight, rest, partners, needs_prices
    )


def _row_sizes(matrix: Floats) -> Floats:
    return np.asarray(np.maximum(matrix.max(axis=1), -matrix.min(axis=1)))


def _as_sums_of_shares(rest: Floats) -> tuple[Floats, Floats]:
    """The s for which s[i] + s[j] is nearest to rest[i, j], and each row's largest misfit."""
    m, sums = len(rest), rest.sum(axis=1)
    shares = (sums - sums.sum() / (2 * m - 2)) / (m - 2)
    misfit = [np.abs(np.delete(row - shares - shares[i], i)).max() for i, row in enumerate(rest)]
    return shares, np.array(misfit)


def _squares(values: Floats, curve: Floats, sizes: Ints) -> tuple[Squares, float]:
    """Counts each column from its least value, and a whole one in its own steps.

    A group's total is then `low * size + step * T`. Also returns the constant that this leaves.
    """
    low = values.min(axis=1, keepdims=True)
    whole = is_whole(values)
    step = np.ones_like(low)
    step[whole, 0] = np.maximum(np.gcd.reduce((values - low)[whole].astype(np.int64), axis=1), 1)
    counted, base = np.ascontiguousarray((values - low) / step), low * sizes
    ascending = np.ascontiguousarray(np.argsort(counted, axis=1))
    squares = Squares(counted, whole, ascending, curve * step**2, 2 * curve * step * base)
    return squares, float((curve * base**2).sum())


def _as_slopes(cost: Floats, values: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """Fits `cost` by a term for each member, one for each group, and slopes on the totals.

    Also returns each member's largest misfit. A target for a group's total is such a cost.
    """
    by_member = cost.mean(axis=1)
    varying, terms = cost - by_member[:, None], np.vstack([np.ones(len(cost)), values]).T
    lengths = np.maximum(np.linalg.norm(terms, axis=0), 1e-300)
    fit = np.linalg.lstsq(terms / lengths, varying, rcond=1e-10)[0] / lengths[:, None]
    return by_member, fit[0], fit[1:], _row_sizes(varying - terms @ fit)
