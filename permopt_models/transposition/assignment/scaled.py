"""An `AssignmentModel` as `Terms`: minimized, in whole steps if it can be, and else of size 1."""

import math
from collections.abc import Sequence

import numpy as np

from ...models.arrays import Array, Floats, Matrix, entries_of, nonzeros_of
from ...models.assignment_model import AssignmentModel
from ...models.large_matrices import is_symmetric, off_diagonal_part
from ..engine import Units
from ..numerics.scaling import common_factor, power_of_two_near, stays_exact, units_of
from .constraints.presolve import presolved
from .terms import Terms


def scaled_terms(model: AssignmentModel) -> tuple[Terms, Units]:
    centered, has_cost = model.centered, model.centered.cost.any()
    # Each part of the objective is a product of arrays, which are scaled before they meet.
    parts = [
        _layers(off_diagonal_part(centered.flow), off_diagonal_part(centered.distance)),
        ([centered.flow.diagonal()], [centered.distance.diagonal()]),
    ]
    unit: float = 1
    if model.integral:
        factors = [[common_factor(entries_of(side[0])) for side in part] for part in parts]
        of_cost = common_factor(centered.cost) if has_cost else 0
        unit = step = math.gcd(*(left * right for left, right in factors), of_cost) or 1
    exact = model.integral and stays_exact(centered.magnitude, int(unit))
    if exact:
        scaled = [
            (_scaled(left, model.sign * a * b // step, a), _scaled(right, 1, b))
            for (left, right), (a, b) in zip(parts, factors, strict=True)
        ]
        cost_scale: tuple[float, int] = model.sign * of_cost // step, of_cost
    else:
        unit = power_of_two_near(centered.magnitude)
        sizes = [power_of_two_near(entries_of(right[0])) for _, right in parts]
        scaled = [
            (_scaled(left, model.sign * size / unit), _scaled(right, 1 / size))
            for (left, right), size in zip(parts, sizes, strict=True)
        ]
        cost_scale = model.sign / unit, 1
    cost = _scaled([centered.cost], *cost_scale)[0] if has_cost else np.zeros(centered.cost.shape)
    if all(diagonal.any() for diagonal in scaled[1]):
        cost += np.outer(*scaled[1])
    (allowed, G, lower, upper), magnitude = presolved(model), centered.magnitude / unit
    whole = Terms(scaled[0][0], scaled[0][1], cost, allowed, G, lower, upper, 0.0, magnitude)
    return whole, units_of(model, unit, exact)


def _layers(flow: Matrix, distance: Matrix) -> tuple[Sequence[Matrix], Sequence[Matrix]]:
    if _is_zero(flow) or _is_zero(distance):
        return [np.zeros(flow.shape, flow.dtype)], [np.zeros(distance.shape, distance.dtype)]
    if is_symmetric(distance):
        return [_both_ways(flow)], [distance]
    if is_symmetric(flow):
        return [flow], [_both_ways(distance)]
    return [flow, _transposed(flow)], [distance, _transposed(distance)]


def _is_zero(matrix: Matrix) -> bool:
    entries = entries_of(matrix)
    return not (entries[:1000].any() or entries.any())


def _transposed(matrix: Matrix) -> Matrix:
    return matrix.T if isinstance(matrix, np.ndarray) else matrix.T.tocsr()


def _both_ways(matrix: Matrix) -> Matrix:
    total: Matrix = matrix + _transposed(matrix)
    return total


def _scaled(layers: Sequence[Matrix], factor: float, divisor: int = 1) -> Floats:
    """Dense, in one pass over each. The divisor is a common factor of whole numbers, or 0."""

    def divided(array: Array) -> Array:
        return array // divisor if divisor > 1 else array

    scaled = np.zeros((len(layers), *layers[0].shape))
    for layer, out in zip(layers, scaled, strict=True):
        if isinstance(layer, np.ndarray):
            np.multiply(divided(layer), float(factor), out=out)
        else:
            i, j, values = nonzeros_of(layer)
            out[i, j] = divided(values) * float(factor)
    return scaled
