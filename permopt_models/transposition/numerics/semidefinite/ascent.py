"""Looks for good multipliers, by an augmented Lagrangian over vectors of low rank.

Nothing here is trusted: any multipliers give a valid bound through `safe_bound`. V holds the m unit
vectors, then the anchor, which lies on the first axis and never moves, and then the slacks.
"""

import math
from typing import NamedTuple

import numpy as np

from ....models.arrays import Floats, Ints
from ...kernels.jit import kernel, subroutine
from ...kernels.lanes import Singles, store
from .cuts import Cuts
from .program import SparseRows
from .vectors import combination, dot, filled, load, plus

# Tuned for the effort of whole proofs, on subsets and QPLIB. More momentum makes the ascent swing.
_MOMENTUM, _RELAXATION, _PULL_STEP = 0.33, 0.93, 0.35
_LEAST_DAMPING, _MOST_DAMPING, _DAMPING_RISE, _DAMPING_FALL = 0.03, 2.0, 0.12, 0.1
_MOST_CROWDING_BY_SIDES = 8
FIRST_DAMPING = 0.15


class Iterate(NamedTuple):
    costs: Singles  # the Lagrangian is a constant plus half the sum of costs[i, j] V[i].V[j]
    V: Singles
    steps: Singles  # each vector's last move
    damping: Floats
    crowding: Floats  # how many cuts and sides pull on each vector
    diagonal: Floats  # the multipliers of the vectors' lengths
    moving: int  # the vectors from here up to the anchor are held at corners
    anchor: int


class Equations(NamedTuple):
    """By vector: its entries are those from `start[i]` to `start[i + 1]`."""

    start: Ints
    row: Ints
    entry: Floats
    penalty: Floats
    pull: Singles  # an equation between vectors has a vector as its multiplier
    residual: Singles


class Sides(NamedTuple):
    rows: SparseRows
    price: Floats  # negative for a low limit
    center: Floats  # as for cuts
    stiffness: Floats


class Pace(NamedTuple):
    sweeps: int
    penalty: float  # on violated cuts and sides, in units of a typical cost
    drift: float  # how fast the centers follow the weights


@kernel
def ascend(
    iterate: Iterate, cuts: Cuts, floor: float, equations: Equations, sides: Sides, scale: float,
    pace: Pace,
) -> tuple[float, float]:  # fmt: skip
    """Returns the Lagrangian at the vectors, and how much of it is owed to violations."""
    costs, V, crowding, penalty = iterate.costs, iterate.V, iterate.crowding, pace.penalty * scale
    for r in range(len(equations.pull)):
        store(equations.residual, (r, 0), filled(0.0))
    for i in range(len(V)):
        crowding[i] = 1 + min(len(sides.price), _MOST_CROWDING_BY_SIDES)
        for at in range(equations.start[i], equations.start[i + 1]):
            r = equations.row[at]
            residual = plus(load(equations.residual, (r, 0)), equations.entry[at], load(V, (i, 0)))
            store(equations.residual, (r, 0), residual)
    for cut in cuts:
        crowding[cut.i] += 1
        crowding[cut.j] += cut.stiffness
        crowding[cut.k] += abs(cut.sk)
    total = excess = 0.0
    for _ in range(pace.sweeps):
        total, excess = _reweigh_cuts(costs, V, cuts, floor, penalty, pace.drift)
        total += _reprice_sides(costs, V, iterate.anchor, sides, penalty, pace.drift)
        _sweep(iterate, equations, penalty)
    for i in range(len(V)):
        total += dot(combination(costs[i], V, 0), load(V, (i, 0))) / 2
    for r in range(len(equations.pull)):
        total += dot(load(equations.pull, (r, 0)), load(equations.residual, (r, 0)))
    return total, excess / penalty


@subroutine
def _reweigh_cuts(
    costs: Singles, V: Singles, cuts: Cuts, floor: float, penalty: float, drift: float
) -> tuple[float, float]:
    step, share, of_a_pair = np.float32(penalty), np.float32(drift), np.float32(1 + floor)
    constant = excess = zero = np.float32(0)
    for cut in cuts:
        i, j, k, sj, sk = cut.i, cut.j, cut.k, cut.sj, cut.sk
        corner, least = load(V, (i, 0)), zero if sk else of_a_pair
        product = dot(plus(corner, sj, load(V, (j, 0))), plus(corner, sk, load(V, (k, 0))))
        weight = max(cut.lowest, cut.center + step * cut.stiffness * (least - product))
        change, lead = weight - cut.weight, weight - cut.center
        cut.weight, cut.center = weight, cut.center + share * lead
        if change:
            costs[i, j] = costs[j, i] = costs[i, j] - change * sj
            costs[i, k] = costs[k, i] = costs[i, k] - change * sk
            costs[j, k] = costs[k, j] = costs[j, k] - change * sj * sk
        constant += weight * (least - np.float32(1))
        excess += lead * lead / cut.stiffness
    return float(constant), float(excess)


@subroutine
def _reprice_sides(
    costs: Singles, V: Singles, m: int, sides: Sides, penalty: float, drift: float
) -> float:
    rows, constant = sides.rows, 0.0
    for r in range(len(sides.price)):
        activity, step, center = 0.0, penalty * sides.stiffness[r], sides.center[r]
        for at in range(rows.start[r], rows.start[r + 1]):
            activity += rows.entry[at] * V[np.uint64(rows.column[at]), 0]
        price = max(0.0, center + step * (activity - rows.high[r]))
        price += min(0.0, center + step * (activity - rows.low[r]))
        change, sides.price[r] = price - sides.price[r], price
        sides.center[r] += drift * (price - center)
        constant -= price * (rows.high[r] if price > 0 else rows.low[r])
        for at in range(rows.start[r], rows.start[r + 1] if change else 0):
            i = np.uint64(rows.column[at])
            costs[i, m] = costs[m, i] = costs[m, i] + change * rows.entry[at]
    return constant


@subroutine
def _sweep(iterate: Iterate, equations: Equations, penalty: float) -> None:
    """Turns each vector in turn against its gradient."""
    costs, V, steps, damping, crowding, diagonal, moving, anchor = iterate
    start, row, entry, stiffness, pull, residual = equations
    for i in range(len(V)):
        if moving <= i <= anchor:
            continue
        old, last_step = load(V, (i, 0)), load(steps, (i, 0))
        gradient, curvature = combination(costs[i], V, 0), damping[i] * penalty * crowding[i]
        for at in range(start[i], start[i + 1]):
            r = row[at]
            force = plus(load(pull, (r, 0)), stiffness[r], load(residual, (r, 0)))
            gradient = plus(gradient, entry[at], force)
            curvature += stiffness[r] * entry[at] * entry[at]
        if i < anchor:
            diagonal[i] = dot(gradient, old)
            curvature += _RELAXATION * math.sqrt(dot(gradient, gradient))
            gradient = plus(gradient, -diagonal[i], old)
            new = plus(plus(old, -1 / curvature, gradient), _MOMENTUM, last_step)
            length = math.sqrt(dot(new, new))
        else:
            new = plus(old, -1 / curvature, gradient)
            length = max(1.0, math.sqrt(dot(new, new)))
            diagonal[i] = curvature * (1 - length)
        new = filled(1 / length) * new
        step = new - old
        # The least damping at which a vector does not swing to and fro is the fastest.
        factor = 1 + _DAMPING_RISE if dot(step, last_step) < 0 else 1 - _DAMPING_FALL
        damping[i] = min(max(damping[i] * factor, _LEAST_DAMPING), _MOST_DAMPING)
        for at in range(start[i], start[i + 1]):
            store(residual, (row[at], 0), plus(load(residual, (row[at], 0)), entry[at], step))
        store(V, (i, 0), new)
        store(steps, (i, 0), step)
    for r in range(len(pull)):
        moved = plus(load(pull, (r, 0)), _PULL_STEP * stiffness[r], load(residual, (r, 0)))
        store(pull, (r, 0), moved)
