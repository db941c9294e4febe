"""Narrows which pairs of a position and a label are possible, on a table of all of them."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ...models.arrays import Array, Floats, Ints

Allowed: TypeAlias = NDArray[np.bool_]


def within_row(allowed: Allowed, table: Array, lower: float, upper: float) -> Allowed:
    """The pairs with which a sum of one entry for each position can lie within the limits.

    The limits must cover the rounding of such a sum, unless it is exact.
    """
    if not allowed.any(axis=1).all():
        return np.zeros_like(allowed)
    least = np.where(allowed, table, np.inf).min(axis=1, keepdims=True)
    most = np.where(allowed, table, -np.inf).max(axis=1, keepdims=True)
    fits = (least.sum() + (table - least) <= upper) & (most.sum() - (most - table) >= lower)
    return np.asarray(allowed & fits)


def in_some_matching(allowed: Allowed) -> Allowed:
    """The pairs that some way of giving each row a column of its own uses (Regin's rule).

    A pair is usable if it is in one matching, or lies on a cycle that alternates with it.
    """
    from scipy.sparse import csgraph  # slow to import, and most models never get here

    square, holder = _matched(allowed)
    if holder.min() < 0:
        return np.zeros_like(allowed)
    could_displace: Any = sparse.csr_array(square[:, np.argsort(holder)])
    component = csgraph.connected_components(could_displace, connection="strong")[1]
    return np.asarray(allowed & (component[: len(allowed), None] == component[holder]))


def counting_prices(allowed: Allowed) -> Floats:
    """Prices on the columns that show what `in_some_matching` does, for a matrix of no costs.

    A column is the cheaper, the more columns' holders could move on to it by displacing others.
    Without a matching, those that the rows left over can reach so are too few for their takers.
    """
    from scipy.sparse import csgraph

    square, holder = _matched(allowed)
    moves = sparse.csr_array(square[holder] & (holder >= 0)[:, None], dtype=np.float64)
    reaches = np.isfinite(csgraph.shortest_path(moves, unweighted=True))
    if holder.min() < 0:
        return np.where(reaches[np.delete(square, holder[holder >= 0], 0).any(0)].any(0), -1.0, 0.0)
    sources = reaches.sum(axis=0)
    return np.asarray(sources.min() - sources, dtype=np.float64)


def _matched(allowed: Allowed) -> tuple[Allowed, Ints]:
    """With rows added for the spare columns; and the row that holds each column, or -1."""
    from scipy.sparse import csgraph

    rows, columns = allowed.shape
    square = np.vstack([allowed, np.ones((columns - rows, columns), dtype=bool)])
    holder = csgraph.maximum_bipartite_matching(sparse.csr_array(square), perm_type="row")
    return square, holder.astype(np.int64)
