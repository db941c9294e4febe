"""Looks for a good diagonal, by an augmented Lagrangian over vectors of low rank.

Nothing here is trusted: any diagonal, point and multipliers give a valid bound through `bound`.

Each free value is relaxed to a vector X[i], whose first entry stands for the value and whose
squared length for its square. The first entries must be a mix of orderings of the values. So must
the squared distances from a few centres a be of the (value - a)^2: their multipliers make up the
diagonal.
"""

from .....models.arrays import Floats
from ....kernels.jit import inlined, merged
from ....kernels.lanes import WIDTH, load, spread, store
from ..polytope import project
from ..rules import Rules
from ..state import Path, Scratch, Slots
from .state import CENTRES, RANGES, VALUES, Iterate, Scale

# These were fitted together, by the gap left at nodes of seriations with and without rows.
_CENTRES = (0.0, -0.315, 0.315, 0.0)
_PENALTIES = (0.072, 0.355, 0.355, 0.49)  # by row of `Iterate.prices`
_ROW_PENALTY, _ROW_RESPONSE, _ROW_LEAD = 0.34, 0.5, 0.3
_BALANCE_PENALTY, _BALANCE_STEP = 3.0, 0.012
_PRICE_STEP, _MOMENTUM = 0.46, 0.21
# A vector's step is its gradient over a curvature, which is larger along the vector itself.
_OWN_CURVATURE, _LEAST_CURVATURE, _ROW_CURVATURE, _PRODUCT_CURVATURE = 1.34, 0.071, 0.04, 0.3
_RADIAL_CURVATURE = 1.6


@merged
def list_ascending(it: Iterate, values: Floats, m: int, scale: Scale) -> None:
    for k in range(VALUES + 1):
        listed = it.ascending[k]
        for i in range(m):
            number, place = (values[i] - scale.mean) / scale.unit - _CENTRES[k], i
            number = number if k == VALUES else number * number
            while place > 0 and listed[place - 1] > number:
                listed[place] = listed[place - 1]
                place -= 1
            listed[place] = number


@merged
def renew_prices(it: Iterate, scratch: Scratch, m: int) -> float:
    """Returns their part of the Lagrangian, as do the functions below."""
    X, squares, actual, value = it.X, scratch.trial, scratch.spare[0], 0.0
    for i in range(m):
        squares[i] = _dot(load(X, (i, 0)), load(X, (i, 0)), it.lanes)
        shifted = X[i, 0] + it.prices[RANGES, i] / _ROW_PENALTY
        inside = min(max(shifted, it.ranges[0, i]), it.ranges[1, i])
        it.prices[RANGES, i] = _ROW_PENALTY * (shifted - inside)
    for k in range(VALUES + 1):
        target, price, penalty, a = it.targets[k], it.prices[k], _PENALTIES[k], _CENTRES[k]
        for i in range(m):
            actual[i] = X[i, 0] if k == VALUES else squares[i] - 2 * a * X[i, 0] + a * a
            target[i] = actual[i] + price[i] / penalty
        project(target, it.ascending[k], scratch, m)
        for i in range(m):
            price[i] += _PRICE_STEP * penalty * (actual[i] - target[i])
            value += price[i] * (actual[i] - target[i])
    return value


@merged
def renew_row_prices(
    rules: Rules, slots: Slots, path: Path, it: Iterate, scratch: Scratch, m: int, scale: Scale
) -> float:
    """Each row sees how those before it will move the point, or rows that are alike would all
    answer the same violation, and overshoot."""
    y, pull, value = scratch.trial, scratch.gradient, 0.0
    for i in range(m):
        y[i], pull[i] = scale.mean + scale.unit * it.X[i, 0], 0.0
    reach = scale.unit / _ROW_PENALTY
    for row in range(path.row_count[m]):
        activity = path.activity[m, row]
        for j in range(m):
            activity += slots.G[row, j] * y[j]
        shifted = activity + reach * it.row_prices[row]
        limit = min(max(shifted, rules.lower[row]), rules.upper[row])
        price = (shifted - limit) / reach
        change, it.row_prices[row] = price - it.row_prices[row], price
        value += price * (activity - limit) / scale.unit
        for j in range(m if price or change else 0):
            pull[j] += (price + _ROW_LEAD * change) * slots.G[row, j]
            y[j] -= _ROW_RESPONSE * change * reach * slots.G[row, j]
    for i in range(m):
        it.pull[i, 0] += pull[i]
    return value


@merged
def move_vectors(it: Iterate, m: int, has_rows: bool) -> float:
    X, total, value = it.X, spread(0.0, it.X), 0.0
    balance, balance_penalty = load(X, (len(X) - 1, 0)), _BALANCE_PENALTY / m
    for i in range(m):
        total = total + load(X, (i, 0))
    for i in range(m):
        own, curved, y = load(X, (i, 0)), _combination(it.Q[i], X, m), X[i, 0]
        square = _dot(own, own, it.lanes)
        value += _dot(curved, own, it.lanes) + it.linear[i] * y
        slope = it.linear[i] + it.prices[RANGES, i] + it.prices[VALUES, i]
        slope, diagonal = slope + _PENALTIES[VALUES] * (y - it.targets[VALUES, i]), 0.0
        for k in range(CENTRES):
            a = _CENTRES[k]
            miss = square - 2 * a * y + a * a - it.targets[k, i]
            price = it.prices[k, i] + _PENALTIES[k] * miss
            diagonal, slope = diagonal + price, slope - 2 * a * price
        half = curved + spread(diagonal, X) * own
        pulls = balance + spread(balance_penalty, X) * total + load(it.pull, (i, 0))
        store(it.lanes, (1, 0), half + half + pulls)
        it.lanes[1, 0] += slope
        gradient = load(it.lanes, (1, 0))
        curvature = _OWN_CURVATURE * max(it.Q[i, i] + diagonal, 0.0) + _LEAST_CURVATURE
        curvature += (
            balance_penalty + _ROW_CURVATURE * has_rows + _PRODUCT_CURVATURE * it.crowding[i]
        )
        along = _RADIAL_CURVATURE / (curvature + _RADIAL_CURVATURE * square)
        direction = gradient - spread(along * _dot(gradient, own, it.lanes), X) * own
        step = spread(_MOMENTUM, X) * load(it.steps, (i, 0)) - spread(1 / curvature, X) * direction
        store(it.steps, (i, 0), step)
        store(X, (i, 0), own + step)
        store(it.pull, (i, 0), spread(0.0, X))
        total = total + step
    store(X, (len(X) - 1, 0), balance + spread(_BALANCE_STEP * balance_penalty, X) * total)
    return value + _dot(balance, total, it.lanes)


@inlined
def _combination(weights: Floats, X: Floats, m: int) -> Floats:
    """Two running sums hide the latency of adding. The weight past the last is zero."""
    even = odd = spread(0.0, X)
    for j in range(0, m, 2):
        even = even + spread(weights[j], X) * load(X, (j, 0))
        odd = odd + spread(weights[j + 1], X) * load(X, (j + 1, 0))
    return even + odd


@inlined
def _dot(a: Floats, b: Floats, lanes: Floats) -> float:
    store(lanes, (0, 0), a * b)
    total = 0.0
    for lane in range(WIDTH):
        total += lanes[0, lane]
    return total
