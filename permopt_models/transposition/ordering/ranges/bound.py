"""The bound that any multipliers give, and the narrowing of ranges by reduced costs.

With z_j the value of form j, and k_j the label of position j, the objective equals

    y'Qy + l'y - sum of (slope_j z_j + curvature_j z_j^2)
    + sum of (slope_j z_j + curvature_j z_j^2 - price[k_j])  +  sum of count_k price_k.

If the first line has a Cholesky factor, it is |U y + w|^2 and a constant. Each term of the second
depends on one form, and is at least its least value over that form's range.
"""

import math

from ....models.arrays import Floats
from ...kernels.jit import inlined, kernel, subroutine
from ...kernels.lanes import WIDTH, load, spread, store
from ...numerics.small_matrices import factorize, set_product
from .domain import Multipliers
from .reduced import Evaluation, Reduced

_LARGEST = 1e150  # past this the squares of the terms might overflow
_RELATIVE_ERROR = 1e-12  # of the few operations that find the ends of a row's range


@kernel
def evaluate(node: Reduced, dual: Multipliers, out: Evaluation, cutoff: float) -> float:
    """A bound, less its rounding; or minus infinity, and then `out` is of no use. Narrows `out` to
    the points at or under the cutoff, and returns infinity if that leaves none."""
    m, forms, factor = len(node.linear), len(node.reach), out.factor
    beside = len(factor)
    fill_hessian(node, dual.curvature, factor)
    bound = _fill_linear_part(node, dual, factor, beside)
    if not factorize(factor, m, beside + forms + 1):
        return -math.inf
    for i in range(m):
        for j in range(0, forms + 1, WIDTH):
            store(out.V, (i, j), load(factor, (i, beside + j)))
    set_product(out.W, out.V, out.V, m, forms + 1)
    bound += _reduce_costs(node, dual, out) - out.W[forms, forms]
    root = math.sqrt(out.W[forms, forms])
    for i in range(m):
        length = 0.0
        for k in range(i + 1):
            length += factor[k, i] * factor[k, i]
        root += math.sqrt(length) * node.reach[i]
    size = node.magnitude + root * root
    for j in range(forms):
        out.centre[j] = (node.offset[j - m] if j >= m else 0.0) - out.W[forms, j]
        size += node.reach[j] * (abs(dual.slope[j]) + abs(dual.curvature[j]) * node.reach[j])
    for k in range(len(node.counts)):
        bound += node.counts[k] * dual.price[k]
        size += m * abs(dual.price[k])
    if not size < _LARGEST:
        return -math.inf
    bound -= node.unit_error * size
    if bound > cutoff or _narrow(node, out, (cutoff - bound) * (1 + _RELATIVE_ERROR)):
        return bound  # type: ignore[no-any-return]
    return math.inf


@subroutine
def fill_hessian(node: Reduced, curvature: Floats, H: Floats) -> None:
    m = len(node.linear)
    for i in range(m):
        for j in range(m):
            H[i, j] = node.Q[i, j]
        for j in range(m, len(H)):
            H[i, j] = 0.0
        H[i, i] -= curvature[i]
        for row in range(len(node.G)):
            weight = curvature[m + row] * node.G[row, i]
            for j in range(m if weight else 0):
                H[i, j] -= weight * node.G[row, j]
    for i in range(m, len(H)):
        for j in range(0, H.shape[1], WIDTH):
            store(H, (i, j), spread(0.0, H))


@subroutine
def _fill_linear_part(node: Reduced, dual: Multipliers, factor: Floats, beside: int) -> float:
    """Puts the forms beside the Hessian, and then half the linear term. Returns the constant."""
    m, forms, constant = len(node.linear), len(node.reach), node.constant
    for i in range(m):
        for j in range(beside, factor.shape[1], WIDTH):
            store(factor, (i, j), spread(0.0, factor))
        factor[i, beside + i], factor[i, beside + forms] = 1.0, (node.linear[i] - dual.slope[i]) / 2
    for row in range(len(node.G)):
        slope, curvature, offset = dual.slope[m + row], dual.curvature[m + row], node.offset[row]
        constant -= (slope + curvature * offset) * offset
        for i in range(m):
            factor[i, beside + m + row] = node.G[row, i]
            factor[i, beside + forms] -= (slope / 2 + curvature * offset) * node.G[row, i]
    return constant


@subroutine
def _reduce_costs(node: Reduced, dual: Multipliers, out: Evaluation) -> float:
    """Returns the sum of the forms' least costs."""
    m, total = len(node.linear), 0.0
    for j in range(m):
        least = math.inf
        for atom in range(node.first_atom[j], node.first_atom[j + 1]):
            out.cost[atom] = cost_of(node, dual, j, atom)
            least = min(least, out.cost[atom])
        for atom in range(node.first_atom[j], node.first_atom[j + 1]):
            out.cost[atom] -= least
        total += least
    for row in range(len(node.G)):
        slope, curvature = dual.slope[m + row], dual.curvature[m + row]
        low, high = node.limits[row, 0], node.limits[row, 1]
        # The chord lies under a concave cost, and under a convex one once it is lowered.
        out.row_slope[row] = slope + curvature * (low + high)
        anchor = out.anchor[row] = low if out.row_slope[row] > 0 else high
        total += (slope + curvature * anchor) * anchor - max(curvature, 0.0) * (high - low) ** 2 / 4
    return total


@inlined
def cost_of(node: Reduced, dual: Multipliers, j: int, atom: int) -> float:
    own = dual.slope[j] * node.value[atom] + dual.curvature[j] * node.square[atom]
    return float(own - dual.price[node.label[atom]])


@subroutine
def _narrow(node: Reduced, out: Evaluation, room: float) -> bool:
    """Returns whether each form has a value left."""
    m = len(node.linear)
    for j in range(m):
        stiffness, any_left = 1 / out.W[j, j], False
        for atom in range(node.first_atom[j], node.first_atom[j + 1]):
            if out.cost[atom] + stiffness * (node.value[atom] - out.centre[j]) ** 2 > room:
                out.wanted[atom] = False
            any_left |= out.wanted[atom]
        if not any_left:
            return False
    for row in range(len(node.G)):
        slope, give, centre = out.row_slope[row], out.W[m + row, m + row], out.centre[m + row]
        # The cost, slope * (z - anchor) + (z - centre)^2 / give, is least at `centre - shift`.
        shift, at_centre = slope * give / 2, slope * (centre - out.anchor[row])
        left = room - at_centre + slope * shift / 2
        left += _RELATIVE_ERROR * (abs(at_centre) + slope * shift) + abs(slope) * _error(node, row)
        if left < 0:
            return False
        half = math.sqrt(left * give) + _RELATIVE_ERROR * (abs(centre) + abs(shift))
        half += _error(node, row)
        if half < math.inf:
            out.limits[row, 0] = max(out.limits[row, 0], centre - shift - half)
            out.limits[row, 1] = min(out.limits[row, 1], centre - shift + half)
        if out.limits[row, 0] > out.limits[row, 1]:
            return False
    return True


@inlined
def _error(node: Reduced, row: int) -> float:
    return float(node.unit_error * node.reach[len(node.linear) + row])
