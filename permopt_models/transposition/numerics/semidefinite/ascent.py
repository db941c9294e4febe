"""Looks for good multipliers, by an augmented Lagrangian over unit vectors of low rank.

Nothing here is trusted: any multipliers give a valid bound through `safe_bound`.
Each sign z_i is relaxed to a vector V[i]. The last vector, the anchor, stands for +1.
"""

import math
from typing import NamedTuple

import numpy as np

from ....models.arrays import Floats
from ...kernels.jit import kernel, subroutine
from ...kernels.lanes import Singles, store
from .triangles import Cuts
from .vectors import combination, dot, filled, load, plus

# Step sizes, in units of a typical cost. Larger ones make the vectors swing, smaller ones slow
# the ascent, and none can make a bound wrong. `benchmarks/subsets.py` shows a change.
_BALANCE_PENALTY, _BALANCE_STEP = 0.8, 0.45
_MOMENTUM, _RELAXATION = 0.35, 0.85
_LEAST_DAMPING, _MOST_DAMPING, _DAMPING_STEP = 0.03, 2.0, 0.1
FIRST_DAMPING = 0.15


class Iterate(NamedTuple):
    costs: Singles  # the Lagrangian is a constant plus half the sum of costs[i, j] V[i].V[j]
    V: Singles
    # Each vector's last move. The anchor never moves, so its row holds the multiplier of the
    # balance `V[0] + ... + V[m-1] = surplus * anchor`.
    steps: Singles
    damping: Floats
    crowding: Floats  # how many cuts and sides pull on each vector
    diagonal: Floats  # the multipliers of |V[i]| = 1


class Sides(NamedTuple):
    """`G z <= room`, in rows of about unit length, with multipliers as for cuts."""

    G: Floats
    room: Floats
    weight: Floats
    center: Floats


class Pace(NamedTuple):
    sweeps: int
    penalty: float  # on violated cuts and sides, in units of a typical cost
    drift: float  # how fast the centers follow the weights


@kernel
def ascend(
    iterate: Iterate, cuts: Cuts, sides: Sides, surplus: float, scale: float, pace: Pace
) -> tuple[float, float]:
    """Returns the Lagrangian at the vectors, and how much of it is owed to violations."""
    crowding, penalty = iterate.crowding, pace.penalty * scale
    for i in range(len(crowding)):
        crowding[i] = 1 + min(len(sides.room), 8)
    for cut in cuts:
        crowding[cut.i] += 1
        crowding[cut.j] += 1
        crowding[cut.k] += 1
    constant = excess = 0.0
    for _ in range(pace.sweeps):
        constant, excess = _reweigh_cuts(iterate.costs, iterate.V, cuts, penalty, pace.drift)
        constant += _reweigh_sides(iterate.costs, iterate.V, sides, penalty, pace.drift)
        _sweep(iterate, surplus, _BALANCE_PENALTY * scale, penalty)
    return constant + _measure(iterate, surplus), excess / penalty


@subroutine
def _reweigh_cuts(
    costs: Singles, V: Singles, cuts: Cuts, penalty: float, drift: float
) -> tuple[float, float]:
    half_penalty, share = np.float32(penalty / 2), np.float32(drift)
    constant = excess = zero = np.float32(0)
    for cut in cuts:
        i, j, k, sj, sk = cut.i, cut.j, cut.k, cut.sj, cut.sk
        total = plus(plus(load(V, (i, 0)), sj, load(V, (j, 0))), sk, load(V, (k, 0)))
        weight = max(zero, cut.center + half_penalty * (np.float32(1) - dot(total, total)))
        change, lead = weight - cut.weight, weight - cut.center
        cut.weight, cut.center = weight, cut.center + share * lead
        costs[i, j] = costs[j, i] = costs[i, j] - change * sj
        costs[i, k] = costs[k, i] = costs[i, k] - change * sk
        costs[j, k] = costs[k, j] = costs[j, k] - change * sj * sk
        constant -= weight
        excess += lead * lead
    return float(constant), float(excess)


@subroutine
def _reweigh_sides(costs: Singles, V: Singles, sides: Sides, penalty: float, drift: float) -> float:
    m, constant = len(V) - 1, 0.0
    for side in range(len(sides.room)):
        g, violation = sides.G[side], -sides.room[side]
        for i in range(m):
            violation += g[i] * V[i, 0] * V[m, 0]  # the anchor lies on the first axis
        weight = max(0.0, sides.center[side] + penalty * violation)
        change, sides.weight[side] = weight - sides.weight[side], weight
        sides.center[side] += drift * (weight - sides.center[side])
        constant -= weight * sides.room[side]
        for i in range(m if change else 0):
            costs[i, m] = costs[m, i] = costs[m, i] + change * g[i]
    return constant


@subroutine
def _sweep(iterate: Iterate, surplus: float, balance_penalty: float, penalty: float) -> None:
    """Turns each vector in turn against its gradient."""
    costs, V, steps, damping, crowding, diagonal = iterate
    m = len(V) - 1
    pull, imbalance = load(steps, (m, 0)), filled(-surplus) * load(V, (m, 0))
    for i in range(m):
        imbalance = imbalance + load(V, (i, 0))
    for i in range(m):
        old, last_step = load(V, (i, 0)), load(steps, (i, 0))
        gradient = plus(combination(costs[i], V, 0) + pull, balance_penalty, imbalance)
        diagonal[i] = radial = dot(gradient, old)
        curvature = _RELAXATION * math.sqrt(dot(gradient, gradient)) + balance_penalty
        curvature += damping[i] * penalty * crowding[i]
        new = plus(plus(old, -1 / curvature, plus(gradient, -radial, old)), _MOMENTUM, last_step)
        new = filled(1 / math.sqrt(dot(new, new))) * new
        step = new - old
        # The least damping at which a vector does not swing to and fro is the fastest.
        factor = 1 + _DAMPING_STEP if dot(step, last_step) < 0 else 1 - _DAMPING_STEP
        damping[i] = min(max(damping[i] * factor, _LEAST_DAMPING), _MOST_DAMPING)
        imbalance = imbalance + step
        store(V, (i, 0), new)
        store(steps, (i, 0), step)
    store(steps, (m, 0), plus(pull, _BALANCE_STEP * balance_penalty, imbalance))


@subroutine
def _measure(iterate: Iterate, surplus: float) -> float:
    V, m, total = iterate.V, len(iterate.V) - 1, 0.0
    for i in range(m + 1):
        pull = filled(1.0 if i < m else -surplus) * load(iterate.steps, (m, 0))
        total += dot(plus(pull, 0.5, combination(iterate.costs[i], V, 0)), load(V, (i, 0)))
    return total
