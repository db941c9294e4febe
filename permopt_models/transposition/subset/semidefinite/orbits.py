"""Which positions a node cannot tell apart."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from ....models.arrays import Ints
from ...engine import FREE, Labels
from ...numerics.automorphisms import orbit
from ...ordering.problem import OrderingProblem
from ...ordering.symmetry import position_symmetries
from .lifting import SubsetLifting

_MOST_SYMMETRIES = 2048  # a torus of 16 by 16, as in QAPLIB's largest grey pattern, has as many


class Orbits:
    """The search for symmetries waits for the first branching, which easy problems never reach."""

    def __init__(self, problem: OrderingProblem, lifting: Callable[[], SubsetLifting]) -> None:
        self._problem, self._lifting = problem, lifting

    @cached_property
    def _symmetries(self) -> Ints:
        """Fillers are never branched on, so each is held in place by a cost that no other has."""
        c, fillers = self._problem.c.copy(), self._lifting().fillers
        c[fillers] = (np.abs(c).max() + 1) * np.arange(2, len(fillers) + 2)
        return position_symmetries(replace(self._problem, c=c), _MOST_SYMMETRIES)

    @cached_property
    def _swaps(self) -> Ints:
        moved = self._symmetries != np.arange(self._problem.n)
        swaps: Ints = self._symmetries[moved.sum(axis=1) == 2]
        return swaps

    def stabilizer(self, labels: Labels, among: Ints | None) -> Ints:
        """The symmetries that map the node to itself; `among` are its parent's."""
        symmetries = self._symmetries if among is None else among
        if len(symmetries) == 1:
            return symmetries
        keeping: Ints = symmetries[(labels[symmetries] == labels).all(axis=1)]
        return keeping

    def alike(self, position: int, labels: Labels, stabilizer: Ints) -> Ints:
        """Where symmetries that map the node to itself can take a free position."""
        images = orbit(stabilizer, position) if len(stabilizer) > 1 else np.array([position])
        if len(self._swaps) == 0:
            return images
        # Any two positions that a chain of swaps links can be swapped by themselves.
        twins = orbit(self._swaps, position)
        return np.union1d(images, twins[labels[twins] == FREE])
