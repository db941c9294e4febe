"""Minimizes a sum of terms in one or two variables of few values, by eliminating one at a time.

The work grows as a power of the treewidth of the graph of the terms, and only in proportion to the
number of variables.
"""

import math
from collections.abc import Generator

import numpy as np

from ...models.arrays import Floats, Ints

Term = tuple[tuple[int, ...], Floats]  # its variables, ascending, and an axis for each
_WORK_OF_A_TERM, _WORK_OF_AN_ENTRY = 20_000, 6


def elimination_order(neighbours: list[set[int]], sizes: list[int], most: int) -> list[int] | None:
    """Always the variable with the smallest table. None if all have over `most` entries."""
    neighbours, order = [set(each) for each in neighbours], []

    def entries(variable: int) -> int:
        return sizes[variable] * math.prod(sizes[other] for other in neighbours[variable])

    left = {variable: entries(variable) for variable in range(len(sizes))}
    while left:
        order.append(variable := min(left, key=left.__getitem__))
        if (most := most - left.pop(variable)) < 0:
            return None
        for other in neighbours[variable]:
            neighbours[other] = (neighbours[other] | neighbours[variable]) - {other, variable}
            left[other] = entries(other)
    return order


def minimize(terms: list[Term], order: list[int]) -> Generator[float, None, Ints]:
    """Each variable needs a term. Yields its work, and returns the best values."""
    rank, buckets = np.argsort(order).tolist(), [list[Term]() for _ in order]
    for term in terms:
        buckets[min(term[0], key=rank.__getitem__)].append(term)
    choices = []
    for variable in order:
        scope, total = sorted({each for own, _ in buckets[variable] for each in own}), np.zeros(())
        for own, table in buckets[variable]:
            missing = [axis for axis, each in enumerate(scope) if each not in own]
            total = total + np.expand_dims(table, missing)
            yield _WORK_OF_A_TERM + _WORK_OF_AN_ENTRY * total.size
        axis, others = scope.index(variable), tuple(each for each in scope if each != variable)
        choices.append((variable, others, total.argmin(axis)))
        if others:
            buckets[min(others, key=rank.__getitem__)].append((others, total.min(axis)))
    values = np.zeros(len(order), np.int64)
    for variable, others, best in reversed(choices):
        values[variable] = best[tuple(values[list(others)])]
    return values
