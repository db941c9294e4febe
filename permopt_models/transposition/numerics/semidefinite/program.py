"""What a form hands to the semidefinite bound at a node."""

from typing import NamedTuple

import numpy as np

from ....models.arrays import Floats, Ints
from .cuts import NO_CUTS, Cuts


class SparseRows(NamedTuple):
    """Row r has the entries from `start[r]` to `start[r + 1]`, and sums to between its limits."""

    start: Ints
    column: Ints
    entry: Floats
    low: Floats
    high: Floats
    name: Ints  # the same at every node

    @staticmethod
    def with_room(rows: int, entries: int) -> "SparseRows":
        start, column = np.zeros(rows + 1, np.int64), np.empty(entries, np.int64)
        low, high = np.empty((2, rows))
        return SparseRows(start, column, np.empty(entries), low, high, np.empty(rows, np.int64))

    def first(self, count: int) -> "SparseRows":
        start, column, entry, low, high, name = self
        return SparseRows(
            start[: count + 1], column, entry, low[:count], high[:count], name[:count]
        )


NO_ROWS = SparseRows.with_room(0, 0)


class VectorProgram(NamedTuple):
    """Minimize `offset + sum of W[i, j] v[i].v[j] / 2` over unit vectors; the last is the *anchor*.

    As a rule a point is given by signs: each vector is the anchor or its opposite. With a `floor`,
    each is a corner of a regular simplex, and two corners have that inner product.
    """

    W: Floats  # symmetric; the relaxation overwrites it
    offset: float
    # Their vectors sum to a multiple of the anchor. Where the limits lie apart, a *slack* vector of
    # at most unit length takes up the difference. Its cuts are the row's products with the signs.
    equations: SparseRows
    sides: SparseRows  # these limit only the sum's part along the anchor
    row_names: int  # how many there are
    # A name is the same at every node. One that was settled is some vector times a sign.
    names: Ints
    vector_of: Ints  # by name; -1 for none
    sign_of: Floats
    tight: Cuts = NO_CUTS  # by name: those that every point meets with equality
    floor: float | None = None
    corners: int = 1  # so many of the last vectors are known to be different corners
