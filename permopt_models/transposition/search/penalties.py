"""Rows in stage 1. A walk may break them, at a weight that rises until they hold again.

How a move changes the activities is up to the move. Nothing here reads the coefficients.
"""

from typing import NamedTuple

import numpy as np

from ...models.arrays import Array, Floats
from ..kernels.jit import inlined, subroutine

# How far a weight may go from its first value, either way. From farther it would be slow to return.
WEIGHT_RANGE = 1e6
# This share of a row's step is added to any excess, so that the highest weight outweighs the
# objective however tiny the excess is. At 0.1, some searches under rows took four times as long.
SURCHARGE = 0.001


class Penalties(NamedTuple):
    G: Array  # the coefficients, with the rows on the last axis
    lower: Floats
    upper: Floats
    surcharge: Floats
    activity: Floats
    weight: Floats  # for each unit past a limit
    first_weight: Floats
    rates: Floats  # the factors of an update, for a broken row and for one that holds


def new_penalties(G: Array, lower: Array, upper: Array, steps: Floats, rise: float) -> Penalties:
    """A typical move changes the rows by `steps` and the objective by `rise`. At first, the two
    weigh the same."""
    weight = (rise or 1.0) / np.where(steps > 0, steps, 1.0)
    limits = np.array([lower, upper], np.float64)
    activity, rates = np.zeros(len(steps)), np.ones(2)
    return Penalties(
        G, limits[0], limits[1], SURCHARGE * steps, activity, weight, weight.copy(), rates
    )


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
    return feasible
