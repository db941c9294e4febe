"""A model as a MIP solver has it: named columns and rows. It can judge an answer by itself."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..models.arrays import Array, Floats, Ints, Number
from .algebra import Point
from .last_check import Summand, limit_faults, objective_faults, variable_faults, variable_summand

OBJECTIVE = 0  # the first row; its limits are open


@dataclass(frozen=True)
class Named:
    """A row, for messages."""

    name: str

    def is_variable_type(self) -> bool:
        return False


@dataclass(frozen=True)
class Column:
    """A `Variable`."""

    name: str
    bounds: tuple[Number | None, Number | None]
    integer: bool

    @property
    def fixed(self) -> bool:
        return self.value is not None

    @property
    def value(self) -> Number | None:
        lb, ub = self.bounds
        return lb if lb is not None and lb == ub and not (self.integer and lb % 1) else None

    def is_integer(self) -> bool:
        return self.integer

    def is_continuous(self) -> bool:
        return not self.integer

    def is_variable_type(self) -> bool:
        return True


class Products(NamedTuple):
    """Row `row[k]` has the term `factor[k] * x[first[k]] * x[second[k]]`."""

    row: Ints
    first: Ints
    second: Ints
    factor: Floats

    @classmethod
    def of(cls, entries: Sequence[tuple[int, int, int, float]] | Array) -> "Products":
        table = np.array(entries, dtype=np.float64).reshape(-1, 4)
        table = table[table[:, 3] != 0]
        row, first, second = table[:, :3].T.astype(np.int64)
        return cls(row, first, second, table[:, 3])


@dataclass(frozen=True, eq=False)
class Program:
    """`lb <= constants + A @ x + products <= ub`. As an `Original`, column j is the atom j + 1."""

    sense: str
    columns: Sequence[Column]
    row_names: Sequence[str]
    A: "sparse.csr_array[np.float64]"
    products: Products
    constants: Floats
    lb: Floats
    ub: Floats

    @property
    def is_linear(self) -> bool:
        return not len(self.products.row)

    @cached_property
    def column_of(self) -> dict[str, int]:
        return {column.name: index for index, column in enumerate(self.columns)}

    def objective(self, x: Sequence[Number]) -> Number:
        values = [term.value for term in self._summands(OBJECTIVE, x, None)]
        return sum(values) if all(isinstance(v, int) for v in values) else math.fsum(values)

    def faults(self, point: Point, objective: Number) -> Iterator[str]:
        x = [point.values[index + 1] for index in range(len(self.columns))]
        yield from self.broken(x, point)
        if self.objective(x) != objective:
            terms = self._summands(OBJECTIVE, x, point)
            yield from objective_faults(terms, objective, point.objective_blur())

    def misstated(self, x: Sequence[Number], objective: Number) -> Iterator[str]:
        return objective_faults(self._summands(OBJECTIVE, x, None), objective, 0)

    def broken(self, x: Sequence[Number], point: Point | None = None) -> Iterator[str]:
        """A sentence for each bound, integer and row that fails."""
        for index, column in enumerate(self.columns):
            yield from variable_faults(column, x[index], partial(_blur, point, index))
        z, (row, first, second, factor) = np.array(x, dtype=np.float64), self.products
        activity = self.constants + self.A @ z
        activity += np.bincount(row, factor * z[first] * z[second], len(activity))
        for index in np.flatnonzero(~((self.lb <= activity) & (activity <= self.ub))).tolist():
            ends = plain(self.lb[index]), plain(self.ub[index])
            yield from limit_faults(self.row_names[index], self._summands(index, x, point), *ends)

    def _summands(self, row: int, x: Sequence[Number], point: Point | None) -> Iterator[Summand]:
        yield Summand(plain(self.constants[row]))
        own = slice(*self.A.indptr[row : row + 2])
        for j, factor in zip(self.A.indices[own].tolist(), self.A.data[own].tolist(), strict=True):
            yield variable_summand(plain(factor), x[j], _blur(point, j))
        (rows, first, second, factors), is_on = self.products, np.array(x) != 0
        for k in np.flatnonzero((rows == row) & is_on[first] & is_on[second]).tolist():
            yield variable_summand(plain(factors[k]), x[first[k]] * x[second[k]], 0)


def plain(number: float) -> Number:
    """An int wherever it is whole."""
    return int(number) if float(number).is_integer() else float(number)


def column(name: str, lb: float, ub: float, integer: bool) -> Column:
    low, high = (None if math.isinf(limit) else plain(limit) for limit in (lb, ub))
    return Column(name, (low, high), integer)


def _blur(point: Point | None, index: int) -> float:
    return point.blur(index + 1) if point else 0.0
