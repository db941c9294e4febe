"""The pairs that cannot both be chosen, and an estimate of how many choices they leave."""

import math

import numpy as np
from numpy.typing import NDArray

from ....models.arrays import Floats
from ....models.sparse_rows import Csr, along_rows, terms_of, with_entries
from ..items import Items

MOST_PAIRS_COMPARED = 10_000_000  # a tenth of a second
DIVES = 32  # enough for the logarithm, to within 1 or 2
HOPELESS = 70.0  # a logarithm of choices that no colouring cuts down to a tree in reach


class Graph:
    """Two items clash if some side of a row has no room for both, whatever else is chosen."""

    def __init__(self, items: Items) -> None:
        self.clashes: NDArray[np.bool_] = np.zeros((items.n, items.n), bool)
        self.clashes[items.exclusions.nonzero()] = True
        self._pairs_left = MOST_PAIRS_COMPARED
        rows, self._sides = items.other_rows, list[tuple[Csr, int, float]]()
        negated = with_entries(rows.matrix, -rows.matrix.data)
        for matrix, limits in ((rows.matrix, rows.upper), (negated, -rows.lower)):
            rooms = limits - along_rows(np.add, matrix, np.minimum(matrix.data, 0))
            largest = along_rows(np.maximum, matrix, matrix.data)
            for row in np.flatnonzero(limits < math.inf).tolist():
                is_implied = 2 * largest[row] > rooms[row] and self._add(matrix, row, rooms[row])
                if not is_implied:
                    self._sides.append((matrix, row, limits[row]))
        np.fill_diagonal(self.clashes, False)

    @property
    def side_count(self) -> int:
        return len(self._sides)

    def sides(self) -> tuple[Floats, Floats]:
        """What the clashes do not say, as `u @ weights <= room`."""
        weights = np.zeros((len(self.clashes), len(self._sides)))
        for side, (matrix, row, _) in enumerate(self._sides):
            items, entries = terms_of(matrix, row)
            weights[items, side] = entries
        return weights, np.array([limit for *_, limit in self._sides], np.float64)

    def log_choices(self, most: int) -> float:
        """Of up to so many items that do not clash. Knuth's estimate: along a random dive, the
        product of the numbers of candidates stands for the ordered choices of that length."""
        rng, logs = np.random.default_rng(0), [0.0]
        candidates, log_product = np.ones((DIVES, len(self.clashes)), bool), np.zeros(DIVES)
        for size in range(1, most + 1):
            is_alive = candidates.any(axis=1)
            if not is_alive.any() or max(logs) > HOPELESS:
                break
            candidates, log_product = candidates[is_alive], log_product[is_alive]
            log_product += np.log(candidates.sum(axis=1) / size)
            logs.append(np.logaddexp.reduce(log_product) - math.log(DIVES))
            picks = (candidates * (1 + rng.random(candidates.shape))).argmax(axis=1)
            candidates &= ~self.clashes[picks]
            candidates[np.arange(len(picks)), picks] = False
        return float(np.logaddexp.reduce(logs))

    def _add(self, matrix: Csr, row: int, room: float) -> bool:
        """Returns whether the side says no more than that at most one of its items is chosen."""
        items, entries = terms_of(matrix, row)
        if not 0 < len(items) ** 2 <= self._pairs_left:
            return False
        self._pairs_left -= len(items) ** 2
        weights = np.maximum(entries, 0)
        clash = (weights[:, None] + weights > room) | np.eye(len(items), dtype=bool)
        self.clashes[np.ix_(items, items)] |= clash
        return bool(clash.all() and 0 < entries.min() <= entries.max() <= room)
