"""A mixed-integer program as plain arrays, which each back end loads."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ..models.arrays import Array, Floats, Ints
from .model_rows import Limited, stacked

# Solvers' tolerances are absolute. Against these sizes they are small, yet above rounding noise.
ROW_BITS, OBJECTIVE_BITS = 10, 20


class Row(NamedTuple):
    columns: list[int]
    coefficients: list[float]
    lower: float
    upper: float

    @property
    def sides(self) -> list[tuple[str, float]]:
        """As senses and right-hand sides, for a solver whose ranges would cost a column."""
        if self.lower == self.upper:
            return [("=", self.lower)]
        return [side for side in ((">", self.lower), ("<", self.upper)) if math.isfinite(side[1])]


@dataclass(frozen=True)
class Program:
    """Minimize `costs` and `products`. The binaries that say where the items are come first."""

    lower: Floats
    upper: Floats
    integer: Array
    rows: Limited
    costs: Floats
    products: list[tuple[int, int, float]]
    scale: float = 1.0  # the objective has been multiplied by this

    @property
    def reach(self) -> Floats:
        return np.maximum(-self.lower, self.upper)

    @property
    def largest_term(self) -> float:
        reach = self.reach
        products = (abs(cost) * reach[i] * reach[j] for i, j, cost in self.products)
        return float(max((np.abs(self.costs) * reach).max(), max(products, default=0)))

    def each_column(self) -> Iterator[tuple[float, float, bool]]:
        return zip(self.lower.tolist(), self.upper.tolist(), self.integer.tolist(), strict=True)

    def each_row(self) -> Iterator[Row]:
        matrix, lower, upper = self.rows
        columns, entries = matrix.indices.tolist(), matrix.data.tolist()
        spans = pairwise(matrix.indptr.tolist())
        for (first, end), low, high in zip(spans, lower.tolist(), upper.tolist(), strict=True):
            yield Row(columns[first:end], entries[first:end], low, high)

    def with_rows(self, rows: list[Row]) -> "Program":
        if not rows:
            return self
        columns, entries, lower, upper = zip(*rows, strict=True)
        parts = np.concatenate(entries, dtype=np.float64), np.concatenate(columns)
        shape = len(rows), len(self.costs)
        matrix = sparse.csr_array((*parts, np.cumsum([0, *map(len, columns)])), shape)
        more = Limited(matrix, np.array(lower, np.float64), np.array(upper, np.float64))
        return replace(self, rows=stacked([self.rows, more]))


def normalized(program: Program) -> Program:
    """Large continuous columns, rows and the objective shrunk by powers of two, which is exact."""
    shrink = np.where(program.integer, 1.0, _shrink(program.reach, ROW_BITS))
    matrix, lower, upper = program.rows
    row_of: Ints = np.repeat(np.arange(len(lower)), np.diff(matrix.indptr))
    sizes = np.zeros(len(lower))
    np.maximum.at(sizes, row_of, np.abs(matrix.data) * program.reach[matrix.indices])
    factor, matrix = _shrink(sizes, ROW_BITS), matrix.copy()
    matrix.data *= factor[row_of] / shrink[matrix.indices]
    scale = float(_shrink(program.largest_term, OBJECTIVE_BITS))
    return Program(
        program.lower * shrink,
        program.upper * shrink,
        program.integer,
        Limited(matrix, lower * factor, upper * factor),
        program.costs * scale / shrink,
        [(i, j, float(cost * scale / shrink[i] / shrink[j])) for i, j, cost in program.products],
        scale,
    )


def _shrink(size: Any, bits: int) -> Any:
    return np.ldexp(1.0, np.minimum(0, bits - np.frexp(size)[1]))
