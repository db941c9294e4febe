"""For orderings: inequalities that hold at a best point, as no swap can improve on it."""

import numpy as np

from permopt_models.models.arrays import Array

from .form import FREE, Form, Node
from .integers import FINE
from .reading import Rejected


class Swaps:
    """Swapping i and j changes `z'Az + c'z` by `z[j] - z[i]` times a linear function of z."""

    def __init__(self, form: Form, A: Array, c: Array) -> None:
        self._A, self._c = A, c
        tables = [form.model.rows.G.T, form.model.allowed, *(row.terms for row in form.tables)]
        kinds: dict[tuple[tuple[float, ...], ...], int] = {}
        columns = (tuple(tuple(table[i].tolist()) for table in tables) for i in range(len(c)))
        # No constraint tells apart positions of one kind, so their swap keeps a point feasible.
        self._kind = [kinds.setdefault(column, len(kinds)) for column in columns]

    def terms(self, node: Node, z: Array, pairs: list[int], weights: Array) -> tuple[int, Array]:
        """The constant and the slopes of a function that is not negative at a best point."""
        A, constant, slopes = self._A, 0, np.zeros(len(node.free), dtype=object)
        for i, j, weight in zip(pairs[::2], pairs[1::2], weights, strict=False):
            if max(i, j) >= len(z) or self._kind[i] != self._kind[j] or weight < 0:
                raise Rejected("it has a swap that may break a constraint, or a negative weight")
            g = 2 * (A[i] - A[j])
            g[i] = g[j] = A[i, i] - A[j, j]
            signed = _sign_of_difference(node, i, j) * weight
            constant += signed * (int(g @ z) + int(self._c[i]) - int(self._c[j]))
            slopes += signed * g[node.free].astype(object)
        return constant * FINE**2, slopes * FINE


def _sign_of_difference(node: Node, i: int, j: int) -> int:
    """Of `z[j] - z[i]`, which the node must settle."""
    own, other = node.labels[i], node.labels[j]
    possible = node.room.nonzero()[0] if other == FREE else [other]
    if own == FREE or possible[0] <= own <= possible[-1]:
        raise Rejected("it has a swap between values whose order is not settled")
    return 1 if own < possible[0] else -1
