"""Builds a `Model` of 0 and 1 over a grid's cells. It can say any objective on pairs of items."""

import numpy as np

from ...errors import InternalError
from ...models.arrays import Ints
from ...models.model import Model
from ..polynomial import Polynomial, Row
from ..recognize.grid import Grid
from .ordering_form import ordering_form
from .positions import Positions
from .problem import Problem
from .tabulate.extremes import Terms


def cell_vector(problem: Problem) -> tuple[Model, Ints]:
    """The model, and the item and site of each of its positions."""
    grid, (objective, pairs, _) = problem.grid, problem.objective
    objective = objective.copy()
    for items, table in pairs.items():
        objective.add(grid.products(items, table))
    ones = grid.cells[problem.allowed]
    zeros = min(0, grid.cells.min()) - 1 - np.arange(len(ones))
    slots = np.repeat([0, 1], [len(ones) - grid.items, grid.items])
    vector = Grid(np.array([zeros, ones]).T, slots, [0, 1])
    gone = {atom: Polynomial() for atom in grid.place.keys() - vector.place.keys()}
    forms = {atom: form.substitute(gone) for atom, form in problem.views[0].forms.items()} | gone
    view, rows = Positions(vector, forms, [0, 1]), [*_sums(problem), *problem.rows]
    lifted = Problem(problem.name, problem.sense, Terms(objective, {}), [view], vector.usable, rows)
    if (model := ordering_form(lifted, view, all_in_x=True)) is None:
        raise InternalError("The binaries could not be stated as a vector")
    return model, np.argwhere(problem.allowed)


def _sums(problem: Problem) -> list[Row]:
    """What the grid took for granted."""
    grid, allowed = problem.grid, problem.allowed

    def total(cells: Ints) -> Polynomial:
        return Polynomial(0, dict.fromkeys(cells.tolist(), 1))

    rows = [Row(total(cells[own]), 1, 1) for cells, own in zip(grid.cells, allowed, strict=True)]
    is_full = len(grid.slots) == grid.items
    for cells, own, room in zip(grid.cells.T, allowed.T, grid.capacity.tolist(), strict=True):
        if is_full or room < own.sum():
            rows.append(Row(total(cells[own]), room if is_full else -np.inf, room))
    return rows
