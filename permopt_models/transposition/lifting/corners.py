"""The lifting for classes where only sharing one matters: a vector for each position.

Each class is a corner of a regular simplex, and a position's vector is the corner of its class.
With k classes, two vectors have the inner product 1 or -1 / (k - 1). This is the lifting by cells
with the classes' symmetry divided out: k times smaller, and of a rank that the ascent can hold.
Only a class that differs from the others, or holds a position, gets a vector of its own.
"""

import numpy as np

from ...models.arrays import Floats, Ints
from ...models.limits import EPSILON
from ..engine import FREE
from ..numerics.semidefinite.cuts import tight_cuts
from ..numerics.semidefinite.program import NO_ROWS, SparseRows, VectorProgram
from ..numerics.semidefinite.relaxation import BYTES_PER_VECTOR, Relaxation, WarmStart
from .placing import Placing

# In the choice of a position: trees for sparse likings are then a third of the size.
WEIGHT_OF_A_CLASS = 3.0


class Corners:
    """Minimize `constant + sum of cost[i, class of i] + sum of pairs[i, j] over i < j in a class`.

    The placing's own rows are left to propagation.
    """

    def __init__(self, placing: Placing, pairs: Floats, cost: Floats, constant: float) -> None:
        self._pairs, self._cost, self._constant, self._sizes = pairs, cost, constant, placing.sizes
        columns = np.vstack([cost, placing.allowed, placing.sizes])
        kind = np.unique(columns, axis=1, return_inverse=True)[1].ravel()
        self._is_common = kind == np.bincount(kind).argmax()
        n, k = cost.shape
        size = float(np.abs(pairs).sum() + (k + 1) * np.abs(cost).sum() + abs(constant))
        self.rounding = 16 * (n + k) * EPSILON * size
        self.bytes_per_node = BYTES_PER_VECTOR * n * (1 + n // 64)

    def relaxation(self, cells: Ints, parent: WarmStart | None) -> Relaxation:
        (n, k), held = cells.shape, (cells == 1).astype(np.float64)
        free, room = np.flatnonzero(~held.any(axis=1)), self._sizes - held.sum(axis=0)
        is_open = room > 0
        is_nameless = self._is_common & (room == self._sizes)
        is_nameless[is_open.argmax()] = False  # it is the anchor
        named, nameless = np.flatnonzero(is_open & ~is_nameless)[::-1], np.flatnonzero(is_nameless)
        floor = -1 / max(int(is_open.sum()) - 1, 1)

        with_held = self._pairs @ held
        cost = (self._cost + with_held)[free]
        base = cost[:, nameless[0]] if len(nameless) else cost[:, named].mean(axis=1)
        count, size = len(free), len(free) + len(named)
        W = np.zeros((size, size))
        W[:count, :count] = self._pairs.take(free, axis=0).take(free, axis=1)
        W[:count, count:] = cost[:, named] - base[:, None]
        W[count:, :count] = W[:count, count:].T
        W /= 1 - floor
        offset = self._constant + (held * (self._cost + with_held / 2)).sum() + base.sum()
        offset -= floor * W.sum() / 2

        names, vector_of = np.append(free, n + named), np.full(n + k, -1)
        vector_of[names] = np.arange(size)
        placed, its_class = held.nonzero()
        vector_of[placed] = vector_of[n + its_class]
        member, barred = (cells[free][:, named] == 0).nonzero()
        tight = tight_cuts(free[member], n + named[barred], n + named[barred], 1, 0)
        # All corners sum to zero, so the room of the nameless ones can be taken off each.
        extra = room[named] - (room[nameless[0]] if len(nameless) else 0)
        signs = np.ones(n + k)
        filling = _equation(np.append(np.ones(count), -extra[:-1]), extra[-1])
        program = VectorProgram(W, float(offset), filling, NO_ROWS, 1, names, vector_of, signs)
        return Relaxation(program._replace(tight=tight, floor=floor, corners=len(named)), parent)

    def advice(self, relaxation: Relaxation, cells: Ints) -> tuple[Floats, Floats]:
        """Prefers a position whose heavy pairs are undecided, most of all those with a class."""
        program, V, n = relaxation.program, relaxation.iterate.V, len(cells)
        assert program.floor is not None
        free, named = program.names[program.names < n], program.names[program.names >= n] - n
        together = ((V[: len(free)] @ V.T - program.floor) / (1 - program.floor)).clip(0, 1)
        shares = np.where(cells == FREE, 0.0, cells)
        shares[free[:, None], named] = together[:, len(free) :]
        weights = np.abs(self._pairs[free])
        weights = np.hstack(
            [weights[:, free], WEIGHT_OF_A_CLASS * weights @ (cells[:, named] == 1)]
        )
        worth = np.zeros(n)
        worth[free] = (weights * together * (1 - together)).sum(axis=1)
        return worth, shares


def _equation(entries: Floats, total: float) -> SparseRows:
    count, limit = len(entries), np.array([total], np.float64)
    return SparseRows(np.array([0, count]), np.arange(count), entries, limit, limit, np.arange(1))
