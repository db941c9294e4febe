"""Products and Cholesky factors inside kernels, for matrices of up to a few hundred rows.

LAPACK is no faster at this size, and SciPy's wrappers would hold the GIL. Both dimensions of each
matrix must be `padded`.
"""

import math

from ...models.arrays import Floats
from ..kernels.jit import subroutine
from ..kernels.lanes import WIDTH, load, spread, store

ROWS = 4  # at a time: enough running sums to hide the latency of adding


@subroutine
def add_product(C: Floats, sign: float, A: Floats, B: Floats, depth: int, row: int, first: int,
                last: int) -> None:  # fmt: skip
    """C += sign * A'B over the first `depth` rows of A and B: in the `ROWS` rows of C from `row`
    on, and its columns from `first`, a multiple of WIDTH, to `last`."""
    factor = spread(sign, C)
    for j in range(first, last, WIDTH):
        one = two = three = four = spread(0.0, C)
        for k in range(depth):
            right = load(B, (k, j))
            one = one + spread(A[k, row], C) * right
            two = two + spread(A[k, row + 1], C) * right
            three = three + spread(A[k, row + 2], C) * right
            four = four + spread(A[k, row + 3], C) * right
        store(C, (row, j), load(C, (row, j)) + factor * one)
        store(C, (row + 1, j), load(C, (row + 1, j)) + factor * two)
        store(C, (row + 2, j), load(C, (row + 2, j)) + factor * three)
        store(C, (row + 3, j), load(C, (row + 3, j)) + factor * four)


@subroutine
def set_product(C: Floats, A: Floats, B: Floats, depth: int, size: int) -> None:
    """The leading square of C, of this size, becomes A'B."""
    for row in range(0, size, ROWS):
        for i in range(row, row + ROWS):
            for j in range(0, size, WIDTH):
                store(C, (i, j), spread(0.0, C))
        add_product(C, 1.0, A, B, depth, row, 0, size)


@subroutine
def factorize(A: Floats, size: int, columns: int) -> bool:
    """Overwrites the upper triangle of the leading square with U, where U'U is that square.
    Each further column b becomes the solution of U'x = b. Returns whether all pivots were
    positive."""
    for row in range(0, size, ROWS):
        first = row - row % WIDTH
        add_product(A, -1.0, A, A, row, row, first, columns)
        for i in range(row, min(row + ROWS, size)):
            for above in range(row, i):
                factor = spread(A[above, i], A)
                for j in range(first, columns, WIDTH):
                    store(A, (i, j), load(A, (i, j)) - factor * load(A, (above, j)))
            if not 0 < A[i, i] < math.inf:
                return False
            factor = spread(1 / math.sqrt(A[i, i]), A)
            for j in range(first, columns, WIDTH):
                store(A, (i, j), factor * load(A, (i, j)))
            for j in range(first, i):
                A[i, j] = 0.0
    return True


@subroutine
def substitute_back(U: Floats, size: int, column: int, x: Floats) -> None:
    """Solves Ux = b, where b is this column of what `factorize` left."""
    for i in range(size - 1, -1, -1):
        total, row, later = U[i, column], U[i, i + 1 : size], x[i + 1 : size]
        for j in range(len(row)):
            total -= row[j] * later[j]
        x[i] = total / U[i, i]
