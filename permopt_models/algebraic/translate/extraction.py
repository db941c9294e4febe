"""One of our models, with the way from its solutions back to the user's variables."""

from dataclasses import dataclass
from functools import cached_property

from ...errors import InputError, InternalError
from ...models import arrays
from ...models.arrays import Array, Ints, Number
from ...models.assignment_model import AnyModel
from ...result import Result
from ..algebra import Algebra
from ..recognize.grid import Grid
from ..recognize.links import Forms
from .forms import Form
from .positions import Positions
from .problem import Problem
from .tabulate.levels import Levels
from .values import Values

IN_ROUNDS = "is solved in rounds, for a minimax, the abs of a total or a row over products"


@dataclass(frozen=True)
class Extraction:
    form: Form
    algebra: Algebra
    levels: Levels
    definitions: Forms
    single: "Extraction | None" = None  # a slower reading that takes no rounds
    is_released: bool = True  # if not, release 0.2.0 may have seen other items in the model

    @property
    def problem(self) -> Problem:
        return self.form.problem

    @property
    def positions(self) -> Positions:
        return self.problem.views[0]

    @property
    def grid(self) -> Grid:
        return self.problem.grid

    @property
    def model(self) -> AnyModel:
        """One model that says it all."""
        if self.single is None and self.problem.takes_rounds:
            raise InputError(f"model: {IN_ROUNDS}, so it is no single Model or AssignmentModel")
        return (self.single or self).form.model

    @cached_property
    def slot_values(self) -> Array:
        values = self.positions.values
        return arrays.real_array("values", [values[site] for site in self.grid.slots])

    def values(self, permutation: Ints) -> Values:
        sites, tolerance = self.form.sites(permutation), self.form.model.tolerance
        return Values(self.algebra, self.levels, self.definitions, sites, tolerance)

    def sites_in(self, other: "Extraction", permutation: Ints) -> list[int]:
        """The same choice in another reading. An item with no binary at 1 is at a made-up site."""
        values = self.values(permutation).values

        def share(cell: int) -> Number:
            return 0.5 if cell < 0 else values.get(cell, -1)

        return [row.index(max(row, key=share)) for row in other.grid.cells.tolist()]

    def checked_values(self, result: Result) -> list[dict[int, Number]]:
        """Those of the free variables in each solution, once all have passed the last check."""
        found = []
        for solution in result.solutions:
            values = self.values(solution.permutation)
            for fault in self.algebra.original.faults(values, solution.objective):
                raise InternalError(f"The answer does not fit the model as written: {fault}")
            found.append(values.free)
        return found
