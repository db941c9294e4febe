"""The numbers that a formulation is written with: integers for a solver, floats for a reader."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from ..models.arrays import Array
from .binary_form import BinaryForm, Poll
from .scaled import DECIMAL_LIMIT, Scaled, common_unit, nearest, power_of_ten_above

EXACT_IN_A_FLOAT = 2**49  # leaves room for three factors that each round up
EXACT_IN_CPSAT = 2**61  # for the sum of the sizes of all terms, used or not


@dataclass(frozen=True)
class Coefficients:
    """`constant + unit * (cost + weight * flow * distance)` is within `error` of the objective.

    If they are integers, the part in brackets is a multiple of `step` at every point.
    """

    flow: Array
    distance: Array
    cost: Array
    values: Array | None
    diagonal: Array | None  # in the units of flow, and only roughly
    weight: Fraction = Fraction(1)
    unit: Fraction = Fraction(1)
    step: int = 1
    error: Fraction = Fraction(0)

    @property
    def has_products(self) -> bool:
        return bool(self.weight and self.flow.any() and self.distance.any())

    def weighted(self, products: Array) -> Any:
        if products.dtype.kind == "f":
            return products
        return nearest(products.astype(object), self.weight)


def as_floats(problem: BinaryForm) -> Coefficients:
    values = None if problem.values is None else problem.values.floats()
    flow, distance, cost = problem.flow.floats(), problem.distance.floats(), problem.cost.floats()
    return Coefficients(flow, distance, cost, values, None)


def as_integers(problem: BinaryForm, factor_limit: int | None, poll: Poll) -> Coefficients:
    """Exact where the data allow it, else rounded with a known error.

    A formulation that has flows and distances in its rows needs each of them whole, and passes the
    largest that its solver can bear. With None, only their products are rounded, which loses less.
    """
    finest = _finest_unit(problem)
    limit = factor_limit or EXACT_IN_A_FLOAT
    flow, distance, values = _factors(problem, limit)
    while factor_limit and flow.height and distance.height and flow.unit * distance.unit < finest:
        poll()
        limit //= 10
        flow, distance, values = _factors(problem, limit)
    poll()
    product_unit = flow.unit * distance.unit if flow.height and distance.height else Fraction(0)
    cost = _as_decimals(problem.cost, EXACT_IN_A_FLOAT)
    unit = _objective_unit(product_unit, cost.unit if cost.height else Fraction(0), finest)
    weight, cost = product_unit / unit, cost.rounded_to(unit)
    poll()

    error = (problem.flow - flow).absolute_sum() * problem.distance.largest
    error += flow.absolute_sum() * (problem.distance - distance).largest
    error += problem.items * (problem.cost - cost).largest
    step = math.gcd(int(weight) * (2 if problem.symmetric else 1), *cost.whole.flat) or 1
    if weight.denominator > 1:
        # Only products of binaries are rounded whole. A value would multiply the rounding.
        assert factor_limit is None
        error, step = error + problem.pairs.shape[1] * unit / 2, 1
    diagonal = None if problem.diagonal is None else problem.diagonal.rounded_to(flow.unit).whole
    whole_values = None if values is None else values.whole
    return Coefficients(
        flow.whole, distance.whole, cost.whole, whole_values, diagonal, weight, unit, step, error
    )


def _finest_unit(problem: BinaryForm) -> Fraction:
    """In any finer unit, the objective might not be exact in a float, or overflow in CP-SAT."""
    largest_costs = int(np.abs(problem.cost.whole).max(axis=1).sum()) * problem.cost.unit
    size = problem.flow.absolute_sum() * problem.distance.largest + largest_costs
    return size / min(EXACT_IN_A_FLOAT, EXACT_IN_CPSAT // (4 * problem.sites**2))


def _factors(problem: BinaryForm, limit: int) -> tuple[Scaled, Scaled, Scaled | None]:
    flow = _as_decimals(problem.flow, limit)
    if problem.values is None:
        return flow, _as_decimals(problem.distance, limit), None
    values = _as_decimals(problem.values, limit)
    return flow, values[:, None] * values, values


def _as_decimals(array: Scaled, limit: int) -> Scaled:
    """Only integers are kept past 13 digits: in anything else those digits are noise."""
    integers = (2 * array.unit).denominator == 1  # halves, after making a matrix symmetric
    return array.within(limit if integers else min(limit, DECIMAL_LIMIT))


def _objective_unit(product_unit: Fraction, cost_unit: Fraction, finest: Fraction) -> Fraction:
    exact = common_unit(product_unit, cost_unit)
    if exact >= finest:
        return exact or Fraction(1)
    if product_unit >= finest:  # the products stay exact, and only costs are rounded
        return product_unit * power_of_ten_above(finest / product_unit)
    return power_of_ten_above(finest)
