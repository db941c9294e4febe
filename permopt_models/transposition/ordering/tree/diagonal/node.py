"""Strengthens the bound of one node of the walk, and of its children."""

import math

from ....kernels.jit import kernel
from ....tree.stack import Stack, take_children
from ..moves import list_values
from ..rules import Rules
from ..state import Path, Scratch, Slots, Spectra
from .ascent import list_ascending, move_vectors, renew_prices, renew_row_prices
from .bound import bound_children, safe_bound
from .memory import recall, remember, scaled
from .products import gather_sides, renew_products
from .state import Ranges, Scale, Work

# A safe bound costs about as much as these.
SWEEPS_BETWEEN_TRIES = 8
OVERTIME = 2  # times the sweeps asked for, while the estimate promises a cut


@kernel
def strengthen(
    rules: Rules, slots: Slots, path: Path, ranges: Ranges, stack: Stack, scratch: Scratch,
    spectra: Spectra, work: Work, m: int, source: int, cutoff: float, sweeps: int,
) -> tuple[float, int, int, Scale]:  # fmt: skip
    """Starts from the node with `source` free positions, or afresh if that is 0.
    Returns the node's bound, the sweeps made, the number of sides in products, and the scale."""
    it = work.iterate
    list_values(rules, slots, scratch)
    scale, constant = scaled(slots, path, scratch, it, m)
    list_ascending(it, scratch.values, m, scale)
    sides = gather_sides(rules, slots, ranges, work.products, m)
    recall(rules, slots, path, ranges, work, m, sides, source, scale)
    bound, done, next_try = -math.inf, 0, SWEEPS_BETWEEN_TRIES
    while True:
        value = renew_prices(it, scratch, m) + renew_row_prices(
            rules, slots, path, it, scratch, m, scale
        )
        value += renew_products(work.products, it, m, sides, scale) if sides else 0.0
        value += move_vectors(it, m, path.row_count[m] > 0)
        promising, done = constant + scale.span * scale.unit * scale.unit * value > cutoff, done + 1
        is_last = done >= (OVERTIME * sweeps if promising else sweeps)
        if is_last or (promising and done >= next_try):
            bound = safe_bound(rules, slots, path, ranges, scratch, spectra, work, m, sides, scale)
            next_try = done + SWEEPS_BETWEEN_TRIES
            if is_last or bound > cutoff:
                break
    remember(slots, path, work, m, sides, scale)
    if bound > cutoff:
        take_children(stack)
    elif -math.inf < bound < math.inf:
        bound_children(stack, slots, scratch, work.dual, m, bound, cutoff)
    return bound, done, sides, scale
