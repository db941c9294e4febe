"""What a form tells the linear tree: a program over binaries, and how they stand for its points."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...models.arrays import Floats, Ints
from ...models.sparse_rows import Csr, along_rows, row_sizes, term_counts, with_entries
from ..engine import Labels, Subtree, Units
from ..numerics.scaling import power_of_two_near
from ..numerics.simplex.state import Columns, columns_of

# Of the largest cost. Rounding is far smaller, so it never decides between two pivots.
MOST_PERTURBATION = 1e-6


class Program(NamedTuple):
    """Minimize `constant + cost'x` over binaries, with `lower <= matrix x <= upper`.

    The first binaries are *cells*, `width` for each position: one for each of its options. With a
    width of 1 it has a second option, which sets no cell. Further binaries are not branched on.
    """

    cost: Floats
    constant: float
    rounding: float  # no point's value in the form's own terms differs by more
    matrix: Csr
    positions: int
    width: int


class Limits(NamedTuple):
    """Of a subtree."""

    lower: Floats  # of the binaries, and then of the rows
    upper: Floats


class Scaled(NamedTuple):
    """Rows and costs divided by powers of two, which is exact."""

    columns: Columns
    cost_unit: float
    row_units: Floats
    reach: Floats  # past any scaled row's activity, and so as good as infinite


class LinearForm(ABC):
    """Threads share it."""

    units: Units

    @property
    @abstractmethod
    def program(self) -> Program: ...

    @abstractmethod
    def limits_in(self, subtree: Subtree) -> Limits | None:
        """None if its pairs clash."""

    @abstractmethod
    def pair(self, subtree: Subtree, position: int, option: int) -> tuple[int, int] | None:
        """The pair that stands for an option within the subtree, if it has room for that."""

    @abstractmethod
    def point(self, subtree: Subtree, options: Ints, cutoff: float) -> Labels | None:
        """Of the subtree, with these options; if it is feasible and worth having."""

    @cached_property
    def scaled(self) -> Scaled:
        return scaled_form(self.program, self.units.step + self.units.slack)


def scaled_form(program: Program, resolution: float) -> Scaled:
    """A bound that is too low by less than `resolution` still cuts a tie."""
    cost, matrix = program.cost, program.matrix
    largest = along_rows(np.maximum, matrix, np.abs(matrix.data), 1.0)
    row_units, cost_unit = np.ldexp(0.5, np.frexp(largest)[1]), power_of_two_near(cost)
    matrix = with_entries(matrix, matrix.data / row_units.repeat(term_counts(matrix)))
    perturbation = min(resolution / (4 * len(cost) * cost_unit), MOST_PERTURBATION)
    columns = columns_of(matrix, cost / cost_unit, perturbation)
    return Scaled(columns, cost_unit, row_units, np.ceil(row_sizes(matrix)) + 1)
