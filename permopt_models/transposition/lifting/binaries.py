"""A quadratic objective over binaries, as the signs z = 2x - 1 of those that a node leaves free."""

import numpy as np

from ...models.arrays import Floats, Ints
from ...models.limits import EPSILON
from ..engine import FREE
from ..numerics.semidefinite.program import VectorProgram
from ..numerics.semidefinite.relaxation import Relaxation, WarmStart
from .rows import BinaryRows


class Binaries:
    """Minimize `constant + c'x + x'Qx`, for a symmetric Q. `fixed` holds 0, 1 or FREE for each."""

    def __init__(self, Q: Floats, c: Floats, constant: float, rows: BinaryRows) -> None:
        self.Q, self.c, self._constant, self.rows = Q, c, constant, rows
        size = float(np.abs(Q).sum() + np.abs(c).sum() + abs(constant))
        self.rounding = 4 * (len(c) + 4) * EPSILON * size  # in the program of any node

    def relaxation(self, fixed: Ints, parent: WarmStart | None) -> Relaxation:
        """Of a node with a free binary. Those are its vectors, in their order."""
        is_free = np.append(fixed, FREE) == FREE  # the anchor's name is the last
        names = is_free.nonzero()[0]
        free, m = names[:-1], len(names) - 1
        vector_of, sign_of = np.full(len(is_free), m), np.ones(len(is_free))
        vector_of[free], sign_of[:-1][fixed == 0] = np.arange(m), -1.0
        middle = fixed.astype(np.float64)
        middle[free] = 0.5
        pull, W = self.Q @ middle, np.empty((m + 1, m + 1))
        np.multiply(self.Q.take(free, axis=0).take(free, axis=1), 0.5, out=W[:m, :m])
        W[m, :m] = W[:m, m] = (pull + self.c / 2)[free]
        W[m, m], offset = 0.0, self._constant + float((pull + self.c) @ middle)
        rows = self.rows
        equations, sides = rows.at(fixed, vector_of, None if parent is None else parent.prices)
        program = VectorProgram(
            W, offset, equations, sides, len(rows), names, vector_of, sign_of, rows.tight
        )
        return Relaxation(program, parent)


def gains_from_relaxing(relaxation: Relaxation) -> Floats:
    """For each vector, about what the bound loses by its leaving the anchor's axis."""
    m = relaxation.m
    across = relaxation.iterate.V[:m, 1:]
    return np.asarray(-np.einsum("ij,ij->i", relaxation.program.W[:m, :m] @ across, across))
