"""Looks for good multipliers, in float32, by Douglas-Rachford splitting.

The relaxation asks for a matrix Y, in place of yy', that lies in two sets: one where it is positive
semidefinite with BY = 0 and HY <= 0, and one where no entry is negative and clashing pairs are 0.
The state is W = Y + Z. Z is the part of W that the first set rejects, and is kept as thin factors.
"""

from typing import NamedTuple

import numpy as np

from ...kernels.jit import kernel
from ...kernels.lanes import Singles
from .face import Face
from .lifting import Lifting
from .safe_bound import Multipliers, multipliers_of
from .scaling import Scaling, scaled_costs
from .tracking import PEAKS, track

OVERRELAXATION = 1.8  # the splitting converges for anything under 2, and the faster the closer
RANK_PER_SITE = 3.5  # a step's time goes with the rank, and too low a one weakens the bound
STEPS_BETWEEN_ROTATIONS = 20  # the rows drift apart slowly, and a rotation costs a few steps
NOISE = 2e-4  # well over float32's rounding, and well under the entries that count


class Iterate(NamedTuple):
    """In the units of some `Scaling`."""

    Y: Singles
    Z: Singles
    G: Singles
    peaks: Singles


def rank_for(size: int) -> int:
    return max(1, min(size // 2, round(RANK_PER_SITE * size**0.5)))


class Splitting:
    def __init__(self, lifting: Lifting, face: Face, scaling: Scaling, start: Iterate) -> None:
        self._face, self._scaling = face, scaling
        size = len(scaling.weight)
        normals, sides, rank = len(face.normals), len(face.sides), rank_for(size)
        self._random = np.random.default_rng(0)
        self._L, self._Z = scaled_costs(lifting, scaling), start.Z
        self._W = start.Y + start.Z
        # Z = left' right. Each vector that W is multiplied by lies in `_vectors`.
        empty, rows = np.zeros((normals + sides, size), np.float32), face.sides
        self._left = np.vstack([empty, rows, face.normals, start.G[:rank]])
        self._right = np.vstack([face.normals, rows, empty, start.G[:rank]])
        self._vectors = np.vstack([face.normals, face.directions, start.G[:rank], start.peaks])
        self._tracked = self._vectors[normals + sides :]
        self._G = self._tracked[:rank]
        self._K, self._U = self._left[:normals], self._left[normals : normals + sides]
        self._heights = np.zeros(rank + PEAKS, np.float32)
        self._rotate(start.G)
        face.project(self._tracked)
        self._tracked[rank:] = np.linalg.qr(self._tracked[rank:].T)[0].T
        self._steps = 0

    @np.errstate(all="ignore")
    def project(self) -> None:
        """The first half of an iteration: moves the factors of Z towards where they belong."""
        face, G, U = self._face, self._G, self._U
        normals, sides = len(face.normals), len(U)
        images = self._vectors @ self._W
        if sides:
            images -= (self._vectors @ U.T) @ face.sides + (self._vectors @ face.sides.T) @ U
        off_face = images @ face.normals.T
        off_face[:normals] /= 2
        images -= off_face @ face.normals
        overlaps = self._vectors[normals:] @ G.T
        images[normals:] += overlaps @ G
        track(self._tracked, images[normals + sides :], overlaps[sides:], self._heights)
        self._K[:] = images[:normals]
        if sides:
            change = np.maximum(face.step_lengths * images[normals : normals + sides], -U)
            U += change
            # K also holds whatever the change adds off the face.
            on_sides, on_change = face.normals @ face.sides.T, face.normals @ change.T
            shift = on_sides @ change + on_change @ face.sides
            self._K -= shift - (shift @ face.normals.T / 2) @ face.normals

    @np.errstate(all="ignore")
    def relax(self) -> None:
        """The second half: moves W towards the set with no negative entries."""
        G, K, U, right = self._G, self._K, self._U, self._right
        both = len(K) + len(U)
        self._left[2 * both :], right[both : both + len(U)], right[both + len(U) : 2 * both] = (
            G,
            U,
            K,
        )
        np.negative(G, out=right[2 * both :])
        np.matmul(self._left.T, right, out=self._Z)
        _relax(self._W, self._Z, self._L, self._scaling.weight[0] ** 2)
        self._steps += 1
        if self._steps % STEPS_BETWEEN_ROTATIONS == 0:
            self._rotate(G)

    @np.errstate(all="ignore")
    def multipliers(self) -> Multipliers:
        """In the lifting's units."""
        face, (weight, penalty) = self._face, self._scaling
        G = self._G * (weight * penalty**0.5)
        K, U = face.from_equations.T @ self._K * (weight * penalty), self._U * (weight * penalty)
        return multipliers_of(G, face.equations, K, face.inequalities, U * face.side_factors)

    def iterate(self) -> Iterate | None:
        """None if float32 has overflowed."""
        if not np.isfinite(self._W).all():
            return None
        return Iterate(self._W - self._Z, self._Z.copy(), self._G, self._tracked[len(self._G) :])

    def _rotate(self, G: Singles) -> None:
        """Makes the rows orthogonal. Noise lets a row that has faded grow again."""
        overlaps, rank = G @ G.T, len(self._G)
        if np.isfinite(overlaps).all():
            noise = (self._random.random(self._G.shape, np.float32) - 0.5) * NOISE
            self._G[:] = np.linalg.eigh(overlaps)[1][:, -rank:].T @ G + noise
            self._face.project(self._G)


@kernel
def _relax(W: Singles, Z: Singles, L: Singles, corner: float) -> None:
    first = W[0, 0] + OVERRELAXATION * (corner - W[0, 0] + Z[0, 0])
    for p in range(len(W)):
        for q in range(len(W)):
            to_cost, to_zero = -Z[p, q] - L[p, q], Z[p, q] - W[p, q]
            W[p, q] += np.float32(OVERRELAXATION) * (to_cost if to_cost > to_zero else to_zero)
    W[0, 0] = first
