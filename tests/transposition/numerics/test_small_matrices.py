"""The kernels' own linear algebra, against NumPy's."""

import numpy as np
import pytest

from permopt_models.transposition.kernels.lanes import padded
from permopt_models.transposition.numerics import small_matrices


def within_zeros(matrix):
    room = np.zeros([padded(length) for length in matrix.shape])
    room[: len(matrix), : matrix.shape[1]] = matrix
    return room


@pytest.fixture(autouse=True)
def uncompiled(monkeypatch):
    """Subroutines cannot be called from Python. The tests of ranges run them compiled."""
    for name in ("add_product", "set_product", "factorize", "substitute_back"):
        function = getattr(small_matrices, name)
        monkeypatch.setattr(small_matrices, name, getattr(function, "py_func", function))


@pytest.mark.parametrize("size", [1, 3, 4, 8, 13])
def test_a_system_is_solved(size):
    rng = np.random.default_rng(size)
    root, right, x = rng.normal(size=(size + 2, size)), rng.normal(size=size), np.zeros(size)
    square = within_zeros(np.zeros((size, size + 1)))
    small_matrices.set_product(square, within_zeros(root), within_zeros(root), size + 2, size)
    square[:size, size] = right
    assert small_matrices.factorize(square, size, size + 1)
    small_matrices.substitute_back(square, size, size, x)
    assert root.T @ root @ x == pytest.approx(right)


@pytest.mark.parametrize("corner", [1.0, 0.5, np.nan])
def test_only_a_definite_matrix_has_a_factor(corner):
    assert not small_matrices.factorize(within_zeros(np.array([[1, 1], [1, corner]])), 2, 2)
