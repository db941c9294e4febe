"""The objective left quadratic, for a solver that takes it so."""

import math

import numpy as np

from ..models.arrays import Array
from . import products
from .binary_form import BinaryForm
from .draft import Draft, add_centered_values
from .sheet import terms_of

LARGEST_CONVEXIFIED = 1000
EIGENVALUE_NOISE = 1e-12


def size(problem: BinaryForm) -> int:
    """About how many coefficients it has."""
    per_pair = 1 if problem.values is not None else problem.sites**2
    return 5 * problem.allowed.size + 4 * per_pair * len(problem.pairs.T)


def add_products(draft: Draft) -> None:
    sheet, numbers, values = draft.sheet, draft.numbers, draft.numbers.values
    if values is None:
        products.add_products(draft)
        return
    d, flows = add_centered_values(draft, values), numbers.weighted(numbers.flow.sum(axis=0))
    pairs = zip(draft.problem.pairs.T.tolist(), flows, strict=True)
    sheet.products += [(d[i], d[j], float(flow)) for (i, j), flow in pairs if flow]
    # Squares are linear in y, and are in the costs. Moved back, they make the objective convex.
    squares = numbers.weighted(_convex_diagonal(draft))
    sheet.products += [(i, i, float(square)) for square, i in terms_of(squares, d) if square]
    draft.add_table_of_costs(-np.outer(squares, values**2))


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
