"""Quick looks at the data, which say what is worth trying. No bound rests on them."""

import numpy as np

from ...models.arrays import dense
from ..ordering.problem import OrderingProblem
from .cuts.graph import arc_count

# In a denser graph, flows are slow and bound little.
_LARGEST_MEAN_DEGREE, _LARGEST_DENSITY = 40, 0.15
_SAMPLE = 100  # its eigenvalues take a millisecond


def is_a_sparse_cut(problem: OrderingProblem) -> bool:
    arcs, n = arc_count(problem), problem.n
    return arcs is not None and 0 < arcs <= n * min(_LARGEST_MEAN_DEGREE, _LARGEST_DENSITY * n)


def is_nearly_convex(problem: OrderingProblem) -> bool:
    """Whether the least eigenvalue is within one standard deviation of their mean, on a sample.

    For a random matrix it is two away. Distances and covariances have a few large eigenvalues,
    and the rest lie close together.
    """
    m = min(problem.n, _SAMPLE)
    sample = np.arange(m) * problem.n // m
    Q = dense(problem.Q[sample][:, sample])
    Q = Q - Q.mean(axis=0)
    Q -= Q.mean(axis=1)[:, None]
    eigenvalues = np.linalg.eigvalsh(Q + np.trace(Q) / (m - 1) / m)
    return bool(eigenvalues.mean() - eigenvalues[0] < eigenvalues.std())
