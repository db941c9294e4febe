"""Chooses among our kinds of model, and maps their points to the items' sites and back."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from ...errors import InputError
from ...models.arrays import Array, Ints
from ...models.assignment_model import AnyModel, AssignmentModel
from .assignment_form import assignment_form
from .cell_vector import cell_vector
from .ordering_form import ordering_form
from .problem import Problem

# The semidefinite bound for two values works on a dense matrix over all cells.
MOST_CELLS_FOR_ITS_BOUND = 1000
# As a vector, k interchangeable groups have k! copies of each solution.
MOST_INTERCHANGEABLE_GROUPS = 4


@dataclass(frozen=True)
class Form:
    """A permutation of the model starts with the slot of each item, unless there are `cells`.

    Then the model is a vector of 0 and 1, whose positions are those pairs of item and site.
    """

    problem: Problem
    model: AnyModel
    cells: Ints | None = None

    @property
    def repeats_solutions(self) -> bool:
        """Whether the model has points that differ only in padding, or in the slots of one site."""
        grid = self.problem.grid
        if isinstance(self.model, AssignmentModel):
            return bool(grid.capacity.max() > 1)
        return self.cells is None and self.model.n > grid.items + 1

    def sites(self, permutation: Ints) -> list[int]:
        grid = self.problem.grid
        if self.cells is None:
            return list(grid.slots[permutation[: grid.items]].tolist())
        return list(self.cells[self.model.point(permutation) == 1, 1].tolist())

    def slots(self, permutation: Ints) -> Ints:
        if self.cells is None:
            return permutation[: self.problem.grid.items]
        return self.slots_at(self.sites(permutation))[: self.problem.grid.items]

    def point(self, sites: list[int]) -> Array | None:
        """The model's x. None if the sites have no room for the items, or no cell."""
        grid = self.problem.grid
        if np.any(np.bincount(sites, minlength=grid.sites) > grid.capacity):
            return None
        if self.cells is None:
            return self.model.point(self.slots_at(sites)[: self.model.n])
        x = (np.array(sites)[self.cells[:, 0]] == self.cells[:, 1]).astype(np.int64)
        return x if x.sum() == grid.items else None

    def slots_at(self, sites: list[int]) -> Ints:
        """Those that are left follow."""
        free = defaultdict(list)
        for slot, site in enumerate(self.problem.grid.slots.tolist()):
            free[site].append(slot)
        taken = [free[site].pop() for site in sites]
        return np.array(taken + [slot for slots in free.values() for slot in slots])


def fastest_form(problem: Problem) -> Form:
    for all_in_x in (True, False):
        for view in problem.views:
            if ordering := ordering_form(problem, view, all_in_x):
                return Form(problem, ordering)
    try:
        model = assignment_form(problem)
    except InputError:
        if problem.must_factor:
            raise
    else:
        if problem.keeps_assignment or not _suits_binaries(problem, model):
            return Form(problem, model)
    return Form(problem, *cell_vector(problem))


def _suits_binaries(problem: Problem, model: AssignmentModel) -> bool:
    """Groups of free size have a slot for each cell, and an assignment's bounds are weak there."""
    grid = problem.grid
    is_free = np.all(grid.capacity >= grid.usable.sum(axis=0)) and grid.capacity.max() > 1
    if not is_free or problem.allowed.sum() > MOST_CELLS_FOR_ITS_BOUND or not model.flow.any():
        return False
    between = model.distance[np.not_equal.outer(grid.slots, grid.slots)]
    return len(np.unique(grid.slots)) <= MOST_INTERCHANGEABLE_GROUPS or bool(np.ptp(between))
