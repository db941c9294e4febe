"""Rows in the relaxation: their multipliers, and the test that no ordering can meet them."""

from ....models.arrays import Floats
from ...kernels.jit import subroutine
from .polytope import least_product
from .rules import Rules
from .state import Path, Scratch, Slots

# Hildreth's method converges for anything under 2; rows that are alike need room.
OVERRELAXATION = 1.3
SHORTEST_ROW = 1e-4  # as a squared length; it limits the step on a row with little left of it


@subroutine
def add_priced_row(
    rules: Rules, slots: Slots, path: Path, m: int, row: int, weights: Floats
) -> float:
    """Adds the row times its multiplier to `weights`, and returns the constant that goes with it.
    Together they are at most zero wherever the row holds."""
    price = path.multipliers[m, row]
    if price == 0:
        return 0.0
    for j in range(m):
        weights[j] += price * slots.G[row, j]
    limit = rules.upper[row] if price > 0 else rules.lower[row]
    return float(price * (path.activity[m, row] - limit))


@subroutine
def meet_rows(rules: Rules, slots: Slots, path: Path, m: int, y: Floats, step: float) -> float:
    """One sweep of Hildreth's method: moves y within the hyperplane onto each row in turn, and
    the row's multiplier with it. Returns about how much that adds to the bound."""
    moved = 0.0
    for row in range(path.row_count[m]):
        activity, total, squares = path.activity[m, row], 0.0, 0.0
        for j in range(m):
            activity += slots.G[row, j] * y[j]
            total += slots.G[row, j]
            squares += slots.G[row, j] * slots.G[row, j]
        mean = total / m
        length = (abs(squares - mean * total) + SHORTEST_ROW) / OVERRELAXATION
        old = path.multipliers[m, row] * step
        shifted = activity + old * length
        new = (shifted - min(max(shifted, rules.lower[row]), rules.upper[row])) / length
        if new != old:
            path.multipliers[m, row] = new / step
            for j in range(m):
                y[j] -= (new - old) * (slots.G[row, j] - mean)
            moved += (new - old) * (new - old) * length
    return moved / step


@subroutine
def rows_cannot_hold(rules: Rules, slots: Slots, path: Path, scratch: Scratch, m: int) -> bool:
    """Tries each priced row alone, and then their sum. This needs no incumbent."""
    alone, together, constants = scratch.spare[0], scratch.spare[1], 0.0
    for j in range(m):
        together[j] = 0.0
    for row in range(path.row_count[m]):
        if path.multipliers[m, row] == 0:
            continue
        for j in range(m):
            alone[j] = 0.0
        constant = add_priced_row(rules, slots, path, m, row, alone)
        if constant + least_product(alone, scratch.spare_order, scratch, m) > 0:
            return True
        constants += add_priced_row(rules, slots, path, m, row, together)
    return constants + least_product(together, scratch.spare_order, scratch, m) > 0
