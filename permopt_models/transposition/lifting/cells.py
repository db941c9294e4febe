"""The lifting that serves any placing: a sign for each cell."""

from typing import Protocol

import numpy as np

from ...models.arrays import Floats, Ints
from ..numerics.semidefinite.relaxation import BYTES_PER_VECTOR, Relaxation, WarmStart
from .binaries import Binaries, gains_from_relaxing


class Lifting(Protocol):
    """`cells` holds 0, 1 or FREE by position and class, and some are free."""

    rounding: float  # in the program of any node
    bytes_per_node: int

    def relaxation(self, cells: Ints, parent: WarmStart | None) -> Relaxation: ...

    def advice(self, relaxation: Relaxation, cells: Ints) -> tuple[Floats, Floats]:
        """How much each position is worth branching on, and the share of each cell."""


class Cells:
    def __init__(self, binaries: Binaries, count: int) -> None:
        self._binaries, self.rounding = binaries, binaries.rounding
        self.bytes_per_node = BYTES_PER_VECTOR * count

    def relaxation(self, cells: Ints, parent: WarmStart | None) -> Relaxation:
        return self._binaries.relaxation(cells.ravel(), parent)

    def advice(self, relaxation: Relaxation, cells: Ints) -> tuple[Floats, Floats]:
        free, (gains, shares) = relaxation.program.names[:-1], np.zeros((2, *cells.shape))
        gains.flat[free] = gains_from_relaxing(relaxation)
        shares.flat[free] = (1 + relaxation.iterate.V[: len(free), 0]) / 2
        return gains.sum(axis=1), shares
