"""Collects the columns, rows and objective of a program under the names that Pyomo gives them."""

import math
from array import array
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from ..models.arrays import Array, Ints
from .binary_form import Poll
from .model_rows import Limited, stacked
from .program import Program

Terms = list[tuple[Any, int]]  # (coefficient, column)


class _Family:
    """Rows of one name."""

    def __init__(self) -> None:
        self.lengths, self.columns = array("q"), array("q")
        self.entries, self.lower, self.upper = array("d"), array("d"), array("d")

    def limited(self, width: int) -> Limited:
        starts = np.concatenate([[0], np.cumsum(self.lengths, dtype=np.int64)])
        parts = np.array(self.entries), np.array(self.columns), starts
        matrix = sparse.csr_array(parts, (len(self.lower), width))
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        return Limited(matrix, np.array(self.lower), np.array(self.upper))


class Sheet:
    """Numbers are stored as floats, which is exact for the integers that a solver is given."""

    def __init__(self, poll: Poll) -> None:
        self.poll = poll
        self.constant = 0.0
        self.products: list[tuple[int, int, float]] = []
        self.columns: dict[str, list[tuple[Ints, Ints]]] = defaultdict(list)  # indices, columns
        self._rows: dict[str, _Family] = defaultdict(_Family)
        self._lower, self._upper, self._integer = array("d"), array("d"), array("b")
        self._costs: list[tuple[Array, Array]] = []

    @property
    def width(self) -> int:
        return len(self._lower)

    def add_columns(
        self, name: str, indices: ArrayLike, lower: ArrayLike, upper: ArrayLike, integer: bool
    ) -> Ints:
        """`indices` has a row for each new column."""
        self.poll()
        keys = np.asarray(indices, np.int64)
        columns = self.width + np.arange(len(keys))
        for store, values in ((self._lower, lower), (self._upper, upper), (self._integer, integer)):
            _extend(store, values, len(keys))
        self.columns[name].append((keys, columns))
        return columns

    def add_row(self, name: str, lower: Any, terms: Terms, upper: Any) -> None:
        """None is no limit."""
        self.poll()
        family = self._rows[name]
        family.lengths.append(len(terms))
        family.entries.extend(entry for entry, _ in terms)
        family.columns.extend(column for _, column in terms)
        family.lower.append(-math.inf if lower is None else lower)
        family.upper.append(math.inf if upper is None else upper)

    def add_rows(
        self, name: str, lower: ArrayLike, entries: ArrayLike, columns: Array, upper: ArrayLike
    ) -> None:
        """Rows of one length, which is that of the last axis. The rest is broadcast."""
        columns = columns.reshape(-1, columns.shape[-1])
        lengths, count = columns.shape[1], len(columns)
        self._add(
            name, count, lengths, columns, np.broadcast_to(entries, columns.shape), lower, upper
        )

    def add_matrix(self, name: str, rows: Limited) -> None:
        """Rows without limits are left out. Limits that cross go in two rows, for most readers."""
        matrix, lower, upper = rows
        kept, crossed = np.flatnonzero(np.isfinite(lower) | np.isfinite(upper)), lower > upper
        order = np.sort(np.concatenate([kept, np.flatnonzero(crossed)]))
        is_second = np.diff(order, prepend=-1) == 0
        lower = np.where(is_second, -math.inf, lower[order])
        upper = np.where(crossed[order] & ~is_second, math.inf, upper[order])
        matrix = sparse.csr_array(matrix)[order]
        lengths = np.diff(matrix.indptr)
        self._add(name, len(order), lengths, matrix.indices, matrix.data, lower, upper)

    def add_costs(self, costs: ArrayLike, columns: ArrayLike) -> None:
        self._costs.append((np.array(costs, np.float64).ravel(), np.array(columns, int).ravel()))

    def families(self) -> dict[str, Limited]:
        return {name: family.limited(self.width) for name, family in self._rows.items()}

    def program(self) -> Program:
        costs = np.zeros(self.width)
        for values, columns in self._costs:
            np.add.at(costs, columns, values)
        limits = np.array(self._lower), np.array(self._upper)
        rows = stacked(list(self.families().values()))
        return Program(*limits, np.array(self._integer, bool), rows, costs, self.products)

    def _add(
        self, name: str, count: int, lengths: Any, columns: Array, entries: Array, *limits: Any
    ) -> None:
        self.poll()
        family = self._rows[name]
        _extend(family.columns, columns.ravel(), columns.size)
        _extend(family.entries, entries.ravel(), columns.size)
        stores: tuple[Any, ...] = family.lengths, family.lower, family.upper
        for store, values in zip(stores, (lengths, *limits), strict=True):
            _extend(store, values, count)


def terms_of(coefficients: Array, columns: Iterable[Any]) -> Terms:
    return list(zip(coefficients.ravel().tolist(), columns, strict=True))


def _extend(store: "array[Any]", values: ArrayLike, count: int) -> None:
    store.frombytes(np.broadcast_to(np.asarray(values, store.typecode), count).tobytes())
