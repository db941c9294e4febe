"""The 2-SUM model of a similarity matrix, shared by the Matrix Market reader and seriation."""

from fractions import Fraction
from typing import Any

import numpy as np
from scipy import sparse

from ..errors import InputError
from ..models import arrays, limits
from ..models.arrays import Matrix, Number
from ..models.model import Model
from ..models.precision.exact_numbers import row_sums


def two_sum(weights: Matrix, names: Any = None, constant: Number = 0) -> Model:
    """The sum over pairs of `weight * (x_i - x_j)^2`, for the result of `pair_weights`."""
    degrees = weights.sum(axis=1)
    if isinstance(weights, np.ndarray):
        laplacian: Any = np.diag(degrees) - weights
    else:
        laplacian = sparse.diags_array(degrees, dtype=np.float64) - weights
    model = Model(np.arange(1, len(degrees) + 1), laplacian, constant=constant, names=names)
    lost = _lost_in_degrees(weights, model)
    return model.with_data_error(lost) if lost else model


def _lost_in_degrees(weights: Matrix, model: Model) -> float:
    """The Laplacian's diagonal holds rounded sums, and each is multiplied by a squared place."""
    if model.integral and arrays.absolute(weights).sum(axis=1).max() < limits.LARGEST_EXACT_INTEGER:
        return 0.0
    degrees = zip(row_sums(weights), model.Q.diagonal().tolist(), strict=True)
    return model.n**2 * sum(abs(float(exact - Fraction(held))) for exact, held in degrees)


def pair_weights(name: str, matrix: Any, unweighted: bool = False) -> Matrix:
    """One weight for each pair of items, as a symmetric float matrix with a zero diagonal.

    A pair given in one direction has that weight, and one given in both has their mean. So a
    triangle, a full matrix and an edge list of the same data agree. Sparse input stays sparse.
    """
    given = checked_square(name, matrix).astype(np.float64)
    if isinstance(given, np.ndarray):
        np.fill_diagonal(given, 0)
        present = given != 0
        if unweighted:
            return np.asarray(present | present.T, dtype=np.float64)
        total = given + given.T
        total[present & present.T] /= 2
        return total
    links = sparse.csr_array(sparse.triu(given, 1) + sparse.tril(given, -1))
    pattern = abs(links.sign())
    directions = pattern + pattern.T
    if unweighted:
        return sparse.csr_array(directions.sign())
    return sparse.csr_array((links + links.T).multiply(directions.power(-1)))


def checked_square(name: str, matrix: Any) -> Matrix:
    if not hasattr(matrix, "shape"):
        matrix = arrays.real_array(name, matrix)
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1] or matrix.shape[0] == 0:
        raise InputError(f"{name}: expected a square matrix, got shape {matrix.shape}")
    limits.require_at_most(f"{name} (items)", matrix.shape[0], limits.MAX_POSITIONS)
    return arrays.square_matrix(name, matrix, matrix.shape[0])
