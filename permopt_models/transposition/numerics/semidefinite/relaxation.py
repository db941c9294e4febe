"""The semidefinite relaxation of one node, and what its children inherit from it."""

import math
from collections.abc import Generator, Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from ....models.arrays import Floats, Ints
from ....models.limits import EPSILON
from ...kernels.lanes import Singles, aligned_zeros
from .ascent import FIRST_DAMPING, Equations, Iterate, Pace, Sides, ascend
from .cuts import CUT, Cuts, Marks, add_pairs, add_products, add_renamed, drop_idle
from .face import face_of, shrink
from .program import SparseRows, VectorProgram
from .safe_bound import SafeBound, add_multiples, convex_bound
from .triangles import add_triangles, inner_products
from .vectors import RANK

_CUTS_PER_VECTOR, _MOST_PAIRS_PER_VECTOR = 32, 300
BYTES_PER_VECTOR = 4 * RANK + _CUTS_PER_VECTOR * CUT.itemsize
_HASHES_PER_CUT = 10
_WORK_OF_A_SLICE = 20_000_000
# Shaking the inherited vectors brings back directions that they have lost.
_SHAKE = 0.02
# In typical costs, for a row of ones over all vectors. An equation that is held more softly makes
# the ascent swing. Among corners, all pair cuts push against it.
_EQUATION_PENALTY, _AMONG_CORNERS = 0.8, 3.0


class WarmStart(NamedTuple):
    names: Ints
    slack_rows: Ints
    V: Singles
    cuts: Cuts
    equation_rows: Ints
    pulls: Singles
    prices: Floats  # by a row's name; negative for a low limit


class Relaxation:
    """Needs a vector besides the anchor."""

    def __init__(self, program: VectorProgram, parent: WarmStart | None) -> None:
        self.program, self.m = program, len(program.W) - 1
        m, equations = self.m, program.equations
        self._face = face_of(equations, m + 1)
        self.size = size = self._face.B.shape[1]
        moved, self._sum_of_sizes, scale = shrink(program.W, self._face)
        self._offset: float = program.offset + moved
        self.scale: float = scale or 1.0
        self._floor = -1.0 if program.floor is None else program.floor
        self._moving = m + 1 - program.corners
        self._products = self._floor + (1 - self._floor) * np.eye(program.corners)
        self._has_slack = self._face.has_slack
        self._stiffness = np.ones(size)  # of each vector's products
        self._equations, self._sides = self._by_vector(), _sides_of(program.sides, m)
        pairs = 0 if program.floor is None else min(m // 2, _MOST_PAIRS_PER_VECTOR)
        self._pool = np.empty((_CUTS_PER_VECTOR + pairs) * size + len(program.tight), CUT)
        V, steps = aligned_zeros((2, size, RANK), np.float32)
        V[:m], V[m, 0] = _random_vectors(m), 1
        self.cuts, self._renewals, seen = self._pool[:0], 0, self._no_marks(0)
        if parent is not None:
            self._inherit(parent, V, seen)
        if len(program.tight):
            self._add(program.tight, program.vector_of, program.sign_of, seen)
        if program.corners > 1:
            V[self._moving : m + 1] = _nearest_corners(V[self._moving : m + 1], self._products)
        if size > m + 1:
            B = self._face.B[self._has_slack]
            slacks = B[:, : m + 1] @ V[: m + 1] / -B[:, m + 1 :].sum(axis=1, keepdims=True)
            V[m + 1 :] = slacks / np.maximum(np.linalg.norm(slacks, axis=1, keepdims=True), 1)
        costs, damping = self._lagrangian()[0].astype(np.float32), np.full(size, FIRST_DAMPING)
        self.iterate = Iterate(
            costs, V, steps, damping, np.empty(size), np.zeros(size), self._moving, m
        )

    @property
    def work_of_a_sweep(self) -> float:
        entries = 12 * len(self._equations.row) + 3 * int(self.program.sides.start[-1])
        return float(self.size * (2 * self.size + 50) + entries + 20 * len(self.cuts))

    def renew_cuts(self) -> Iterator[float]:
        """Drops idle cuts and adds violated ones. Yields its work."""
        m, size, pool, floor = self.m, self.size, self._pool, self.program.floor
        scratch = aligned_zeros((size + RANK, (size // RANK + 1) * RANK), np.float32)
        X, spare, self._renewals = scratch[: m + 1], scratch[size:], self._renewals + 1
        seen = self._no_marks(self._renewals)
        count = drop_idle(pool, len(self.cuts), seen)
        inner_products(self.iterate.V, scratch)
        if floor is not None:
            count = add_pairs(pool, count, X, floor, seen)
        elif len(self._face.B) > 1 or size > m + 1:
            first = 0 if len(self._face.B) - (size - m - 1) > 1 else m + 1
            count = add_products(pool, count, scratch, m, first, self._stiffness, seen)
        width = RANK * (1 + _WORK_OF_A_SLICE // (2 * m * m))
        for first in range(0, m + 1, width):
            last = min(first + width, m + 1)
            count = add_triangles(pool, count, X, spare, first, last, floor is None, seen)
            yield (last - first) * m * (m / 12 + 12)
        self.cuts = pool[:count]

    def ascend(self, pace: Pace) -> tuple[float, float]:
        """Returns an estimate of the bound, and the part of it that is owed to violations."""
        value, excess = ascend(
            self.iterate, self.cuts, self._floor, self._equations, self._sides, self.scale, pace
        )
        return self._offset + value, excess

    def safe_bound(self, shift: float) -> Generator[float, None, SafeBound]:
        """A valid one. The larger the shift of the diagonal, the surer there is one; the lower."""
        S, constant, size = self._lagrangian()
        diagonal = self.iterate.diagonal - shift
        corners = slice(self._moving, self.m + 1)
        diagonal[corners] = 0.0
        bound = yield from convex_bound(S, diagonal, self._face, corners, self._products)
        terms = len(self.cuts) + len(self._sides.price) + self.size
        rounding = 4 * terms * EPSILON * (size + self._sum_of_sizes)
        value = bound.value + (self._offset + constant) - rounding
        return bound._replace(value=value if math.isfinite(value) else -math.inf)

    def variances(self) -> tuple[float, float]:
        """A shift costs half of itself times a variance: a large shift about the first, that at the
        middle of the face, and a small one the second, that of the vectors."""
        B, along = self._face.B[~self._has_slack], self.iterate.V[:, 0]
        middle = float(B[:, self.m] ** 2 @ (1 / np.square(B[:, : self.m]).sum(axis=1)))
        return max(self.size - 1 - middle, self.m / 10), self.size - float(along @ along)

    def prices(self) -> Floats:
        """By a row's name; negative for a low limit."""
        prices, equations = np.zeros(self.program.row_names), self.program.equations
        prices[self.program.sides.name] = self._sides.price
        prices[equations.name] = self._equations.pull[:, 0]
        if self.size > self.m + 1:
            prices[equations.name[self._has_slack]] *= self.iterate.diagonal[self.m + 1 :] < 0
        return prices if np.isfinite(prices).all() else np.zeros(len(prices))

    def warm_start(self) -> WarmStart | None:
        """None if float32 has overflowed."""
        program, V, rows = self.program, self.iterate.V, self.program.equations.name
        if not math.isfinite(V.sum()):
            return None
        slack_rows, pulls = rows[self._has_slack], self._equations.pull
        return WarmStart(program.names, slack_rows, V, self.cuts.copy(), rows, pulls, self.prices())

    def _by_vector(self) -> Equations:
        B, m = self._face.B, self.m
        squares = np.square(B[:, : self._moving]).sum(axis=1)
        penalty = _EQUATION_PENALTY if self.program.floor is None else _AMONG_CORNERS
        if self.size > m + 1:  # so that a product's violation counts in units of the row's length
            self._stiffness[m + 1 :] += (
                np.square(B[:, m + 1 :]).sum(axis=0) / squares[self._has_slack]
            )
        penalties = penalty * self.scale * m / squares
        vector, row = B.T.nonzero()
        start = vector.searchsorted(np.arange(self.size + 1))
        pull, residual = aligned_zeros((2, len(B), RANK), np.float32)
        return Equations(start, row.copy(), B[row, vector], penalties, pull, residual)

    def _inherit(self, parent: WarmStart, V: Singles, seen: Marks) -> None:
        program, m, rows = self.program, self.m, self.program.equations.name
        index, sign = program.vector_of[parent.names], program.sign_of[parent.names]
        # Of several that are one vector now, the last is the one that had its name.
        stays = (index >= 0) & (index < m)
        V[index[stays]] = parent.V[: len(index)][stays] + _SHAKE * V[index[stays]]
        place = np.full(program.row_names, -1)
        if len(parent.slack_rows):
            place[rows[self._has_slack]] = np.arange(m + 1, self.size)
            index = np.append(index, place[parent.slack_rows])
            sign = np.append(sign, np.ones(len(parent.slack_rows)))
        self._add(parent.cuts, index, sign, seen)
        place.fill(-1)
        place[parent.equation_rows] = np.arange(len(parent.equation_rows))
        before, pull = place[rows], self._equations.pull
        pull[:, 0] = parent.prices[rows]
        pull[before >= 0] = parent.pulls[before[before >= 0]]
        self._sides.price[:] = self._sides.center[:] = parent.prices[program.sides.name]

    def _add(self, cuts: Cuts, index: Ints, sign: Floats, seen: Marks) -> None:
        self.cuts = self._pool[: add_renamed(self._pool, len(self.cuts), cuts, index, sign, seen)]

    def _no_marks(self, renewals: int) -> Marks:
        """Its length changes, so that the same cuts do not collide each time."""
        return np.zeros(_HASHES_PER_CUT * len(self._pool) + 2 * renewals + 1, bool)

    def _lagrangian(self) -> tuple[Floats, float, float]:
        """Its matrix, its constant, and a limit on the sizes of the multipliers' terms."""
        W, sides = self.program.W, self._sides
        S = W.copy() if self.size == len(W) else np.pad(W, (0, self.size - len(W)))
        return S, *add_multiples(S, self.m, self.cuts, self._floor, sides.rows, sides.price)


def _sides_of(rows: SparseRows, m: int) -> Sides:
    count = len(rows.low)
    if count == 0:
        return Sides(rows, rows.low, rows.low, rows.low)
    squares = np.add.reduceat(rows.entry[: rows.start[-1]] ** 2, rows.start[:-1])
    return Sides(rows, np.zeros(count), np.zeros(count), 1 / (squares * (1 + count / m)))


def _nearest_corners(guess: Singles, products: Floats) -> Floats:
    """Vectors with these inner products. Each keeps what it can of its guess, the last one all."""
    axes, parts = np.linalg.qr(guess[::-1].T)
    axes *= np.where(parts.diagonal() < 0, -1, 1)
    factor = np.linalg.cholesky(products + 1e-10 * np.eye(len(products)))
    return np.asarray(factor[:, :RANK] @ axes.T)[::-1]


@cache
def _random_vectors(count: int) -> Singles:
    vectors = np.random.default_rng(count).standard_normal((count, RANK), np.float32)
    vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
    return vectors
