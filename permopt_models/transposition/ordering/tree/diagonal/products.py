"""Products of two inequalities, which no feasible point makes negative.

A row is linear, so a mix of points can meet it though none of them does. The product of two slacks
is quadratic, and holds against such a mix too. This is what makes precedence rules count.
"""

from .....models.arrays import Floats
from ....kernels.jit import subroutine
from ....kernels.lanes import WIDTH, larger, load, spread, store
from ..rules import Rules
from ..state import Slots
from .state import Dual, Iterate, Products, Ranges, Scale

# Step sizes like those of `ascent`: they set the speed, never the validity.
_PENALTY, _STEP = 0.55, 0.74
_LENGTH_OF_A_RANGE = 2.1  # so that the many sides of ranges do not drown those of the rows


@subroutine
def gather_sides(rules: Rules, slots: Slots, ranges: Ranges, products: Products, m: int) -> int:
    """Fills A, and b widened by its rounding. Returns the number of sides."""
    count, rows, levels = 0, len(products.constants), rules.levels
    for side in range(rows):
        g, b, least = products.coefficients[side], products.constants[side], 0.0
        size, squares = abs(b), 0.0
        for slot in range(len(slots.position)):
            position = slots.position[slot]
            size += abs(g[position]) * rules.reach
            if slot >= m:
                b += g[position] * levels[slots.label[slot]]
                continue
            worst = ranges.low[position] if g[position] > 0 else ranges.high[position]
            products.A[count, slot] = g[position]
            least, squares = (
                least + g[position] * levels[worst],
                squares + g[position] * g[position],
            )
        if squares > 0 and b + least < 0:
            products.sides[count], products.lengths[count] = side, squares**0.5
            products.b[count], count = b + rules.unit_error * size, count + 1
    for k in range(2 * m if count else 0):
        slot, is_top = k >> 1, k & 1
        position = slots.position[slot]
        for other in range(m):
            products.A[count, other] = (1 - 2 * is_top) * (other == slot)
        products.sides[count], products.lengths[count] = (
            rows + 2 * position + is_top,
            _LENGTH_OF_A_RANGE,
        )
        products.b[count] = (
            levels[ranges.high[position]] if is_top else -levels[ranges.low[position]]
        )
        count += 1
    return count


@subroutine
def renew_products(products: Products, it: Iterate, m: int, count: int, scale: Scale) -> float:
    """Moves the weights against the products, and adds to `it.pull`. Returns their part of the
    Lagrangian."""
    A, U, across, X = products.A, products.slacks, products.slacks_across, it.X
    zero, squares, leading = spread(0.0, X), 1e-9, products.slacks_across[WIDTH]
    for r in range(count):
        slack, total = zero, 0.0
        for i in range(m):
            if A[r, i]:
                slack, total = slack + spread(A[r, i], X) * load(X, (i, 0)), total + A[r, i]
        store(U, (r, 0), slack * spread(1 / products.lengths[r], X))
        U[r, 0] += (products.b[r] + scale.mean * total) / (scale.unit * products.lengths[r])
        for lane in range(WIDTH):
            across[lane, r], squares = U[r, lane], squares + U[r, lane] * U[r, lane]
    value, penalty = zero, spread(_PENALTY / squares, X)
    for r in range(count):
        for first in range(0, count, WIDTH):
            product = zero
            for lane in range(WIDTH):
                product = product + spread(U[r, lane], X) * load(across, (lane, first))
            old = load(products.weights, (r, first))
            new = larger(old - penalty * product, zero)
            store(leading, first, new)
            store(products.weights, (r, first), old + spread(_STEP, X) * (new - old))
        even = odd = zero
        for s in range(0, count - 1, 2):
            even = even + spread(leading[s], X) * load(U, (s, 0))
            odd = odd + spread(leading[s + 1], X) * load(U, (s + 1, 0))
        force = even + odd + spread(leading[count - 1] * (count & 1), X) * load(U, (count - 1, 0))
        value, force = value + force * load(U, (r, 0)), force * spread(-2 / products.lengths[r], X)
        for i in range(m):
            if A[r, i]:
                store(it.pull, (i, 0), load(it.pull, (i, 0)) + spread(A[r, i], X) * force)
    store(it.lanes, (0, 0), value)
    total = 0.0
    for lane in range(WIDTH):
        total -= it.lanes[0, lane]
    return total


@subroutine
def subtract_products(
    products: Products, dual: Dual, m: int, count: int, span: float, reach: float, spare: Floats
) -> tuple[float, float]:
    """Takes the weighted products off the dual's Q and linear part. Returns the constant that goes
    with that, and a limit on the sizes of the terms. Only positive weights are used."""
    A, b, sizes, constant, size = products.A, products.b, products.slacks_across[0], 0.0, 0.0
    for r in range(count):
        sizes[r] = abs(b[r])
        for i in range(m):
            sizes[r] += abs(A[r, i]) * reach
    for r in range(count):
        own = 0.0  # the partners' weighted slacks sum to `spare'x + own`
        for j in range(m):
            spare[j] = 0.0
        for s in range(r + 1):
            weight = (2 - (s == r)) * span * products.weights[r, s]
            if weight > 0:
                weight /= products.lengths[r] * products.lengths[s]
                own, size = own + weight * b[s], size + weight * sizes[r] * sizes[s]
                for j in range(m):
                    spare[j] += weight * A[s, j]
        constant -= own * b[r]
        for i in range(m):
            dual.linear[i] -= own * A[r, i] + b[r] * spare[i]
            for j in range(m if A[r, i] else 0):
                dual.Q[i, j] -= A[r, i] * spare[j] / 2
                dual.Q[j, i] -= A[r, i] * spare[j] / 2
    return constant, size
