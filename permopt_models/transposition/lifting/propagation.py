"""Fixes the binaries that single rows force."""

from ...models.arrays import Ints
from ..engine import FREE
from ..kernels.jit import kernel
from ..numerics.semidefinite.program import SparseRows

_MOST_PASSES = 20  # the rest of a longer chain is left to the children


@kernel
def propagate(rows: SparseRows, fixed: Ints) -> bool:
    """Returns False if a row cannot be met. The limits must cover the rounding of sums."""
    for passes_left in range(_MOST_PASSES, -1, -1):
        has_changed = False
        for r in range(len(rows.low)):
            least = most = largest = 0.0
            for at in range(rows.start[r], rows.start[r + 1]):
                entry, value = rows.entry[at], fixed[rows.column[at]]
                least += min(entry, 0.0) if value == FREE else entry * value
                most += max(entry, 0.0) if value == FREE else entry * value
                largest = max(largest, abs(entry) * (value == FREE))
            above, below = rows.high[r] - least, most - rows.low[r]
            if min(above, below) < 0:
                return False
            if passes_left and largest > min(above, below):
                has_changed = True
                for at in range(rows.start[r], rows.start[r + 1]):
                    entry, binary = rows.entry[at], rows.column[at]
                    if fixed[binary] == FREE and abs(entry) > min(above, below):
                        fixed[binary] = (entry < 0) == (above < below)
        if not has_changed:
            break
    return True
