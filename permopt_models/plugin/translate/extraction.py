"""One of our models, with the way from its solutions back to the Pyomo variables."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from pyomo.common.collections import ComponentMap

from ...models import arrays
from ...models.arrays import Array, Ints, Number
from ...models.assignment_model import AnyModel, AssignmentModel
from ..read.algebra import Algebra
from ..read.polynomial import Polynomial, Row, snapped
from ..recognize.grid import Grid
from ..recognize.links import Forms
from .forms import fastest_form
from .positions import Positions
from .problem import Problem
from .tabulate.atoms import Tables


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
    def repeats_solutions(self) -> bool:
        """Whether the model has points that differ only in padding, or in the slots of one site."""
        if isinstance(self.model, AssignmentModel):
            return bool(self.grid.capacity.max() > 1)
        return self.model.n > self.grid.items + 1

    def sites(self, permutation: Ints) -> list[int]:
        sites: list[int] = self.grid.slots[permutation[: self.grid.items]].tolist()
        return sites

    def model_without(self, solutions: list[Ints]) -> AnyModel:
        """The model with a no-good cut for each, whatever its padding and slots."""
        n = self.grid.items
        chosen = (self._cells(self.sites(permutation)) for permutation in solutions)
        cuts = [Row(Polynomial(0, dict.fromkeys(cells, 1)), -np.inf, n - 1) for cells in chosen]
        return fastest_form(replace(self.problem, rows=self.problem.rows + cuts))

    def variable_values(self, permutation: Ints) -> Any:
        """A `ComponentMap` with the value of every free variable that the model mentions."""
        sites = self.sites(permutation)
        chosen = set(self._cells(sites))
        values: dict[int, Number] = {
            atom: table.at(sites) for atom, table in self.tables.known.items()
        }
        values |= {atom: int(atom in chosen) for atom in self.grid.place}
        for atom, form in self.positions.forms.items():
            terms = (term for cell, term in form.linear.items() if cell in chosen)
            values[atom] = sum(terms, form.constant)
        for atom, definition in reversed(self.definitions.items()):
            values[atom] = definition.at(values)
        return ComponentMap(
            (variable, _in_domain(variable, values[id(variable)]))
            for variable in self.algebra.variables
            if not variable.fixed
        )

    def _cells(self, sites: list[int]) -> list[int]:
        cells: list[int] = self.grid.cells[np.arange(self.grid.items), sites].tolist()
        return cells


def _in_domain(variable: Any, value: Number) -> Number:
    if variable.is_integer():
        return round(value)
    return value if variable.is_continuous() else snapped(value)
