"""Rows in stage 1. A walk may break them, at a weight that rises until they hold again.

A few full rows are an array, which each form reads in its own way. Many short ones are *listed* by
variable, so that a move costs only the terms that it touches.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...models.arrays import Array, Floats, Ints
from ...models.sparse_rows import Csr, spans
from ..kernels.jit import inlined, subroutine

# How far a weight may go from its first value, either way. From farther it would be slow to return.
WEIGHT_RANGE = 1e6
# This share of a row's step is added to any excess, so that the highest weight outweighs the
# objective however tiny the excess is. At 0.1, some searches under rows took four times as long.
SURCHARGE = 0.001
# A listed term costs about what this many entries of an array do, and a few rows cost nothing.
ENTRIES_PER_TERM, FEW_ROWS = 8, 16
TOTAL, BROKEN = range(2)  # the entries of `Penalties.standing`


class Listed(NamedTuple):
    """The terms of variable v are those from `start[v]` to `start[v + 1]`."""

    start: Ints
    row: NDArray[np.int32]
    entry: Floats


class Penalties(NamedTuple):
    G: Array  # the coefficients, with the rows on the last axis, which is empty if they are listed
    listed: Listed
    staged: Floats  # of listed rows: the changes of a move that is being scored
    standing: Floats  # of listed rows: their whole penalty, and how many are broken
    reads: float  # about how many rows a move reads
    lower: Floats
    upper: Floats
    surcharge: Floats
    activity: Floats
    weight: Floats  # for each unit past a limit
    first_weight: Floats
    rates: Floats  # the factors of an update, for a broken row and for one that holds


NOT_LISTED = Listed(np.zeros(0, np.int64), np.zeros(0, np.int32), np.zeros(0))


def is_worth_listing(rows: int, variables: int, terms: int) -> bool:
    return rows > FEW_ROWS and ENTRIES_PER_TERM * terms < rows * variables


def listed_by_variable(matrix: Csr) -> Listed:
    """Of rows by variables."""
    columns = matrix.tocsc()
    return Listed(columns.indptr.astype(np.int64), columns.indices.astype(np.int32), columns.data)


def new_penalties(
    G: Array, listed: Listed, lower: Array, upper: Array, steps: Floats, rise: float
) -> Penalties:
    """A typical move changes the rows by `steps` and the objective by `rise`. At first, the two
    weigh the same."""
    weight, m = (rise or 1.0) / np.where(steps > 0, steps, 1.0), len(steps)
    limits = np.array([lower, upper], np.float64)
    reads = FEW_ROWS + ENTRIES_PER_TERM * len(listed.row) / (len(listed.start) or 1)
    return Penalties(
        G, listed, np.zeros(m), np.zeros(2), float(reads if len(listed.start) else m),
        limits[0], limits[1], SURCHARGE * steps, np.zeros(m), weight, weight.copy(), np.ones(2),
    )  # fmt: skip


def for_another_walk(rows: Penalties) -> Penalties:
    activity, weight = np.zeros(len(rows.lower)), rows.first_weight.copy()
    return rows._replace(activity=activity, weight=weight, standing=np.zeros(2))


def activity_at(listed: Listed, rows: int, variables: Ints, values: Array | float) -> Floats:
    """Where all other variables are zero."""
    first, end = listed.start[variables], listed.start[variables + 1]
    used, factors = spans(first, end), np.broadcast_to(values, len(first)).repeat(end - first)
    return np.bincount(listed.row[used], listed.entry[used] * factors, rows).astype(np.float64)


def restate(rows: Penalties) -> None:
    """Call after setting activities or weights."""
    if len(rows.listed.start):
        excess = np.maximum(rows.activity - rows.upper, rows.lower - rows.activity)
        is_broken = excess > 0
        total = rows.weight[is_broken] @ (excess + rows.surcharge)[is_broken]
        rows.standing[:] = total, np.count_nonzero(is_broken)


def set_growth(rows: Penalties, factor: float, share_broken: float | None = None) -> None:
    """Of a broken row's weight, at each update. It falls again at the rate at which the row is
    broken in this share of the updates. By default all rows hold about a third of the time."""
    share = share_broken or 1 / (len(rows.lower) + 2)
    rows.rates[:] = factor, factor ** (-share / (1 - share))


def all_hold(rows: Penalties) -> bool:
    return bool(((rows.lower <= rows.activity) & (rows.activity <= rows.upper)).all())


@inlined
def penalty(rows: Penalties, row: int, activity: float) -> float:
    over, under = activity - rows.upper[row], rows.lower[row] - activity
    excess = over if over > under else under
    charge = rows.weight[row] * (excess + rows.surcharge[row])
    return float(charge) if excess > 0 else 0.0


@inlined
def total_penalty(rows: Penalties) -> float:
    """Zero if all rows hold."""
    if len(rows.listed.start):
        return _never_zero(rows.standing[TOTAL]) if rows.standing[BROKEN] else 0.0
    total = 0.0
    for row in range(len(rows.lower)):
        total += penalty(rows, row, rows.activity[row])
    return total


@subroutine
def adapt_weights(rows: Penalties) -> bool:
    """One update. Returns whether all rows hold."""
    feasible = True
    for row in range(len(rows.lower)):
        holds = rows.lower[row] <= rows.activity[row] <= rows.upper[row]
        weight, first = rows.weight[row] * rows.rates[1 if holds else 0], rows.first_weight[row]
        rows.weight[row] = min(max(weight, first / WEIGHT_RANGE), first * WEIGHT_RANGE)
        feasible &= holds
    if len(rows.listed.start):
        total = 0.0
        for row in range(0 if feasible else len(rows.lower)):
            total += penalty(rows, row, rows.activity[row])
        rows.standing[TOTAL] = total
    return feasible


@inlined
def shift(rows: Penalties, variable: int, amount: float) -> None:
    """Of listed rows: adds to a variable."""
    listed, total, broken = rows.listed, 0.0, 0
    for term in range(listed.start[variable], listed.start[variable + 1]):
        row = listed.row[term]
        before = penalty(rows, row, rows.activity[row])
        rows.activity[row] += amount * listed.entry[term]
        after = penalty(rows, row, rows.activity[row])
        total, broken = total + (after - before), broken + int(after > 0) - int(before > 0)
    rows.standing[TOTAL] += total
    rows.standing[BROKEN] += broken


@subroutine
def penalty_of_exchange(rows: Penalties, variables: tuple[int, ...], amount: float) -> float:
    """Of all listed rows, if the amount were added to the first variable, taken from the second,
    and so on. A negative variable stands for none."""
    listed, total, broken = rows.listed, rows.standing[TOTAL], rows.standing[BROKEN]
    for variable in variables:
        if variable >= 0:
            for term in range(listed.start[variable], listed.start[variable + 1]):
                rows.staged[listed.row[term]] += amount * listed.entry[term]
        amount = -amount
    for variable in variables:
        if variable >= 0:
            for term in range(listed.start[variable], listed.start[variable + 1]):
                row = listed.row[term]
                before = penalty(rows, row, rows.activity[row])
                after = penalty(rows, row, rows.activity[row] + rows.staged[row])
                total, broken = total + (after - before), broken + int(after > 0) - int(before > 0)
                rows.staged[row] = 0.0
    return _never_zero(total) if broken else 0.0


@inlined
def _never_zero(total: float) -> float:
    """A sum of increments may drift, but zero means feasible."""
    return max(total, 1e-300)
