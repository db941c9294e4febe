"""The bound from the tangent at a point of [0, 1]^m. It holds however the point was found."""

import math
from typing import NamedTuple

import numpy as np

from ....models import limits
from ....models.arrays import Floats
from ...engine import Labels
from ...kernels.jit import kernel, subroutine
from ..linear_bound import least_sum
from .core import Core

_EPSILON = limits.EPSILON


class Point(NamedTuple):
    y: Floats
    centers: Floats  # the sides' weights where they are met exactly
    weights: Floats
    excess: Floats  # of each side over its room
    gradient: Floats  # of the convex function
    slopes: Floats  # and with the weighted sides
    spare: Floats


def point_at(y: Floats, centers: Floats) -> Point:
    sides, positions = np.empty((2, len(centers))), np.empty((3, len(y)))
    return Point(y.copy(), centers.copy(), sides[0], sides[1], *positions)


@kernel
def tangent(core: Core, labels: Labels, point: Point) -> tuple[float, float]:
    """Sets the slopes anew. Returns the node's bound from them, and `least_sum`'s price."""
    measure(core, point)
    y, m = point.y, len(point.y)
    constant, drift, linear_size, shift_size = core.constant, -float(core.ones), 0.0, 0.0
    for i in range(m):
        constant -= (point.gradient[i] - core.linear[i] + core.shift[i]) * y[i] / 2
        drift += y[i]
        linear_size = max(linear_size, abs(core.linear[i]))
        shift_size = max(shift_size, abs(core.shift[i]))
    size = abs(core.constant) + m * linear_size
    for side in range(len(core.room)):
        constant -= point.weights[side] * core.room[side]
        largest = abs(core.room[side]) / m
        for i in range(m):
            largest = max(largest, abs(core.sides[side, i]))
        size += 2 * m * largest * point.weights[side]
    least, price = least_sum(point.slopes, labels, core.ones, point.spare)
    entry = core.largest + shift_size
    size += 2 * m * (core.ones + 2) * entry
    # Only directions of sum zero are convex: what the sum of y is off by is paid for.
    error = 4 * (m + len(core.room) + 4) * _EPSILON * size + 5 * abs(drift) * m * entry
    bound = constant + least - error
    return (bound if abs(bound) < math.inf else -math.inf), price


@subroutine
def measure(core: Core, point: Point) -> None:
    y, gradient = point.y, point.gradient
    for i in range(len(y)):
        gradient[i] = core.linear[i] + core.shift[i] * (2 * y[i] - 1)
    for j in range(len(y)):
        row, factor = core.Q[j], 2 * y[j]
        for i in range(len(y) if factor else 0):
            gradient[i] += factor * row[i]
    for side in range(len(core.room)):
        total = -core.room[side]
        for i in range(len(y)):
            total += core.sides[side, i] * y[i]
        point.excess[side] = total
    weigh(core, point)


@subroutine
def weigh(core: Core, point: Point) -> None:
    slopes, gradient = point.slopes, point.gradient
    for i in range(len(slopes)):
        slopes[i] = gradient[i]
    for side in range(len(core.room)):
        weight = max(0.0, point.centers[side] + core.penalties[side] * point.excess[side])
        point.weights[side], row = weight, core.sides[side]
        for i in range(len(slopes) if weight else 0):
            slopes[i] += weight * row[i]
