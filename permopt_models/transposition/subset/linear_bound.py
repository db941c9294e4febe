"""What follows at a node from a linear function `slopes'u` that lies under the objective."""

import math

from ...models.arrays import Floats
from ..engine import FREE, Labels
from ..kernels.jit import kernel, subroutine


@kernel
def least_sum(slopes: Floats, labels: Labels, ones: int, spare: Floats) -> tuple[float, float]:
    """The least `slopes'u` at a node that has a choice left, and the dearest slope in it.

    The formula is a bound at any price, so its validity does not rest on the selection.
    """
    total, count = 0.0, 0
    for i in range(len(labels)):
        if labels[i] == FREE:
            spare[count] = slopes[i]
            count += 1
        elif labels[i] == 1:
            total += slopes[i]
            ones -= 1
    price = _select(spare[:count], max(0, ones - 1))
    for i in range(count):
        if not spare[i] >= price:  # a NaN must spoil the total
            total += spare[i]
            ones -= 1
    return total + ones * price, price


@kernel
def settle(slopes: Floats, labels: Labels, price: float, allowance: float) -> None:
    """Fixes each position whose other label would raise the least sum by over the allowance."""
    next_price, ties = math.inf, 0
    for i in range(len(labels)):
        if labels[i] == FREE and slopes[i] > price:
            next_price = min(next_price, slopes[i])
        elif labels[i] == FREE and slopes[i] == price:
            ties += 1
    if ties > 1:  # one of the ties may be the first that is left out
        next_price = price
    for i in range(len(labels)):
        if labels[i] == FREE and slopes[i] - price > allowance:
            labels[i] = 0
        elif labels[i] == FREE and slopes[i] <= price and next_price - slopes[i] > allowance:
            labels[i] = 1


@subroutine
def _select(numbers: Floats, rank: int) -> float:
    """The entry that sorting would put at `rank`, by Hoare's partitions."""
    first, last = 0, len(numbers) - 1
    while first < last:
        pivot, i, j = numbers[rank], first, last
        while i <= j:
            while numbers[i] < pivot:
                i += 1
            while numbers[j] > pivot:
                j -= 1
            if i <= j:
                numbers[i], numbers[j] = numbers[j], numbers[i]
                i, j = i + 1, j - 1
        if j < rank:
            first = i
        if rank < i:
            last = j
    return float(numbers[rank])
