"""Chooses the position whose fixing should raise a node's convex minimum the most."""

import numpy as np

from ....models.arrays import Floats, Ints
from ...engine import FREE, Labels
from ...kernels.jit import kernel
from .core import Core
from .descent import curvature_between

_MOST_COMPARED = 64  # the comparison takes their cube, and should stay under a node's cost


def stiffest(core: Core, labels: Labels, y: Floats, weights: Floats) -> int:
    """A position that others can stand in for is a poor choice, however fractional it is."""
    doubt = np.where(labels == FREE, y * (1 - y), -1)
    among = (doubt > 0).nonzero()[0]
    if len(among) < 3:
        return int(doubt.argmax())
    if len(among) > _MOST_COMPARED:
        among = np.argsort(doubt)[-_MOST_COMPARED:]
    table, give = np.empty((len(among), len(among))), np.empty(len(among))
    _measure_give(core, weights, among, table, give)
    return int(among[(doubt[among] / give).argmax()])


@kernel
def _measure_give(core: Core, weights: Floats, among: Ints, table: Floats, give: Floats) -> None:
    """How far each entry moves under a unit force, while the others are free to make up for it.

    That is the diagonal of the inverse of the curvature, here in the basis e_i - e_last.
    """
    last, floor = len(among) - 1, 1e-100
    for a in range(last):
        give[a] = curvature_between(core, weights, among[a], among[last])
        floor = max(floor, 1e-9 * give[a])
    for a in range(last):
        for b in range(a + 1):
            apart = curvature_between(core, weights, among[a], among[b])
            table[a, b] = table[b, a] = (give[a] + give[b] - apart) / 2
    for a in range(last):  # Gauss-Jordan, in place
        pivot, table[a, a] = max(table[a, a], floor), 1.0
        for j in range(last):
            table[a, j] /= pivot
        for b in range(last):
            if b != a:
                factor, table[b, a] = table[b, a], 0.0
                for j in range(last):
                    table[b, j] -= factor * table[a, j]
    total = 0.0
    for a in range(last):
        give[a] = max(table[a, a], 1e-100)
        for b in range(last):
            total += table[a, b]
    give[last] = max(total, 1e-100)
