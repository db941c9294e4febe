"""Minimizes a core's convex function over a node's fractional choices, a pair at a time.

Sides enter by an augmented Lagrangian. Nothing here is trusted.
"""

import math

from ....models.arrays import Floats
from ...engine import FREE, Labels
from ...kernels.jit import inlined, kernel, subroutine
from ..linear_bound import least_sum
from .core import Core
from .tangent import Point, measure, weigh

# A check costs a few steps, and a call should stay under a worker's slice.
_STEPS_PER_CHECK, _WORK_OF_A_SLICE = 12, 20_000_000
_SHARE_OF_THE_GAP = 0.1  # that may be left to gain


def work_of_steps(core: Core, steps: int) -> int:
    m = len(core.Q)
    return steps * (100 + m * (6 + len(core.room))) + m * core.ones


def steps_per_slice(core: Core) -> int:
    """A slice also works out the gradient anew, which is not to take most of its time."""
    return 1 + _WORK_OF_A_SLICE // (len(core.Q) * (6 + len(core.room))) + core.ones // 8


@kernel
def descend(
    core: Core, labels: Labels, point: Point, cutoff: float, most_steps: int
) -> tuple[int, bool]:
    """Returns the steps taken, and whether more would be of little use."""
    y, centers, weights, excess, gradient, slopes, spare = point
    _enter(labels, core.ones, y)
    measure(core, point)
    for steps in range(0, most_steps, _STEPS_PER_CHECK):
        value, along, unmet, pull = core.constant, 0.0, 0.0, 0.0
        for i in range(len(y)):
            value += (gradient[i] + core.linear[i] - core.shift[i]) * y[i] / 2
            along += slopes[i] * y[i]
        for side in range(len(centers)):
            value += weights[side] * excess[side]
            unmet += abs(weights[side] * excess[side])
            pull += (weights[side] - centers[side]) ** 2 / core.penalties[side]
        gap = along - least_sum(slopes, labels, core.ones, spare)[0]
        enough = _SHARE_OF_THE_GAP * (cutoff - value) if cutoff < math.inf else 0.0
        if value - gap > cutoff or gap + unmet <= enough:
            return steps, True
        if gap <= max(pull, unmet) and len(centers):
            for side in range(len(centers)):
                centers[side] = weights[side]
            weigh(core, point)
        for _ in range(_STEPS_PER_CHECK):
            if not _step(core, labels, point):
                if pull == 0:
                    return steps, True
                break
    return most_steps, False


@subroutine
def _enter(labels: Labels, ones: int, y: Floats) -> None:
    """Moves y into the node, by its fractional entries if they suffice."""
    missing = float(ones)
    for i in range(len(y)):
        if labels[i] != FREE:
            y[i] = labels[i]
        missing -= y[i]
    for any_entry in range(2):
        for i in range(len(y)):
            if labels[i] == FREE and (0 < y[i] < 1 or (any_entry and abs(missing) > 1e-13)):
                old, y[i] = y[i], min(max(y[i] + missing, 0.0), 1.0)
                missing -= y[i] - old


@subroutine
def _step(core: Core, labels: Labels, point: Point) -> bool:
    """Raises the entry of least slope, at the cost of the one with which it gains the most."""
    Q, shift, y, slopes = core.Q, core.shift, point.y, point.slopes
    up, down, lowest = -1, -1, math.inf
    for i in range(len(y)):
        if slopes[i] < lowest and y[i] < 1 and labels[i] == FREE:
            up, lowest = i, slopes[i]
    if up < 0:
        return False
    best = length = 0.0
    for i in range(len(y)):
        if y[i] > 0 and slopes[i] > lowest and labels[i] == FREE:
            curvature, slope = curvature_between(core, point.weights, up, i), slopes[i] - lowest
            move = min(slope / curvature, min(y[i], 1 - y[up]))
            gain = move * (slope - curvature * move / 2)
            if gain > best:
                best, down, length = gain, i, move
    if down < 0:
        return False
    y[up] = 1.0 if length == 1 - y[up] else y[up] + length
    y[down] -= length
    gradient, raised, lowered = point.gradient, Q[up], Q[down]
    for i in range(len(y)):
        gradient[i] += 2 * length * (raised[i] - lowered[i])
    gradient[up] += 2 * length * shift[up]
    gradient[down] -= 2 * length * shift[down]
    for side in range(len(core.room)):
        point.excess[side] += length * (core.sides[side, up] - core.sides[side, down])
    weigh(core, point)
    return True


@inlined
def curvature_between(core: Core, weights: Floats, i: int, j: int) -> float:
    """The second derivative along e_i - e_j."""
    Q, shift, sides = core.Q, core.shift, core.sides
    total = 2 * (Q[i, i] + shift[i] + Q[j, j] + shift[j]) - 4 * Q[i, j]
    for side in range(len(weights)):
        if weights[side] > 0:
            total += core.penalties[side] * (sides[side, i] - sides[side, j]) ** 2
    return max(total, 1e-200)
