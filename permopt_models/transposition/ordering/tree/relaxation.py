"""The bound at a node.

The free part y of x has a known sum and a known sum of squares. With mu at most the least
eigenvalue of Q's free block on directions of sum zero, the objective equals

    y'(Q - mu I)y + l'y + mu * (sum of squares) + constant,

which is convex on the hyperplane. So its tangent at *any* point of the hyperplane, plus the rows
times *any* multipliers, is a linear function under it, and one sort minimizes that. The descent
below only looks for a good point and good multipliers; validity never rests on it.
"""

import math

from ....models.arrays import Floats
from ...kernels.jit import merged, subroutine
from .domains import Domains
from .multipliers import add_priced_row, meet_rows, rows_cannot_hold
from .polytope import least_product, project
from .range_prices import add_priced_ranges, meet_ranges
from .rules import Rules
from .state import Path, Scratch, Slots
from .swap_cuts import add_swap_cut

# Momentum needs a few steps to show a trend; past the most, branching is cheaper.
FEWEST_STEPS, MOST_STEPS = 5, 20
MOST_PRODUCTS = 30_000_000  # at one node, so that a huge one does not hold up a time limit
STEP, MOMENTUM = 1.3, 0.5  # stable while STEP < 2 (1 + MOMENTUM) / (1 + 2 MOMENTUM)
# The multipliers count as settled when this many more sweeps like the last would not cut the node.
HOPED_SWEEPS = 10.0


@merged
def relax(
    rules: Rules,
    slots: Slots,
    path: Path,
    domains: Domains | None,
    scratch: Scratch,
    m: int,
    cutoff: float,
) -> tuple[float, float, int]:
    """Projected gradient descent, until the node is cut or evidently cannot be.

    Returns the best bound, the last tangent's bound and the number of steps. That tangent's
    gradient and its order stay in `scratch`.
    """
    point, trial, target = path.point[m], scratch.trial, scratch.spare[0]
    step = STEP / _curvature(rules, path, scratch, m)
    most_steps = min(MOST_STEPS, 2 + MOST_PRODUCTS // (m * (m + 3 * path.row_count[m])))
    for i in range(m):
        target[i] = point[i]
    best, steps = -math.inf, 0
    while True:
        project(target, scratch.values, scratch, m)
        unsettled = meet_rows(rules, slots, path, m, target, step)
        if domains is not None:
            unsettled += meet_ranges(rules, slots, domains, m, target, step)
        momentum = MOMENTUM if steps > 1 else 0.0
        for i in range(m):
            trial[i] = target[i] + momentum * (target[i] - point[i])
            point[i] = target[i]
        bound, value = _tangent(rules, slots, path, domains, scratch, m)
        best, steps = max(best, bound), steps + 1
        if best > cutoff:
            return best, bound, steps
        if steps >= most_steps:
            infeasible = unsettled > 0 and rows_cannot_hold(rules, slots, path, scratch, m)
            return math.inf if infeasible else best, bound, steps
        hopeless = value + HOPED_SWEEPS * unsettled < cutoff and 3 * unsettled <= value - bound
        hopeless &= steps >= FEWEST_STEPS
        if hopeless and not add_swap_cut(rules, slots, path, domains, scratch, m):
            return best, bound, steps
        for i in range(m):
            target[i] = trial[i] - step * scratch.gradient[i]


@subroutine
def _tangent(
    rules: Rules, slots: Slots, path: Path, domains: Domains | None, scratch: Scratch, m: int
) -> tuple[float, float]:
    """The least value of the tangent at the trial point, less rounding; and its value there."""
    y, gradient, mu = scratch.trial, scratch.gradient, path.spectrum[m, 0]
    offset, reach = path.constant[m], rules.reach
    drift = onto_the_hyperplane(y, scratch.values, m)
    for i in range(m):
        curved = -mu * y[i]
        for j in range(m):
            curved += slots.Q[i, j] * y[j]
        gradient[i] = 2 * curved + path.linear[m, i]
        offset += mu * scratch.values[i] * scratch.values[i] - curved * y[i]
        reach = max(reach, abs(y[i]))
    for row in range(path.row_count[m]):
        offset += add_priced_row(rules, slots, path, m, row, gradient)
    if domains is not None:
        offset += add_priced_ranges(rules, slots, domains, m, gradient)
    value = offset
    for i in range(m):
        value += gradient[i] * y[i]
    size = (rules.magnitude / (rules.reach * rules.reach) + abs(mu) * m) * reach * reach
    least = least_product(gradient, scratch.order, scratch, m)
    # Only directions of sum zero are convex: what is left of the drift is paid for in full.
    bound = offset + least - (rules.unit_error + 4 * drift / reach) * size
    return bound if abs(bound) < math.inf else -math.inf, value  # an overflow proves nothing


@subroutine
def onto_the_hyperplane(y: Floats, values: Floats, m: int) -> float:
    """Gives y the values' sum, which a long step rounds away. Returns what its mean is off by."""
    surplus = 0.0
    for i in range(m):
        surplus += y[i] - values[i]
    left, shift = 0.0, surplus / m
    for i in range(m):
        y[i] -= shift
        left += y[i] - values[i]
    return abs(left) / m


@subroutine
def _curvature(rules: Rules, path: Path, scratch: Scratch, m: int) -> float:
    """The gradient's Lipschitz constant, raised where the objective is nearly linear, since it
    also sets the pace of the multipliers."""
    variation = 0.0
    for i in range(1, m):
        variation += abs(path.linear[m, i] - path.linear[m, i - 1])
    slope = variation / m / (scratch.values[m - 1] - scratch.values[0])
    least = 1e-9 * (1 + rules.magnitude / (m * rules.reach * rules.reach))
    return float(max(2 * (path.spectrum[m, 1] - path.spectrum[m, 0]), slope, least))
