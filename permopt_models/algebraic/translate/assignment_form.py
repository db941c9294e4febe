"""Builds an `AssignmentModel`, which can say more than a `Model`. Its sites are the slots."""

from typing import Any

import numpy as np

from ...models import arrays, limits
from ...models.arrays import Array
from ...models.assignment_model import AssignmentModel
from ...models.rows import Constraint
from ..polynomial import Polynomial, Row
from ..recognize.grid import Grid
from .flow_and_distance import flow_and_distance
from .ordering_form import quadratic_matrix
from .positions import Positions
from .problem import Problem
from .row_limits import moved_limits


def assignment_form(problem: Problem) -> AssignmentModel:
    positions, name, (objective, pairs, _) = problem.views[0], problem.name, problem.objective
    grid = positions.grid
    limits.require_at_most(
        "model (sites, or places in all groups)", len(grid.slots), limits.MAX_SITES
    )
    entries = len(problem.rows) * grid.items * len(grid.slots)
    limits.require_at_most("constraints (entries)", entries, limits.MAX_ROW_ENTRIES)
    if not pairs and (in_x := positions.of_quadratic(objective)):
        flow, distance, linear = _product_of_values(name, in_x, positions)
    else:
        flow, distance, linear = flow_and_distance(problem)
    linear.add(Polynomial(objective.constant, objective.linear).substitute(positions.forms))
    return AssignmentModel(
        flow,
        distance[np.ix_(grid.slots, grid.slots)],
        _by_slots(name, grid, linear),
        sense=problem.sense,
        forbidden=zip(*np.nonzero(~problem.allowed[:, grid.slots]), strict=True),
        constraints=[_constraint(positions, row) for row in problem.rows],
        constant=linear.constant,
    )


def _product_of_values(
    name: str, in_x: Polynomial, positions: Positions
) -> tuple[Any, Array, Polynomial]:
    """x'Qx has flow Q and distance v v'. The terms that are linear in x go back to the cells."""
    grid, values = positions.grid, positions.values
    linear = Polynomial(in_x.constant)
    for atom, (item, site) in grid.place.items():
        linear.linear[atom] = in_x.linear.get(item, 0) * values[site]
    exact = np.array(values if in_x.quadratic else [0] * grid.sites, dtype=object)
    distance = arrays.real_array(f"{name} (products of values)", np.outer(exact, exact))
    return quadratic_matrix(name, in_x, grid.items), distance, linear


def _by_slots(name: str, grid: Grid, form: Polynomial) -> Array:
    table = [[form.linear.get(atom, 0) for atom in row] for row in grid.cells.tolist()]
    return arrays.real_array(name, table)[:, grid.slots]


def _constraint(positions: Positions, row: Row) -> Constraint:
    form = row.body.substitute(positions.forms)
    lb, ub = moved_limits(row, form, step=1, whole=True)
    return Constraint(_by_slots("constraints", positions.grid, form).ravel(), lb, ub)
