"""The children that a depth-first walk has yet to visit, kept with the lowest bound last."""

from ...models.arrays import Floats, Ints
from ..kernels.jit import inlined


@inlined
def insert_by_bound(
    left: Ints, firsts: Ints, seconds: Ints, bounds: Floats, depth: int, first: int, second: int,
    bound: float,
) -> None:  # fmt: skip
    """A child is the pair (first, second). Each array is by depth, and `left` counts the list."""
    place = left[depth]
    left[depth] += 1
    while place > 0 and bounds[depth, place - 1] < bound:
        firsts[depth, place] = firsts[depth, place - 1]
        seconds[depth, place] = seconds[depth, place - 1]
        bounds[depth, place] = bounds[depth, place - 1]
        place -= 1
    firsts[depth, place], seconds[depth, place], bounds[depth, place] = first, second, bound
