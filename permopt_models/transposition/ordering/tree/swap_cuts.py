"""Rows that hold at every optimum, because no feasible transposition improves one.

With F = 2Qx + c and d = x[j] - x[i], swapping i and j changes the objective by

    d * (F[i] - F[j] + d * (Q[i,i] + Q[j,j] - 2 Q[i,j]))

The second factor is linear in x. Where a node settles the sign of d, an optimum must give that
factor the same sign: this is the paper's order condition, used as a cutting plane.
"""

import math

from ...kernels.jit import subroutine
from .domains import Domains
from .rules import Rules
from .safe_swaps import swap_is_safe
from .state import Path, Scratch, Slots


@subroutine
def add_swap_cut(
    rules: Rules, slots: Slots, path: Path, domains: Domains | None, scratch: Scratch, m: int
) -> bool:
    """Adds the cut that the trial point violates most, if there is one and room for it."""
    row = path.row_count[m]
    if row == len(slots.G):
        return False
    violation, i, j, sign = _most_improving_swap(rules, slots, domains, scratch, m)
    if violation <= 0:
        return False
    n, Q, g = len(slots.position), slots.Q, slots.G[row]
    c_i, c_j = rules.c[slots.position[i]], rules.c[slots.position[j]]
    size = abs(c_i) + abs(c_j)
    for k in range(n):
        g[k] = 2 * sign * (Q[i, k] - Q[j, k])
        size += 4 * rules.reach * (abs(Q[i, k]) + abs(Q[j, k]))
    g[i] = g[j] = sign * (Q[i, i] - Q[j, j])
    fixed, mean, squares = sign * (c_i - c_j) + rules.unit_error * size, 0.0, 0.0
    for k in range(m, n):
        fixed += g[k] * scratch.trial[k]
    for k in range(m):
        mean += g[k] / m
    for k in range(m):
        g[k] -= mean
        fixed += mean * scratch.values[k]
        squares += g[k] * g[k]
    length = math.sqrt(squares) + 1e-6 * size / rules.reach + 1e-60
    for k in range(m):
        g[k] /= length
    path.activity[m, row], path.multipliers[m, row] = fixed / length, 0.0
    origin = slots.cut_origin[row]
    origin[0], origin[1], origin[2] = slots.position[i], slots.position[j], length
    path.row_count[m] += 1
    return True


@subroutine
def _most_improving_swap(
    rules: Rules, slots: Slots, domains: Domains | None, scratch: Scratch, m: int
) -> tuple[float, int, int, float]:
    """Its violation, its two slots, and the sign of d. Completes the trial point on the way."""
    n, Q, x, force = len(slots.position), slots.Q, scratch.trial, scratch.spare[0]
    for i in range(m, n):
        x[i] = rules.levels[slots.label[i]]
    for i in range(n):
        total = 0.0
        for j in range(n):
            total += Q[i, j] * x[j]
        force[i] = 2 * total + rules.c[slots.position[i]]
    best = (0.0, m, m, 0.0)
    for i in range(m, n):
        sign_if_free = 1.0 * (x[i] < scratch.values[0]) - 1.0 * (x[i] > scratch.values[m - 1])
        swap_class = rules.swap_class[slots.position[i]]
        for j in range(i):
            d = x[j] - x[i]
            sign = sign_if_free if j < m else 1.0 * (d > 0) - 1.0 * (d < 0)
            violation = -sign * (force[i] - force[j] + d * (Q[i, i] + Q[j, j] - 2 * Q[i, j]))
            if not violation > best[0]:
                continue
            safe = rules.swap_class[slots.position[j]] == swap_class
            if domains is not None and not rules.swaps_by_class:
                safe = swap_is_safe(rules, domains, m, slots.position[i], slots.position[j])
            if safe:
                best = (violation, i, j, sign)
    return best
