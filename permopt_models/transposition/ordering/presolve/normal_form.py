"""Brings all rows to one form at once: on the levels, in lowest terms, and with a leading plus."""

from collections import Counter
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ....models import limits
from ....models.arrays import Floats, Ints, Number
from ....models.model import Model
from ....models.sparse_rows import Csr, along_rows, row_sizes, term_counts, terms_of, with_entries

OUTER, SURE, GIVEN = range(3)
SIGNS = np.array([-1.0, 1.0])


class NormalRows(NamedTuple):
    matrix: Csr
    sides: Floats  # by row: (-lower, upper), as the OUTER, SURE and GIVEN limits
    exact: NDArray[np.bool_]
    origin: Ints  # as in `Restrictions`
    factor: Floats

    def only(self, kept: NDArray[np.bool_]) -> "NormalRows":
        return self if kept.all() else NormalRows._make(part[kept] for part in self)

    def followed_by(self, other: "NormalRows") -> "NormalRows":
        matrix = sparse.csr_array(sparse.vstack([self.matrix, other.matrix]))
        parts: Any = zip(self[1:], other[1:], strict=True)
        return NormalRows._make([matrix, *map(np.concatenate, parts)])


def whole_rows(matrix: Csr, sides: Floats, numbers: Ints) -> NormalRows:
    """With these numbers among the model's rows."""
    origin, count = np.column_stack([2 * numbers + 1, 2 * numbers]), len(numbers)
    all_sides = sides[:, None].repeat(3, axis=1)
    return NormalRows(matrix, all_sides, np.ones(count, bool), origin, np.ones((count, 2)))


def on_levels(model: Model, ascending: Floats, unit: Number) -> NormalRows:
    rows, offset = model.rows, model.centered.offset
    matrix = with_entries(rows.matrix, rows.matrix.data * float(unit))
    moved = offset * along_rows(np.add, matrix, rows.matrix.data)[:, None] * SIGNS
    size = row_sizes(matrix) * (np.abs(ascending).max() + abs(offset) / unit)
    outer = np.column_stack([-rows.lower, rows.upper]) - moved
    normal = whole_rows(matrix, outer, np.arange(len(rows)))
    normal.exact[:] = rows.integral & (2 * size < limits.LARGEST_EXACT_INTEGER)
    given = np.column_stack([-rows.lb, rows.ub])
    rounding = 2 * (model.n + 4) * limits.EPSILON * size[:, None]
    sure = given + rows.allowance[:, None] - moved - rounding
    normal.sides[~normal.exact] = np.stack([outer + rounding, sure, given], axis=1)[~normal.exact]
    return normal


def without_common_entries(rows: NormalRows, ascending: Floats) -> tuple[NormalRows, Ints]:
    """All orderings have one total, so an exact row's most common coefficient can be taken off all
    of them. Also returns a position that had it, or n where that is none."""
    n, reach, total_size = len(ascending), np.abs(ascending).max(), np.abs(ascending).sum()
    common, pivots = np.zeros(len(rows.exact)), np.full(len(rows.exact), n)
    for row in np.flatnonzero(rows.exact & (2 * term_counts(rows.matrix) > n)).tolist():
        columns, g = terms_of(rows.matrix, row)
        [(entry, repeats)], zeros = Counter(g.tolist()).most_common(1), n - len(g)
        size = (np.abs(g - entry).sum() + zeros * abs(entry)) * reach + abs(entry) * total_size
        if repeats > zeros and 2 * size < limits.LARGEST_EXACT_INTEGER:
            common[row], pivots[row] = entry, columns[(g == entry).argmax()]
    if not common.any():
        return rows, pivots
    shifted, start = common[common != 0], n * np.cumsum([0, *(common != 0)])
    taken_off = shifted.repeat(n), np.tile(np.arange(n), len(shifted)), start
    matrix = rows.matrix - sparse.csr_array(taken_off, shape=rows.matrix.shape)
    sides = rows.sides - common[:, None, None] * ascending.sum() * SIGNS
    return rows._replace(matrix=matrix, sides=sides), pivots


def in_lowest_terms(rows: NormalRows) -> NormalRows:
    """An exact row loses its common factor, which its limits are rounded to. Any other is divided
    by a power of two."""
    matrix, exact, counts = rows.matrix, rows.exact, term_counts(rows.matrix)
    sizes = np.abs(matrix.data)
    factors = along_rows(np.gcd, matrix, np.where(exact.repeat(counts), sizes, 1).astype(np.int64))
    powers = np.ldexp(1.0, np.frexp(along_rows(np.maximum, matrix, sizes))[1])
    divisor = np.where(exact, np.maximum(factors, 1), powers)
    is_rounded, by_side = exact[:, None, None] & np.isfinite(rows.sides), divisor[:, None, None]
    with np.errstate(over="ignore"):
        sides = np.floor_divide(rows.sides, by_side, out=rows.sides / by_side, where=is_rounded)
    is_turned, origin = np.zeros(len(exact), bool), rows.origin.copy()
    is_turned[counts > 0] = matrix.data[matrix.indptr[:-1][counts > 0]] < 0
    sides[is_turned], origin[is_turned] = sides[is_turned, :, ::-1], origin[is_turned, ::-1]
    terms = matrix.data / np.where(is_turned, -divisor, divisor).repeat(counts)
    factor = rows.factor / divisor[:, None]
    return NormalRows(with_entries(matrix, terms), sides, exact, origin, factor)


def merged(rows: NormalRows) -> NormalRows:
    """Rows with the same terms become one, as an equality given by two inequalities does."""
    matrix, seen = rows.matrix, dict[tuple[bytes, bytes, bool], int]()
    ends = zip(
        matrix.indptr.tolist(), matrix.indptr[1:].tolist(), rows.exact.tolist(), strict=False
    )
    keys = (
        (matrix.indices[a:b].tobytes(), matrix.data[a:b].tobytes(), is_exact)
        for a, b, is_exact in ends
    )
    first = np.array([seen.setdefault(key, row) for row, key in enumerate(keys)], np.int64)
    if len(seen) == len(first):
        return rows
    is_kept = first == np.arange(len(first))
    sides, origin, factor = rows.sides.copy(), rows.origin.copy(), rows.factor.copy()
    np.minimum.at(sides, first, rows.sides)
    for side in range(2):
        order = np.lexsort((rows.sides[:, OUTER, side], first))
        tightest = order[np.diff(first[order], prepend=-1) > 0]
        origin[is_kept, side], factor[is_kept, side] = (
            origin[tightest, side],
            factor[tightest, side],
        )
    return NormalRows(matrix, sides, rows.exact, origin, factor).only(is_kept)
