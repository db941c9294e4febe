"""For orderings: equations that no whole numbers meet, such as by parity."""

import numpy as np

from permopt_models.models.arrays import Array

from .form import Node
from .ranges import ends_of


def cannot_be_met(node: Node, sides: list[tuple[Array, int]], levels: Array, total: int) -> bool:
    """Each two sides must have opposite terms, or they are passed over. All z sum to `total`."""
    equations = [(np.ones(len(node.labels), dtype=object), total)]
    for (terms, most), (opposite, limit) in zip(sides[::2], sides[1::2], strict=False):
        if np.array_equal(terms, -opposite) and most + limit < 0:
            return True
        if np.array_equal(terms, -opposite) and most + limit == 0:
            equations.append((terms, most))
    G, target = (np.array(part, dtype=object) for part in zip(*equations, strict=True))
    low, high = ends_of(node)
    target -= G[:, low == high] @ levels[low[low == high]]
    columns = [np.array(each, dtype=object) for each in {*map(tuple, G[:, low != high].T)}]
    # Euclid's algorithm on whole columns leaves one for each equation, which alone decides it.
    for index in range(len(target)):
        pivot = 0 * target
        for number, column in enumerate(columns):
            while column[index]:
                pivot, column = column, pivot - pivot[index] // column[index] * column
            columns[number] = column
        if pivot[index]:
            target -= target[index] // pivot[index] * pivot
        if target[index]:
            return True
    return False
