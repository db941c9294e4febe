"""The Fiedler vector of a connected graph, by the method that suits its shape."""

import warnings
from typing import Any

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.sparse.linalg import LinearOperator, lobpcg, splu

from ...models.arrays import Floats

MAX_DENSE_ITEMS = 400
MAX_FACTOR_FLOPS = 1e10
MAX_CORE_CYCLES = 4_000
# Iterations are capped, as a rough vector still makes a good start.
PRODUCT_BUDGET = 3e8
MOST_ITERATIONS, FEWEST_ITERATIONS, ITERATIONS_WITH_FACTOR = 1_500, 30, 60


def fiedler_vector(weights: Any) -> Floats:
    """The unit vector with sum 0 that minimizes the sum of `weight * (v_i - v_j)^2`."""
    n = weights.shape[0]
    weights = weights / np.abs(weights.data).max()
    laplacian = sparse.csr_array(sparse.diags_array(weights.sum(axis=1)) - weights)
    strengths = abs(weights).sum(axis=1)
    if n <= MAX_DENSE_ITEMS:
        # The added constant lifts the all-ones vector above every other eigenvector.
        lifted = laplacian.toarray() + 3 * strengths.max() / n
        vector = linalg.eigh(lifted, subset_by_index=(0, 0))[1][:, 0]
    elif weights.data.min() > 0 and _factors_cheaply(weights):
        vector = _iterated(laplacian, _near_inverse(laplacian), ITERATIONS_WITH_FACTOR)
    else:
        iterations = _affordable(weights.nnz + 20 * n)
        vector = _iterated(laplacian, sparse.diags_array(1 / strengths), iterations)
    return _facing_forward(vector)


def dense_fiedler_vector(weights: Floats) -> Floats:
    """The same for a large, well-filled array, which converges fast and needs no copy."""
    n = len(weights)
    degrees = weights.sum(axis=1)
    strengths = degrees if weights.min() >= 0 else np.abs(weights).sum(axis=1)
    scale = strengths.max()

    def product(vector: Floats) -> Floats:
        return np.asarray((degrees * vector.ravel() - weights @ vector.ravel()) / scale)

    laplacian = LinearOperator((n, n), matvec=product, dtype=np.float64)
    return _facing_forward(
        _iterated(laplacian, sparse.diags_array(scale / strengths), _affordable(n * n))
    )


def _affordable(entries: int) -> int:
    return min(MOST_ITERATIONS, max(FEWEST_ITERATIONS, int(PRODUCT_BUDGET / entries)))


def _facing_forward(vector: Floats) -> Floats:
    """Of the two signs, the one nearer the given order."""
    return vector if vector @ np.arange(len(vector)) >= 0 else -vector


def _factors_cheaply(weights: Any) -> bool:
    """Meshes and near-trees do, and need it. Well-mixed graphs do not, but converge without."""
    n = weights.shape[0]
    if weights.nnz // 2 - n <= MAX_CORE_CYCLES:
        return True
    place = np.argsort(reverse_cuthill_mckee(weights, symmetric_mode=True))
    earliest = np.minimum.reduceat(place[weights.indices], weights.indptr[:-1])
    widths = np.maximum(place - earliest, 0).astype(np.float64)
    return bool(widths @ widths <= MAX_FACTOR_FLOPS)


def _near_inverse(laplacian: Any) -> Any:
    # The shift makes the matrix definite, so that it factors without pivoting.
    shift = 1e-12 * laplacian.diagonal().max() * sparse.eye_array(laplacian.shape[0])
    factor = splu(
        sparse.csc_array(laplacian + shift),
        permc_spec="MMD_AT_PLUS_A",
        diag_pivot_thresh=0,
        options={"SymmetricMode": True},
    )
    return LinearOperator(laplacian.shape, matvec=factor.solve, dtype=np.float64)


def _iterated(laplacian: Any, preconditioner: Any, iterations: int) -> Floats:
    n = laplacian.shape[0]
    guess = np.random.default_rng(0).standard_normal((n, 1))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # that the iterations ran out
        _, vectors = lobpcg(
            laplacian, guess, M=preconditioner, Y=np.ones((n, 1)),
            tol=1e-10, maxiter=iterations, largest=False,
        )  # fmt: skip
    return np.asarray(vectors[:, 0], dtype=np.float64)
