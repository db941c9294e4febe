"""The objective left quadratic, for a solver that takes it so."""

import math
from typing import Any

import numpy as np
import pyomo.environ as pyo

from ..models.arrays import Array
from . import products
from .algebra import Draft, add_centered_values, linear, terms_of
from .binary_form import BinaryForm

LARGEST_CONVEXIFIED = 1000
EIGENVALUE_NOISE = 1e-12


def size(problem: BinaryForm) -> int:
    """About how many coefficients it has."""
    per_pair = 1 if problem.values is not None else problem.sites**2
    return 5 * problem.allowed.size + 4 * per_pair * len(problem.pairs.T)


def quadratic_part(draft: Draft) -> Any:
    values = draft.numbers.values
    return products.quadratic_part(draft) if values is None else _in_values(draft, values)


def _in_values(draft: Draft, values: Array) -> Any:
    numbers, d, parts = draft.numbers, add_centered_values(draft, values), []
    flows = numbers.weighted(numbers.flow.sum(axis=0))
    for (i, j), flow in zip(draft.problem.pairs.T.tolist(), flows, strict=True):
        draft.poll()
        parts.append(flow * d[i] * d[j])
    # Squares are linear in y, and are in the costs. Moved back, they make the objective convex.
    squares = numbers.weighted(_convex_diagonal(draft))
    parts += [square * value * value for square, value in terms_of(squares, d) if square]
    return pyo.quicksum(parts) + linear(terms_of(-np.outer(squares, values**2), draft.y.flat))


def _convex_diagonal(draft: Draft) -> Array:
    """Q's own diagonal, shifted until Q is just convex. Any diagonal would be valid."""
    n, (i, j), diagonal = draft.problem.items, draft.problem.pairs, draft.numbers.diagonal
    if diagonal is None or n > LARGEST_CONVEXIFIED:
        return np.zeros(n, dtype=np.int64)
    Q = np.zeros((n, n))
    Q[i, j] = Q[j, i] = draft.numbers.flow[0]
    enough = int(np.abs(Q).sum(axis=1).max())  # more would only cost precision
    own = np.minimum(diagonal - diagonal.min(), 2 * enough).astype(np.int64)
    least_eigenvalue = np.linalg.eigvalsh(Q + np.diag(own))[0]
    shifted: Array = own - math.floor(least_eigenvalue + EIGENVALUE_NOISE * enough)
    return shifted
