"""The bound that a diagonal gives. All that the stronger bound's proofs rest on is here, and in
`products.subtract_products`.

For any d, with mu at most the least eigenvalue of Q + Diag(d) on directions of sum zero,

    y'Qy + l'y  =  y'(Q + Diag(d) - mu I)y + l'y  +  sum of (mu - d[i]) y[i]^2.

The first part is convex on the hyperplane, and lies above its tangent at any point there. The
tangent, the priced rows and the last sum give each position a cost for each value, so a linear
assignment minimizes them. It keeps to the ranges and holes, and its reduced costs bound the
children.
"""

import math

from .....models.arrays import Floats
from .....models.certificate_format import BY_LABEL
from ....kernels.jit import merged, subroutine
from ....numerics.linear_assignment import Matching, match, reduce
from ....tree.stack import DEPTH, LABEL, SPLIT, Stack, push_child, raise_bound, take_children
from ..moves import slot_of
from ..relaxation import onto_the_hyperplane
from ..rules import Rules
from ..spectrum import least_eigenvalue_of
from ..state import Path, Scratch, Slots, Spectra
from .products import subtract_products
from .state import CENTRES, Dual, Ranges, Scale, Work

_LARGEST = 1e250  # a larger number means that the ascent went astray, and might overflow


@merged
def safe_bound(
    rules: Rules, slots: Slots, path: Path, ranges: Ranges, scratch: Scratch, spectra: Spectra,
    work: Work, m: int, sides: int, scale: Scale,
) -> float:  # fmt: skip
    """A valid bound. If it is finite, `work.dual` holds its reduced costs and their matching."""
    it, products, _, dual = work
    for i in range(m):
        scratch.trial[i], dual.linear[i] = scale.mean + scale.unit * it.X[i, 0], path.linear[m, i]
        dual.diagonal[i] = dual.matching.price[i] = 0.0
        for k in range(CENTRES):
            dual.diagonal[i] += scale.span * it.prices[k, i]
        for j in range(m):
            dual.Q[i, j] = slots.Q[i, j]
    offset, size = subtract_products(
        products, dual, m, sides, scale.span, rules.reach, scratch.spare[0]
    )
    for row in range(path.row_count[m]):
        price = it.row_prices[row] * scale.span * scale.unit
        if price:  # the rows' widening covers the rounding of these terms
            limit = rules.upper[row] if price > 0 else rules.lower[row]
            offset += price * (path.activity[m, row] - limit)
            for j in range(m):
                dual.linear[j] += price * slots.G[row, j]
    offset += path.constant[m] + _fill_costs(
        rules, scratch, spectra, dual, m, rules.magnitude + size
    )
    if not abs(offset) < _LARGEST:
        return -math.inf
    for i in range(m):
        position = slots.position[i]
        for k in range(dual.costs.shape[1]):
            label = scratch.labels[min(k, m - 1)]
            outside = k >= m or not ranges.low[position] <= label <= ranges.high[position]
            if outside or (len(ranges.holes) and ranges.holes[position, label]):
                dual.costs[i, k] = math.inf
    if match(dual.costs, m, m, dual.matching, math.inf, math.inf) == math.inf:
        return math.inf
    return float(offset + reduce(dual.costs, m, m, dual.matching.price))


@merged
def _fill_costs(
    rules: Rules, scratch: Scratch, spectra: Spectra, dual: Dual, m: int, magnitude: float
) -> float:
    """By slot and rank, for the tangent at `trial`. Returns their constant, less rounding.
    Takes mu off the diagonal."""
    y, values, A = scratch.trial, scratch.values, spectra.matrix
    drift = onto_the_hyperplane(y, values, m)
    for i in range(m):
        for j in range(m):
            A[i, j] = dual.Q[i, j]
        A[i, i] += dual.diagonal[i]
    mu = least_eigenvalue_of(A, spectra, m)
    offset, reach, shifts, slopes = 0.0, rules.reach, 0.0, 0.0
    for i in range(m):
        shift = dual.diagonal[i] - mu
        curved = shift * y[i]
        for j in range(m):
            curved += dual.Q[i, j] * y[j]
        slope, offset = dual.linear[i] + 2 * curved, offset - curved * y[i]
        reach, slopes = max(reach, abs(y[i])), slopes + abs(slope)
        shifts += abs(dual.diagonal[i]) + abs(mu)
        dual.diagonal[i] = shift
        for k in range(m):
            dual.costs[i, k] = values[k] * (slope - shift * values[k])
    size = (magnitude / (rules.reach * rules.reach) + shifts) * reach * reach
    rounding = (2 * rules.unit_error + 4 * drift / reach) * size
    return float(offset - rounding) if slopes + size < _LARGEST else -math.inf


@merged
def bound_children(
    stack: Stack, slots: Slots, scratch: Scratch, dual: Dual, m: int, bound: float, cutoff: float
) -> None:
    """Raises their bounds by the reduced costs, and drops those that pass the cutoff."""
    step, detour = stack.steps[stack.counts[DEPTH]], scratch.spare[0]
    shared = step[LABEL] if step[SPLIT] == BY_LABEL else -1
    column = 0 if shared == scratch.labels[0] else m - 1  # any one copy stands for the label
    if shared >= 0:
        _find_detours(dual.costs, dual.matching, m, column, detour, scratch.spare[1])
    raise_bound(stack, bound)
    first, end = take_children(stack)
    for child in range(first, end):
        position, label = stack.children[child, 0], stack.children[child, 1]
        slot, rise = slot_of(slots, position), math.inf
        if shared >= 0:
            rise = dual.costs[slot, column] + detour[dual.matching.column_of[slot]]
        else:
            for rank in range(m):
                rise = min(rise, dual.costs[slot, rank]) if scratch.labels[rank] == label else rise
        own = max(stack.child_bound[child], bound + rise * (1 - 1e-12))
        if own <= cutoff:
            push_child(stack, position, label, own)


@subroutine
def _find_detours(
    costs: Floats, matching: Matching, m: int, column: int, detour: Floats, done: Floats
) -> None:
    """If another row takes the column, its holder must move on, and so must each that it displaces,
    until one takes the column that was left. For each such column, the least that this costs."""
    for k in range(m):
        detour[k], done[k] = math.inf, 0.0
    detour[column] = 0.0
    while column >= 0:
        done[column], row, reached, nearest = 1.0, matching.row_of[column], detour[column], math.inf
        column = -1
        for k in range(m):
            detour[k] = min(detour[k], reached + costs[row, k])
            if not done[k] and detour[k] < nearest:
                column, nearest = k, detour[k]
