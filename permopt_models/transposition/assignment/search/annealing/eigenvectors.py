"""The leading eigenvectors of a random walk on a graph, which change least along its links."""

from typing import Any

import numpy as np
from scipy import sparse

from .....models.arrays import Floats
from ....search.context import Turns

DEGREE = 32  # of the polynomial that is applied between two orthogonalizations
# It is small on all but the top of the spectrum, where it rises steeply.
STRETCH = 8 / DEGREE**2


class Eigenvectors:
    """Subspace iteration, a step at a time, so that it can pause. Every node needs a link."""

    def __init__(self, graph: "sparse.csr_array[Any]", count: int, rng: np.random.Generator):
        self._graph, self._degree = graph, graph.sum(axis=1)[:, None]
        self.vectors = rng.normal(size=(graph.shape[0], count))
        self.step_effort = 1e-5 + 7e-10 * count * (graph.nnz + 4 * graph.shape[0])

    def averaged(self, vectors: Floats) -> Floats:
        """Over each node's links."""
        return np.asarray(self._graph @ vectors / self._degree)

    def projected(self, vectors: Floats) -> Floats:
        return np.asarray(self.vectors @ (self.vectors.T @ (self._degree * vectors)))

    def refine(self) -> Turns:
        """Applies a Chebyshev polynomial, and sorts what results by eigenvalue."""

        def stretched(vectors: Floats) -> Floats:
            return (1 + STRETCH) * self.averaged(vectors) + STRETCH * vectors

        earlier, vectors, root = self.vectors, stretched(self.vectors), np.sqrt(self._degree)
        for _ in range(DEGREE):
            earlier, vectors = vectors, 2 * stretched(vectors) - earlier
            yield self.step_effort
        basis = np.linalg.qr(np.hstack([root, root * vectors]))[0][:, 1:] / root
        self.vectors = basis @ np.linalg.eigh(basis.T @ (self._graph @ basis))[1][:, ::-1]
