"""The model's own rows, one for one, so that a price on one means something to the checker."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ....models.arrays import Floats
from ....models.limits import EPSILON
from ....models.model import Model
from ....models.precision.exact_numbers import sum_of_products
from ...ordering.problem import OrderingProblem


class PlainRows(NamedTuple):
    """On the problem's levels, of sum 0 and length 1, and widened to cover all rounding in them."""

    G: Floats
    lower: Floats
    upper: Floats
    price_unit: Floats  # turns a multiplier into one for the user's row and objective
    value_unit: float  # what 1 between two levels is between the user's values
    impossible: bool  # some row's limits lie between two of the steps that it moves in


def plain_rows(model: Model, problem: OrderingProblem) -> PlainRows:
    levels, ascending = problem.levels, problem.levels[problem.sorted_labels]
    span = Fraction(model.distinct[-1].item()) - Fraction(model.distinct[0].item())
    value_unit = float(span) / (levels[-1] - levels[0]) if span else 1.0
    G = (model.rows.G - np.median(model.rows.G, axis=1, keepdims=True)) * value_unit
    size = np.abs(G).sum(axis=1) * np.abs(levels).max()
    G -= G.mean(axis=1, keepdims=True)
    lengths = np.linalg.norm(G, axis=1)
    rooms = [_room(model, row) for row in range(len(G))]
    below, above = np.array(rooms, dtype=np.float64).reshape(-1, 2).T
    # A row that no point changes has no length, and only its sign matters.
    violation = np.maximum(np.maximum(below, -above), 0.0)
    lengths = np.where(lengths > 0, lengths, np.where(violation > 0, violation, 1.0))
    error = 128 * (model.n + 4) * EPSILON
    lower = G @ ascending + below - error * (size + np.abs(below))
    upper = G @ ascending + above + error * (size + np.abs(above))
    return PlainRows(
        G=G / lengths[:, None],
        lower=lower / lengths,
        upper=upper / lengths,
        price_unit=abs(float(problem.units.scale)) / lengths,
        value_unit=float(value_unit),
        impossible=any(least > most for least, most in rooms),
    )


def _room(model: Model, row: int) -> tuple[Fraction | float, Fraction | float]:
    """The row's limits, less its activity at the ascending values."""
    rows = model.rows
    activity, step = sum_of_products(rows.G[row], np.sort(model.values)), 0
    if rows.integral[row]:
        step = _common_step(rows.G[row].tolist()) * _common_step(model.distinct.tolist())

    def above(limit: float, sign: int) -> Fraction | float:
        if math.isinf(limit):
            return math.inf
        room = sign * (Fraction(limit) - activity)
        return room - room % step if step else room

    return -above(rows.lower[row], -1), above(rows.upper[row], 1)


def _common_step(whole: list[float]) -> int:
    return math.gcd(*(int(each) - int(whole[0]) for each in whole))
