"""Splits x'Qx + c'x + constant into an exact constant and a small part that varies.

All orderings share their sum and their sum of squares. So an offset common to the values, to c,
to Q's diagonal or to the rest of Q can be moved out, and then cannot drown what varies.
"""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from scipy import sparse

from ..arrays import Array, Floats, Matrix, Number, absolute, dense, is_integral
from ..limits import LARGEST_EXACT_INTEGER
from ..precision.exact_numbers import row_sums

_ROWS_PER_BLOCK = 256  # bounds the memory of what is computed on the way


@dataclass(frozen=True)
class Centered:
    """The objective is `constant + d'Qd + c'd` for `d = x - offset`, with Q symmetric."""

    Q: Matrix
    c: Floats
    offset: float
    constant: Fraction
    magnitude: float  # no sum of terms of d'Qd + c'd is larger than this
    term_size: float  # nor is the sum of their sizes at any one ordering
    # For integer data: c without rounding, or None if Q had to be rounded.
    whole_c: tuple[int, ...] | None

    def varying_part(self, x: Array) -> Any:
        """For one ordering, or for each row of an array of them."""
        d = x - self.offset
        return np.sum(((self.Q @ d.T).T + self.c) * d, axis=-1)


def center(values: Array, Q: Matrix, c: Array, constant: Number) -> Centered:
    n = len(values)
    offset = _middle(values)
    shift = Fraction(offset)
    d = [Fraction(value) - shift for value in values.tolist()]
    total, squares = sum(d), sum(value * value for value in d)

    matrix = Q.astype(np.float64, copy=False)
    crossed = [a + b for a, b in zip(row_sums(matrix), row_sums(matrix.T), strict=True)]
    own = [Fraction(entry) for entry in c.tolist()]
    linear = [entry + shift * sums for entry, sums in zip(own, crossed, strict=True)]
    common = sorted(linear)[(n - 1) // 2]
    del matrix
    symmetric, on_diagonal, off_diagonal, is_exact = _without_common_entries(Q)

    moved = Fraction(constant) + shift * sum(own) + shift * shift * sum(crossed) / 2
    moved += common * total + Fraction(on_diagonal) * squares
    moved += Fraction(off_diagonal) * (total * total - squares)
    varying = np.array([float(entry - common) for entry in linear])
    sizes, weights = np.sort(np.abs(values - offset)), np.sort(absolute(symmetric).sum(axis=1))
    magnitude = weights.sum() * sizes[-1] ** 2 + np.abs(varying).sum() * sizes[-1]
    term_size = weights @ sizes**2 + np.sort(np.abs(varying)) @ sizes
    whole = is_exact and is_integral(values, Q, c)
    whole_c = tuple(int(entry - common) for entry in linear) if whole else None
    return Centered(symmetric, varying, offset, moved, float(magnitude), float(term_size), whole_c)


def _middle(array: Array) -> float:
    """A median that is one of the entries, so that integers stay integers."""
    return float(np.sort(array)[(len(array) - 1) // 2]) if len(array) else 0.0


def _without_common_entries(Q: Matrix) -> tuple[Matrix, float, float, bool]:
    """The symmetric part less its typical diagonal and off-diagonal entry; those two; and for
    integers, whether that part is exact. It does not depend on how Q is stored."""
    n = Q.shape[0]
    on_diagonal = _middle(Q.diagonal())
    diagonal = Q.diagonal() - Q.dtype.type(on_diagonal)
    if not isinstance(Q, np.ndarray) and not 0 < n * (n - 1) <= 2 * Q.nnz:
        beside: Any = sparse.triu(Q, 1) + sparse.tril(Q, -1)
        both = sparse.csr_array(beside + beside.T + sparse.diags_array(2 * diagonal, dtype=Q.dtype))
        return both.astype(np.float64) * 0.5, on_diagonal, 0.0, _fits_a_float(both.data)

    array, symmetric, is_exact = dense(Q), np.empty((n, n)), _fits_a_float(diagonal)
    blocks = [slice(first, first + _ROWS_PER_BLOCK) for first in range(0, n, _ROWS_PER_BLOCK)]
    # Zeros are worth keeping, as they let the solver treat the matrix as sparse.
    zeros = sum(np.count_nonzero(array[rows] == -array[:, rows].T) for rows in blocks)
    twice_common = array.dtype.type(0)
    if zeros == np.count_nonzero(array.diagonal() == 0):
        twice_common = array.dtype.type(_middle(array.diagonal(1) + array.diagonal(-1)))
    for rows in blocks:
        doubled = _sum_less(array[rows], array[:, rows].T, twice_common)
        is_exact = is_exact and _fits_a_float(doubled)
        np.multiply(doubled, 0.5, out=symmetric[rows])
    np.fill_diagonal(symmetric, diagonal)
    return symmetric, on_diagonal, float(twice_common) / 2, is_exact


def _sum_less(a: Array, b: Array, common: Any) -> Array:
    """a + b - common, without the rounding of a + b, which could be all that is left."""
    total: Array = a + b
    if not common or total.dtype.kind == "i":
        return total - common if common else total
    from_b = total - a
    lost = (a - (total - from_b)) + (b - from_b)  # Knuth's two-sum, which is symmetric
    return np.asarray(total - common + lost)


def _fits_a_float(array: Array) -> bool:
    if array.dtype.kind != "i":
        return False
    small = max(array.max(initial=0), -array.min(initial=0)) <= LARGEST_EXACT_INTEGER
    return bool(small or np.array_equal(array.astype(np.float64).astype(np.int64), array))
