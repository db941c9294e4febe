"""The symmetries of an ordering problem, as those of a coloured graph."""

import numpy as np
from scipy import sparse

from ...models.arrays import Array, Ints, Matrix
from ..numerics.automorphisms import DEFAULT_WORK, automorphisms
from .problem import OrderingProblem

_LARGEST_DENSE_GRAPH = 300  # up to here, dense products are quicker than sparse ones


def position_symmetries(problem: OrderingProblem, limit: int, work: float = DEFAULT_WORK) -> Ints:
    """Permutations p for which `labels[p]` always has the value and feasibility of `labels`.

    Rows of the problem may change places. The result is as for `automorphisms`.
    """
    rows, n = problem.rows, problem.n
    own = [problem.c, rows.first_label, rows.last_label, _pair_colours(problem)]
    colours = np.column_stack([np.zeros(n), *own])
    if problem.every_point:
        return np.arange(n)[None]
    if len(rows.lower) == 0:
        return automorphisms(problem.Q, colours, limit, work)
    if rows.entries > work:
        return np.arange(n)[None]
    # Each side of a row is a further vertex, joined to the positions by its coefficients.
    limits = np.concatenate([rows.upper, -rows.lower])
    sides = np.vstack([rows.G, -rows.G])[np.isfinite(limits)]
    side_colours = np.ones((len(sides), colours.shape[1]))
    side_colours[:, 1] = limits[np.isfinite(limits)]
    side_colours[:, 2] = np.concatenate([rows.given[:, 1], -rows.given[:, 0]])[np.isfinite(limits)]
    side_colours[:, 3] = np.tile(rows.exact, 2)[np.isfinite(limits)]
    graph = _bordered(problem.Q, sides)
    return automorphisms(graph, np.vstack([colours, side_colours]), limit, work, first=n)


def _pair_colours(problem: OrderingProblem) -> Ints:
    """Equal for positions that have the same holes, and the same entries in each row on pairs."""
    rows, n = problem.rows, problem.n
    if not rows.are_on_pairs:
        return np.zeros(n, np.int64)
    entries = np.column_stack([rows.pairs.row, rows.pairs.label, rows.pairs.coefficient])
    holes, seen = rows.holes if len(rows.holes) else np.zeros((n, 0)), dict[bytes, int]()
    keys = (holes[i].tobytes() + entries[rows.pairs.position == i].tobytes() for i in range(n))
    return np.array([seen.setdefault(key, len(seen)) for key in keys])


def _bordered(Q: Matrix, sides: Array) -> Matrix:
    size = sum(sides.shape)
    if size > _LARGEST_DENSE_GRAPH:
        graph = sparse.csr_array(sparse.vstack([sparse.csr_array(Q), sparse.csr_array(sides)]))
        return sparse.csr_array((graph.data, graph.indices, graph.indptr), shape=(size, size))
    square = Q if isinstance(Q, np.ndarray) else Q.toarray()
    return np.hstack([np.vstack([square, sides]), np.zeros((size, len(sides)))])
