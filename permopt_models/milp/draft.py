"""A program being written: what the formulations share."""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ..models.arrays import Array, Ints
from .binary_form import BinaryForm
from .coefficients import Coefficients
from .layouts import Grid, Layout
from .model_rows import Limited
from .sheet import Sheet, terms_of

# Branching on a value splits its range, which pays only while that range is small.
WIDEST_INTEGER_VALUE = 1024


class Draft(NamedTuple):
    sheet: Sheet
    layout: Layout
    problem: BinaryForm
    numbers: Coefficients

    @property
    def y(self) -> Ints:
        """The columns of a grid, items by sites."""
        assert isinstance(self.layout, Grid)
        return self.layout.y

    def new_variables(self, name: str, item: int, lower: Array, upper: Array) -> list[int]:
        """One for each site of the item."""
        indices = [(item, site) for site in range(self.problem.sites)]
        columns: list[int] = self.sheet.add_columns(name, indices, lower, upper, False).tolist()
        return columns

    def add_table_of_costs(self, table: Array) -> None:
        """Items by sites."""
        costs, constant = self.layout.over_binaries(as_one_row(table))
        self.sheet.add_costs(costs.data, costs.indices)
        self.sheet.constant += float(constant[0])

    def over_columns(self, rows: Limited) -> Limited:
        """Rows over y, as rows over the first columns."""
        matrix, constants = self.layout.over_binaries(rows.matrix)
        return Limited(matrix, rows.lower - constants, rows.upper - constants)

    def pair_costs(self, s: int, t: int) -> Array:
        """What each pair costs with its first item at site s, and its second at t."""
        (forth, back), distance = self.numbers.flow, self.numbers.distance
        return np.array(
            self.numbers.weighted(forth * distance[s, t] + back * distance[t, s]), float
        )


def as_one_row(table: Array) -> Any:
    return sparse.csr_array(np.array(table, np.float64).reshape(1, -1))


def add_centered_values(draft: Draft, values: Array) -> list[int]:
    """d[i]: the value at position i, less the median value."""
    least, most = min(values.tolist()), max(values.tolist())
    whole = values.dtype.kind != "f" and most - least <= WIDEST_INTEGER_VALUE
    positions = np.arange(draft.problem.items)[:, None]
    d: list[int] = draft.sheet.add_columns("d", positions, least, most, whole).tolist()
    for value, choices in zip(d, draft.y, strict=True):
        draft.sheet.add_row("define_d", 0, [(-1, value), *terms_of(values, choices)], 0)
    return d


def neighbours(draft: Draft) -> list[tuple[list[int], Array]]:
    """For each item, the others that it has a flow to, and those flows."""
    sources, targets = draft.problem.pairs.ravel(), draft.problem.pairs[::-1].ravel()
    order = np.argsort(sources, kind="stable")
    ends = np.searchsorted(sources[order], np.arange(1, draft.problem.items))
    flows = draft.numbers.flow.ravel()
    return [(targets[own].tolist(), flows[own]) for own in np.split(order, ends)]
