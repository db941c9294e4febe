"""The binaries that say where the items are. They are the first columns of every program."""

import math
from abc import ABC, abstractmethod
from itertools import combinations
from typing import Any

import numpy as np
from scipy import sparse

from ..models.arrays import Array, Floats, Ints
from .binary_form import BinaryForm
from .program import Row
from .sheet import Sheet


class Layout(ABC):
    """Its constructor adds the binaries to an empty sheet, with the rows that make them a point."""

    binaries: int

    @abstractmethod
    def over_binaries(self, matrix: Any) -> tuple[Any, Floats]:
        """Sparse rows over y[item, site], as rows over the binaries and a constant for each."""

    @abstractmethod
    def sites_at(self, binaries: Floats) -> Ints: ...

    @abstractmethod
    def binaries_at(self, sites: Ints) -> Floats: ...

    def cut_off(self, sites: Ints) -> Row:
        """Every other point meets this row."""
        ones = np.flatnonzero(self.binaries_at(sites)).tolist()
        return Row(ones, [1.0] * len(ones), -math.inf, len(ones) - 1)


class Grid(Layout):
    """y[item, site]."""

    def __init__(self, sheet: Sheet, problem: BinaryForm) -> None:
        allowed, self.binaries = problem.allowed, problem.allowed.size
        cells = np.indices(allowed.shape).reshape(2, -1).T
        self.y: Ints = sheet.add_columns("y", cells, 0, allowed.ravel(), True).reshape(
            allowed.shape
        )
        sheet.add_rows("one_site", 1, 1, self.y, 1)
        least = problem.room if problem.fills_every_site else -math.inf
        sheet.add_rows("room", least, 1, self.y.T, problem.room)

    def over_binaries(self, matrix: Any) -> tuple[Any, Floats]:
        return matrix, np.zeros(matrix.shape[0])

    def sites_at(self, binaries: Floats) -> Ints:
        sites: Ints = binaries.reshape(self.y.shape).argmax(axis=1)
        return sites

    def binaries_at(self, sites: Ints) -> Floats:
        return np.array(sites[:, None] == np.arange(self.y.shape[1]), np.float64).ravel()


class _ByRank(Layout):
    """An item's site is `counts @ binaries + offset`. It takes only rows that are affine in it."""

    def __init__(self, counts: Any, offset: Ints, sites: int) -> None:
        self._counts, self._offset, self._sites = counts, offset, sites
        self.binaries = counts.shape[1]

    def over_binaries(self, matrix: Any) -> tuple[Any, Floats]:
        at_first = matrix[:, 0 :: self._sites]
        slopes = matrix[:, 1 :: self._sites] - at_first
        return slopes @ self._counts, at_first.sum(axis=1) + slopes @ self._offset

    def sites_at(self, binaries: Floats) -> Ints:
        return np.array(self._counts @ np.rint(binaries) + self._offset, np.int64)


class TwoSites(_ByRank):
    """y[item, 1] alone, for two sites that are both filled."""

    def __init__(self, sheet: Sheet, problem: BinaryForm) -> None:
        n, allowed = problem.items, problem.allowed
        super().__init__(sparse.eye_array(n, format="csr"), np.zeros(n, np.int64), 2)
        y = sheet.add_columns("y", np.c_[np.arange(n), np.ones(n)], 0, allowed[:, 1], True)
        sheet.add_rows("room", problem.room[1], 1, y, problem.room[1])
        sheet.add_rows("one_site", 1, 1, y[~allowed[:, 0], None], math.inf)

    def binaries_at(self, sites: Ints) -> Floats:
        return sites.astype(np.float64)


class Order(_ByRank):
    """before[i, j] for i < j, with a row against each cycle of three.

    Beside a `Grid` it is not the first on its sheet, and serves only for its columns.
    """

    def __init__(self, sheet: Sheet, items: int) -> None:
        self._pairs = first, second = np.triu_indices(items, 1)
        each = np.arange(len(first))
        entries = np.repeat([-1.0, 1.0], len(each)), (np.r_[first, second], np.r_[each, each])
        super().__init__(sparse.csr_array(entries), np.arange(items)[::-1], items)
        self.before = np.zeros((items, items), np.int64)
        self.before[self._pairs] = sheet.add_columns("before", np.c_[first, second], 0, 1, True)
        i, j, k = np.fromiter(combinations(range(items), 3), (np.int64, 3)).T
        sheet.add_rows("no_cycle", 0, [1, 1, -1], self.before[np.c_[i, j, i], np.c_[j, k, k]], 1)

    def binaries_at(self, sites: Ints) -> Floats:
        return np.array(sites[self._pairs[0]] < sites[self._pairs[1]], np.float64)

    def cut_off(self, sites: Ints) -> Row:
        """Not all of the neighbours in this order stay as they are."""
        order = np.argsort(sites)
        ahead, behind = order[:-1], order[1:]
        columns = self.before[np.minimum(ahead, behind), np.maximum(ahead, behind)]
        signs = np.where(ahead < behind, 1.0, -1.0)
        return Row(columns.tolist(), signs.tolist(), -math.inf, int((ahead < behind).sum()) - 1)


def is_affine(matrix: Any, sites: int) -> bool:
    """Whether in each of these rows over y, each item's entries rise evenly with the site."""
    entries = sparse.coo_array(matrix)
    owners, site = np.divmod(entries.row.astype(np.int64) * matrix.shape[1] + entries.col, sites)
    distinct, owner = np.unique(owners, return_inverse=True)
    table: Array = np.zeros((len(distinct), sites))
    table[owner, site] = entries.data
    return not np.diff(table, 2).any()
