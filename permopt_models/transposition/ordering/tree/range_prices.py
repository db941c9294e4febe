"""A node's narrowed ranges in its relaxation: each is a row of one term, with a multiplier."""

from ....models.arrays import Floats
from ...kernels.jit import subroutine
from .domains import Domains
from .multipliers import OVERRELAXATION
from .rules import Rules
from .state import Slots


@subroutine
def meet_ranges(
    rules: Rules, slots: Slots, domains: Domains, m: int, y: Floats, step: float
) -> float:
    """As `meet_rows`. What keeps y on the hyperplane is added to all entries at the end."""
    length, common, moved = (1 - 1 / m) / OVERRELAXATION, 0.0, 0.0
    for slot in range(m):
        position = slots.position[slot]
        low, high = rules.levels[domains.low[m, position]], rules.levels[domains.high[m, position]]
        old = domains.price[m, position] * step
        shifted = y[slot] + common + old * length
        new = (shifted - min(max(shifted, low), high)) / length
        domains.price[m, position] = new / step
        y[slot] -= new - old
        common += (new - old) / m
        moved += (new - old) * (new - old) * length
    for slot in range(m):
        y[slot] += common
    return moved / step


@subroutine
def add_priced_ranges(
    rules: Rules, slots: Slots, domains: Domains, m: int, weights: Floats
) -> float:
    """As `add_priced_row`. The constant is lowered by the rounding of all that is added."""
    constant = 0.0
    for slot in range(m):
        position = slots.position[slot]
        price = domains.price[m, position]
        limit = domains.high[m, position] if price > 0 else domains.low[m, position]
        weights[slot] += price
        constant -= price * rules.levels[limit] + abs(price) * rules.unit_error * rules.reach
    return constant
