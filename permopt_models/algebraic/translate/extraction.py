"""One of our models, with the way from its solutions back to the user's variables."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...errors import InternalError
from ...models import arrays
from ...models.arrays import Array, Ints, Number
from ...models.assignment_model import AnyModel, AssignmentModel
from ...result import Solution
from ..algebra import Algebra
from ..polynomial import Polynomial, Row
from ..recognize.grid import Grid
from ..recognize.links import Forms
from .forms import fastest_form
from .positions import Positions
from .problem import Problem
from .tabulate.atoms import Tables
from .values import Values


@dataclass(frozen=True)
class Extraction:
    model: AnyModel
    problem: Problem
    algebra: Algebra
    tables: Tables
    definitions: Forms

    @property
    def positions(self) -> Positions:
        return self.problem.views[0]

    @property
    def grid(self) -> Grid:
        return self.positions.grid

    @cached_property
    def slot_values(self) -> Array:
        values = self.positions.values
        return arrays.real_array("values", [values[site] for site in self.grid.slots])

    @property
    def miscounts_solutions(self) -> bool:
        """Whether the model's points and the user's solutions do not match one to one.

        Points may differ only in padding or in the slots of one site, and sites of equal value are
        one to a `Model`.
        """
        if isinstance(self.model, AssignmentModel):
            return bool(self.grid.capacity.max() > 1)
        merges_sites = len(self.model.distinct) < np.count_nonzero(self.grid.capacity)
        return bool(merges_sites) or self.model.n > self.grid.items + 1

    def sites(self, permutation: Ints) -> list[int]:
        sites: list[int] = self.grid.slots[permutation[: self.grid.items]].tolist()
        return sites

    def model_without(self, solutions: list[Ints]) -> AnyModel:
        """The model with a no-good cut for each, whatever its padding and slots."""
        n = self.grid.items
        chosen = (self._cells(self.sites(permutation)) for permutation in solutions)
        cuts = [Row(Polynomial(0, dict.fromkeys(cells, 1)), -np.inf, n - 1) for cells in chosen]
        return fastest_form(replace(self.problem, rows=self.problem.rows + cuts))

    def values(self, permutation: Ints) -> Values:
        sites = self.sites(permutation)
        return Values(self.algebra, self.tables, self.definitions, sites, self.model.tolerance)

    def checked_values(self, answer: Solution) -> dict[int, Number]:
        """Those of the free variables, once they have passed the last check."""
        values = self.values(answer.permutation)
        for fault in self.algebra.original.faults(values, answer.objective):
            raise InternalError(f"The answer does not fit the model as it was written: {fault}")
        return values.free

    def _cells(self, sites: list[int]) -> list[int]:
        cells: list[int] = self.grid.cells[np.arange(self.grid.items), sites].tolist()
        return cells
