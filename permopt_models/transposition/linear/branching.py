"""Which position to branch on: the one whose two likeliest options have raised bounds the most.

An option's *pseudocost* is its mean rise of the bound, for each unit of share that it lacked.
"""

from typing import NamedTuple

import numpy as np

from ...models.arrays import Floats, Ints
from ..kernels.jit import inlined, subroutine
from ..numerics.simplex.state import Simplex
from ..tree.stack import Stack, push_child, push_next

WHOLE = 1e-6  # a share this near to 0 or 1 is taken for that
RISES, TRIALS = range(2)


class Options(NamedTuple):
    width: int
    likeliest: Ints  # by position
    pseudocosts: Floats  # by position and option; the last position holds the sums of all
    # By depth: the bound, and the shares of the options of the position that was branched on.
    bounds: Floats
    shares: Floats


def new_options(positions: int, width: int) -> Options:
    count = max(width, 2)
    pseudocosts = np.zeros((positions + 1, count, 2))
    pseudocosts[-1, 0] = 1e-3, 1.0
    by_depth = np.zeros(positions + 1), np.zeros((positions + 1, count))
    return Options(width, np.zeros(positions, np.int64), pseudocosts, *by_depth)


@inlined
def share_of(lp: Simplex, width: int, position: int, option: int) -> float:
    """In the relaxed point, or -1 if the option is ruled out."""
    cell = position * width + min(option, width - 1)
    x = float(lp.x[cell])
    share = min(x, 1.0) if x > 0 else 0.0  # a NaN must not hide an option
    if option == width:
        return -1.0 if lp.lower[cell] == 1 else 1 - share
    return -1.0 if lp.upper[cell] == 0 else share


@subroutine
def choose_position(lp: Simplex, options: Options) -> tuple[int, bool]:
    """Notes each position's likeliest option. Returns one that has a choice left, or -1; and
    whether no position is shared between options."""
    width, best, best_score = options.width, -1, -1.0
    for position in range(len(options.likeliest)):
        first, second, largest, next_largest = 0, 0, -1.0, -1.0
        for option in range(max(width, 2)):
            share = share_of(lp, width, position, option)
            if share > largest:
                first, second, largest, next_largest = option, first, share, largest
            elif share > next_largest:
                second, next_largest = option, share
        options.likeliest[position], is_open = first, False
        for cell in range(position * width, (position + 1) * width if next_largest >= 0 else 0):
            is_open |= lp.lower[cell] < lp.upper[cell]  # reduced costs may have fixed two at 1
        if not is_open:
            continue
        score = 0.0
        if next_largest > WHOLE:
            score = _expected_rise(options, position, first, largest)
            score *= _expected_rise(options, position, second, next_largest)
        if score > best_score:
            best, best_score = position, score
    return best, best_score <= 0


@inlined
def _expected_rise(options: Options, position: int, option: int, share: float) -> float:
    own, of_all = options.pseudocosts[position, option], options.pseudocosts[-1, 0]
    mean = (own[RISES] + of_all[RISES] / of_all[TRIALS]) / (own[TRIALS] + 1)
    return max(float(mean * (1 - share)), 1e-12)


@inlined
def learn(options: Options, depth: int, position: int, option: int, bound: float) -> None:
    """From the child of the node at this depth."""
    share, rise = options.shares[depth, option], bound - options.bounds[depth]
    if WHOLE < share < 1 - WHOLE and -1 < rise < 1e9:
        for sums in (options.pseudocosts[position, option], options.pseudocosts[-1, 0]):
            sums[RISES] += max(rise, 0.0) / (1 - share)
            sums[TRIALS] += 1


@subroutine
def push_options(
    lp: Simplex, options: Options, stack: Stack, reduced: Floats, depth: int, position: int,
    bound: float, unit: float,
) -> None:  # fmt: skip
    """Each with the bound that the reduced costs give it. The likeliest goes first."""
    width, first, emptied, of_the_likeliest = options.width, position * options.width, 0.0, bound
    for cell in range(first, first + width):
        if lp.lower[cell] < lp.upper[cell] and reduced[cell] < 0:
            emptied -= reduced[cell]
    for option in range(max(width, 2)):
        share = options.shares[depth, option] = share_of(lp, width, position, option)
        if share < 0:
            continue
        is_free = option < width and lp.lower[first + option] == 0
        own = bound + unit * (emptied + (reduced[first + option] if is_free else 0.0))
        if option == options.likeliest[position]:
            of_the_likeliest = own
        else:
            push_child(stack, position, option, own)
    push_next(stack, position, options.likeliest[position], of_the_likeliest)
