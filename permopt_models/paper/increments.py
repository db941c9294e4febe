"""The paper's increments: only a first point is evaluated in full."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..models.arrays import Floats
from ..models.model import Model

Point = tuple[float, ...]


class Factored(NamedTuple):
    """f_ij = (x_i - x_j)(coefficients . x + constant): F at x, less F with i and j swapped."""

    i: int
    j: int
    coefficients: Floats
    constant: float

    def at(self, x: Floats) -> float:
        return float((x[self.i] - x[self.j]) * (self.coefficients @ x + self.constant))


class Swap(NamedTuple):
    i: int
    j: int
    objective_change: float
    row_changes: Floats


class Increments:
    def __init__(self, model: Model) -> None:
        self.model = model
        Q = model.Q
        self._doubled = sparse.csr_array(Q + Q.T) if sparse.issparse(Q) else None

    def factored(self, i: int, j: int) -> Factored:
        first, second = self._doubled_row(i), self._doubled_row(j)
        coefficients = first - second
        coefficients[[i, j]] = (first[i] - second[j]) / 2
        return Factored(i, j, coefficients, float(self.model.c[i] - self.model.c[j]))

    def swaps(self, source: Point, target: Point) -> Iterator[Swap]:
        """Transpositions that lead from one point to the other."""
        x, goal, G = np.array(source, dtype=np.float64), np.array(target), self.model.rows.G
        while len(wrong := np.flatnonzero(x != goal)):
            i = int(wrong[0])
            j = int(wrong[x[wrong] == goal[i]][0])
            x[i], x[j] = x[j], x[i]
            yield Swap(i, j, self.factored(i, j).at(x), (x[i] - x[j]) * (G[:, i] - G[:, j]))

    def _doubled_row(self, i: int) -> Floats:
        """Row i of Q + Q'."""
        if self._doubled is None:
            Q = np.asarray(self.model.Q)
            return np.asarray(Q[i] + Q[:, i], dtype=np.float64)
        row, own = np.zeros(self.model.n), slice(*self._doubled.indptr[i : i + 2])
        row[self._doubled.indices[own]] = self._doubled.data[own]
        return row
