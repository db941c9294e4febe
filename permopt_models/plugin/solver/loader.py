"""The solutions of a solve, as Pyomo's new interface holds them."""

from collections.abc import Sequence
from typing import Any

from pyomo.common.collections import ComponentMap
from pyomo.contrib.solver.common.solution_loader import SolutionLoader
from pyomo.contrib.solver.common.util import NoDualsError, NoReducedCostsError, NoSolutionError

from ...errors import InputError
from ..loading import load


class Loader(SolutionLoader):  # type: ignore[misc]
    """A solution's id is its rank, from 0. None stands for the best."""

    def __init__(self, model: Any, solutions: list[Any]) -> None:
        self._pyomo_model, self._solutions = model, solutions
        self._active: int | None = None

    def get_number_of_solutions(self) -> int:
        return len(self._solutions)

    def get_solution_ids(self) -> list[Any]:
        count = len(self._solutions)
        return [None] if count == 1 else list(range(count))  # Pyomo's rule for a single one

    def _set_solution_id(self, solution_id: Any) -> Any:
        if solution_id is not None and solution_id not in range(len(self._solutions)):
            raise InputError(f"solution: {solution_id!r} is not in {self.get_solution_ids()}")
        previous, self._active = self._active, solution_id
        return previous

    def get_vars(self, vars_to_load: Sequence[Any] | None = None) -> Any:
        if not self._solutions:
            raise NoSolutionError
        values = self._solutions[self._active or 0]
        wanted = values if vars_to_load is None else vars_to_load
        return ComponentMap((entry, values.get(entry, entry.value)) for entry in wanted)

    def load_vars(self, vars_to_load: Sequence[Any] | None = None) -> None:
        load(self.get_vars(vars_to_load))

    def get_duals(self, cons_to_load: Sequence[Any] | None = None) -> Any:
        raise NoDualsError("A discrete model has no duals.")

    def get_reduced_costs(self, vars_to_load: Sequence[Any] | None = None) -> Any:
        raise NoReducedCostsError("A discrete model has no reduced costs.")

    def load_import_suffixes(self) -> None:
        self._collect_and_clear_import_suffixes()
