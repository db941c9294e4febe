"""The semidefinite relaxation of one node, and what its children inherit from it."""

import math
from collections.abc import Generator, Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from ....models import limits
from ....models.arrays import Floats, Ints
from ...engine import FREE, Labels
from ...kernels.lanes import Singles, aligned_zeros
from ...numerics.semidefinite import triangles
from ...numerics.semidefinite.ascent import FIRST_DAMPING, Iterate, Pace, Sides, ascend
from ...numerics.semidefinite.safe_bound import convex_bound, sign_form, subtract_cuts
from ...numerics.semidefinite.triangles import CUT, Cuts
from ...numerics.semidefinite.vectors import RANK
from ..choice import Choice

# Past this, a sweep would spend more on its cuts than on a dense matrix of 300.
_CUTS_PER_POSITION = 32
_HASHES_PER_POSITION = 331  # ten for each cut, so that few collide
BYTES_PER_POSITION = 4 * RANK + _CUTS_PER_POSITION * CUT.itemsize  # of a warm start
_WORK_OF_A_SLICE = 20_000_000  # under a worker's slice
# Shaking the inherited vectors brings back directions that they have lost.
_SHAKE = 0.02


class WarmStart(NamedTuple):
    free: Ints
    label: int
    V: Singles
    pull: Singles
    cuts: Cuts
    side_weights: Floats  # for the sides of a `Choice`


class Relaxation:
    """Needs at least three free positions."""

    def __init__(self, choice: Choice, labels: Labels, parent: WarmStart | None) -> None:
        self._choice = choice
        self.m = m = len(choice.free)
        self.side_count = len(choice.room)
        self._surplus = float(2 * choice.picks - m)
        self._W = np.empty((m + 1, m + 1))
        offset, size = sign_form(choice.pairs, choice.gains, self._surplus, self._W)
        self._offset: float = choice.value + offset
        self.scale: float = size or 1.0
        self._sides, self._side_lengths = _sign_sides(choice)
        self._pool = np.empty(_CUTS_PER_POSITION * m, CUT)
        self.cuts = self._pool[:0]
        V, steps = aligned_zeros((2, m + 1, RANK), np.float32)
        V[:m], V[m, 0] = _random_vectors(m), 1
        if parent is not None:
            self._inherit(parent, labels, V)
            steps[m] = parent.pull
        costs = self._lagrangian()[0].astype(np.float32)
        self._iterate = Iterate(
            costs, V, steps, np.full(m, FIRST_DAMPING), np.empty(m + 1), np.empty(m)
        )

    def renew_cuts(self) -> Iterator[float]:
        """Drops idle cuts and adds violated ones. Yields its work."""
        m = self.m
        scratch = aligned_zeros((m + 1 + RANK, (m // RANK + 1) * RANK), np.float32)
        seen = np.zeros(_HASHES_PER_POSITION * m + 1, bool)
        count = triangles.drop_idle(self._pool, len(self.cuts), seen)
        triangles.inner_products(self._iterate.V, scratch)
        width = RANK * (1 + _WORK_OF_A_SLICE // (2 * m * m))
        for first in range(0, m + 1, width):
            last = min(first + width, m + 1)
            count = triangles.add_violated(self._pool, count, scratch, first, last, seen)
            yield (last - first) * m * (m / 12 + 12)
        self.cuts = self._pool[:count]

    def ascend(self, pace: Pace) -> tuple[float, float]:
        """Returns an estimate of the bound, and the part of it that is owed to violations."""
        value, excess = ascend(
            self._iterate, self.cuts, self._sides, self._surplus, self.scale, pace
        )
        return self._offset + value, excess

    def safe_bound(self, margin: float) -> Generator[float, None, float]:
        """A valid bound, at most about `margin` under the estimate; or minus infinity."""
        S, constant, size = self._lagrangian()
        variance = self.m - self._surplus**2 / self.m
        diagonal = self._iterate.diagonal - 2 * margin / variance
        bound = yield from convex_bound(S, diagonal, self._surplus)
        terms = len(self.cuts) + self.side_count + self.m
        bound += self._offset + constant - 4 * terms * limits.EPSILON * size
        return bound if math.isfinite(bound) else -math.inf

    def likeliest(self) -> Ints:
        """The choice nearest to the vectors."""
        V = self._iterate.V
        order: Ints = (V[:-1, 0] * -V[-1, 0]).argsort()
        return order[: self._choice.picks]

    def most_relaxed(self) -> int:
        """The free position whose vector gains most from leaving the anchor's axis."""
        across = self._iterate.V[:-1, 1:]
        return int(np.einsum("ij,ij->i", self._W[:-1, :-1] @ across, across).argmin())

    def warm_start(self) -> WarmStart:
        choice, iterate = self._choice, self._iterate
        weights = np.nan_to_num(self._sides.center / self._side_lengths, posinf=0)
        return WarmStart(
            choice.free, choice.label, iterate.V, iterate.steps[-1], self.cuts.copy(), weights
        )

    def _inherit(self, parent: WarmStart, labels: Labels, V: Singles) -> None:
        """A position that was fixed since is the anchor, or its opposite."""
        m, label = self.m, self._choice.label
        now = np.append(labels[parent.free], parent.label)
        stays = now == FREE
        sign = np.where(now == 1 - label, -1.0, 1.0)
        V[:m] = parent.V[stays] + _SHAKE * V[:m]
        V[m] = sign[-1] * parent.V[-1]
        index = np.where(stays, stays.cumsum() - 1, m)
        count = triangles.rename(parent.cuts[: len(self._pool)], self._pool, index, sign)
        self.cuts = self._pool[:count]
        self._sides.weight[:] = self._sides.center[:] = parent.side_weights * self._side_lengths

    def _lagrangian(self) -> tuple[Floats, float, float]:
        """Its matrix, its constant, and a limit on the sizes of its terms."""
        S, sides = self._W.copy(), self._sides
        total = subtract_cuts(S, self.cuts)
        constant, size = -total, 4 * total + self.scale * self.m**2
        if len(sides.room):
            S[-1, :-1] = S[:-1, -1] = S[-1, :-1] + sides.weight @ sides.G
            constant -= float(sides.weight @ sides.room)
            size += sides.weight @ (np.abs(sides.room) + self.m)
        return S, constant, size


def _sign_sides(choice: Choice) -> tuple[Sides, Floats]:
    """The sides in terms of signs, and what each was divided by."""
    count, m = choice.sides.shape
    if count == 0:
        return Sides(choice.sides, choice.room, choice.room, choice.room), choice.room
    mean = choice.sides.mean(axis=1)
    G = (choice.sides - mean[:, None]) / 2
    lengths = np.linalg.norm(G, axis=1) * math.sqrt(1 + count / m)
    # What is left of a side that all choices meet alike is rounding, and must stay small.
    lengths = np.where(lengths > 1e-9 * np.abs(mean), lengths, 1 + np.abs(mean))
    room = (choice.room - choice.picks * mean) / lengths
    return Sides(G / lengths[:, None], room, np.zeros(count), np.zeros(count)), lengths


@cache
def _random_vectors(count: int) -> Singles:
    vectors = np.random.default_rng(count).standard_normal((count, RANK), np.float32)
    vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
    return vectors
