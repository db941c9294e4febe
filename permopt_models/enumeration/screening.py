"""Quick looks at a batch of points. Floats only screen: their error is known, and paid for."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..models import limits
from ..models.arrays import Array, Floats, Ints, dense, entries_of
from ..models.assignment_model import AnyModel, AssignmentModel
from ..models.model import Model
from ..models.precision.exact_numbers import as_integers


class Scores(NamedTuple):
    """For each point, `sign * objective` is at least `base + least`."""

    base: Fraction
    least: Floats


def in_form_of_x(model: AnyModel, labels: Ints) -> Array:
    return model.distinct[labels] if isinstance(model, Model) else labels


def may_be_feasible(model: AnyModel, labels: Ints) -> NDArray[np.bool_]:
    """True for every feasible point: a row's outer limits hold however it is summed."""
    rows, X = model.rows, in_form_of_x(model, labels)
    if isinstance(model, Model):
        activity = X @ rows.G.T
    else:
        activity = np.zeros((len(X), len(rows)))
        for item in range(model.n):
            activity += rows.G[:, item * model.sites + X[:, item]].T
    holds: NDArray[np.bool_] = np.all((rows.lower <= activity) & (activity <= rows.upper), axis=1)
    if model.forbidden or isinstance(model, AssignmentModel):
        holds &= model.allowed[np.arange(model.n), labels].all(axis=1)
    for row in model.pair_rows:
        count = (X[:, row.positions] == row.values) @ row.coefficients
        holds &= (row.least <= count) & (count <= row.most)
    return holds


def scores_of(model: AnyModel, X: Array) -> Scores:
    if isinstance(model, Model):
        base, (values, size) = model.precise_objective(X[0]), _from_the_first(model, X)
        operations = 2 * model.n + 8
    else:
        base, values, size = Fraction(model.constant), _assignment_values(model, X), model.magnitude
        operations = model.n**2 + model.n + 8
    exact = model.integral and size < limits.LARGEST_EXACT_INTEGER
    error = 0.0 if exact else operations * limits.EPSILON * size
    return Scores(model.sign * base, model.sign * values - error)


def exact_scores(model: AnyModel, X: Array) -> tuple[Array, Fraction]:
    """Integers and a unit, whose products are `sign * (objective - constant)`."""
    if isinstance(model, Model):
        weights, (z, z_unit), (c, c_unit) = dense(model.Q), as_integers(X), as_integers(model.c)
        i, j = weights.nonzero()
        products, unit, linear, linear_unit = z[:, i] * z[:, j], z_unit**2, z @ c, c_unit * z_unit
    else:
        weights, (d, unit) = model.flow, as_integers(model.distance)
        (i, j), (cost, linear_unit) = weights.nonzero(), as_integers(model.cost)
        products, linear = d[X[:, i], X[:, j]], cost[np.arange(model.n), X].sum(axis=1)
    q, q_unit = as_integers(weights[i, j])
    finest = min(unit * q_unit, linear_unit)  # both are powers of two
    total = products @ q * int(unit * q_unit / finest) + linear * int(linear_unit / finest)
    return model.sign * total, finest


def _from_the_first(model: Model, X: Array) -> tuple[Floats, float]:
    """Objectives less the first point's, and a limit on the summed sizes of their terms."""
    first = X[0].astype(np.float64)
    step, Q = X - first, model.Q.astype(np.float64)
    slope = Q @ first + Q.T @ first + model.c
    reach = np.abs(step).max()
    quadratic_size = np.abs(entries_of(Q)).sum() * (reach + 2 * np.abs(first).max())
    size = reach * (quadratic_size + np.abs(model.c).sum(dtype=float))
    return np.sum((Q @ step.T).T * step, axis=1) + step @ slope, float(size)


def _assignment_values(model: AssignmentModel, P: Ints) -> Floats:
    distances = model.distance[P[:, :, None], P[:, None, :]].astype(np.float64)
    values: Floats = np.einsum("ij,kij->k", model.flow.astype(np.float64), distances)
    values += model.cost[np.arange(model.n), P].sum(axis=1, dtype=float)
    return values
