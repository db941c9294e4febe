"""Builds a `Model`, the faster form, when the objective can be said about the values x."""

from typing import Any

import numpy as np
from scipy import sparse

from ...models import arrays
from ...models.arrays import Array
from ...models.model import Model
from ...models.row_tolerance import allowance_of
from ..polynomial import Polynomial, Row, all_whole
from .ordering_rows import row_on_binaries, rows_on_x, value_ranges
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
    values, ranges = _padded_values(positions), value_ranges(positions, problem.allowed)
    n, bodies = len(values), [positions.of_linear(row.body) for row in problem.rows]
    in_x = ranges is not None and all(bodies)
    tells_sites_apart = len(np.unique(values)) == np.count_nonzero(grid.capacity)
    if all_in_x:
        # With more than two values, the solver sees through an assignment with spare sites itself.
        is_suited = in_x and (n == grid.items or grid.sites == 2)
    else:
        is_suited = not in_x and tells_sites_apart and bool(objective.quadratic or grid.values)
    if not is_suited or not (tells_sites_apart or problem.merges_sites):
        return None
    rows = list(zip(problem.rows, bodies, strict=True))
    on_pairs = [row_on_binaries(positions, row) for row, body in rows if body is None]
    if any(row is None for row in on_pairs):
        return None
    on_x = [_row_on_x(row, body) for row, body in rows if body is not None]
    on_x += [Row(Polynomial(0, {item: 1}), *ends) for item, ends in (ranges or {}).items()]
    constraints = [rows_on_x(positions, values, on_x), *on_pairs] if on_x else on_pairs
    holes = np.argwhere(~problem.allowed & (grid.capacity > 0)).tolist() if ranges is None else []
    model = Model(
        values,
        quadratic_matrix(name, objective, n),
        arrays.real_array(name, [objective.linear.get(item, 0) for item in range(n)]),
        objective.constant,
        constraints,
        problem.sense,
        forbidden=[(item, positions.values[site]) for item, site in holes],
    )
    # With two values, a binary is (x - low) / step. Far from 0, its products then lose digits.
    is_of_binaries = any(atom in grid.place for pair in polynomial.quadratic for atom in pair)
    is_rescaled = len(model.distinct) == 2 and model.distinct.tolist() != [0, 1]
    if is_of_binaries and is_rescaled and not model.integral:
        return model if model.data_rounding(values) <= model.tolerance else None
    return model


def _row_on_x(row: Row, body: Polynomial) -> Row:
    """One that is the same at every point has no term left there to set its allowance."""
    factors = [abs(factor) for factor in row.body.linear.values() if factor]
    is_constant = not any(body.linear.values()) and not all_whole(factors)
    slack = allowance_of(min(factors)) if is_constant else 0
    return Row(body, row.lb - slack, row.ub + slack)


def _padded_values(positions: Positions) -> Array:
    """Slots that the items leave free, as a free count does, go to positions without any term."""
    return arrays.real_array("values", [positions.values[site] for site in positions.grid.slots])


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
