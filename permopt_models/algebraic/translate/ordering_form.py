"""Builds a `Model`, the faster form, when the objective can be said about the values x.

Slots that the items leave free go to extra positions, which nothing mentions.
"""

from typing import Any

import numpy as np
from scipy import sparse

from ...models import arrays, limits
from ...models.model import Model
from ...models.rows import Constraint
from ..polynomial import Polynomial
from .ordering_rows import ordering_row, value_ranges
from .positions import Positions
from .problem import Problem

LARGEST_ALWAYS_DENSE = 500


def ordering_form(problem: Problem, positions: Positions, all_in_x: bool) -> Model | None:
    """Unless `all_in_x`, rows on the binaries and holes in a range are taken too."""
    grid, name, (polynomial, pairs, _) = positions.grid, problem.name, problem.objective
    if pairs or not (objective := positions.of_quadratic(polynomial)):
        return None
    if not (linear := positions.of_linear(polynomial)):
        return None
    objective.add(linear)
    values = arrays.real_array("values", [positions.values[site] for site in grid.slots])
    n, ranges = len(values), value_ranges(positions, problem.allowed)
    in_x = ranges is not None and all(positions.of_linear(row.body) for row in problem.rows)
    if all_in_x:
        # With more than two values, the solver sees through an assignment with spare sites itself.
        is_suited = in_x and (n == grid.items or grid.sites == 2)
    else:
        tells_sites_apart = len(np.unique(values)) == np.count_nonzero(grid.capacity)
        is_suited = not in_x and tells_sites_apart and bool(objective.quadratic or grid.values)
    if not is_suited:
        return None
    entries = n * (len(problem.rows) + len(ranges or ()))
    limits.require_at_most("constraints (entries)", entries, limits.MAX_ROW_ENTRIES)
    constraints = [ordering_row(positions, values, row) for row in problem.rows]
    if any(constraint is None for constraint in constraints):
        return None
    constraints += [Constraint(np.eye(1, n, i), *ends) for i, ends in (ranges or {}).items()]
    holes = np.argwhere(~problem.allowed & (grid.capacity > 0)).tolist() if ranges is None else []
    return Model(
        values,
        quadratic_matrix(name, objective, n),
        arrays.real_array(name, [objective.linear.get(item, 0) for item in range(n)]),
        objective.constant,
        constraints,
        problem.sense,
        forbidden=[(item, positions.values[site]) for item, site in holes],
    )


def quadratic_matrix(name: str, polynomial: Polynomial, n: int) -> Any:
    """Symmetric, unless halving would turn integers into fractions."""
    entries = arrays.real_array(name, list(polynomial.quadratic.values()))
    first, second = np.array(list(polynomial.quadratic), dtype=np.int64).reshape(-1, 2).T
    Q = sparse.csr_array((entries, (first, second)), shape=(n, n))
    if not arrays.is_integral(entries):
        Q = (Q + Q.T) / 2
    elif not np.any(entries[first != second] % 2):
        Q = Q + Q.T
        Q.data //= 2
    return Q.toarray() if n <= LARGEST_ALWAYS_DENSE or 4 * Q.nnz > n * n else Q
