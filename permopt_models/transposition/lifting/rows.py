"""Linear rows over binaries, sorted by how the semidefinite bound uses them."""

import numpy as np
from scipy import sparse

from ...models.arrays import Floats, Ints, Matrix
from ...models.limits import EPSILON
from ..engine import FREE
from ..kernels.jit import kernel
from ..numerics.semidefinite.face import NARROW
from ..numerics.semidefinite.program import NO_ROWS, SparseRows
from .exclusions import exclusions_of
from .knapsacks import knapsacks_of, limit_counts
from .propagation import propagate

# Of equations times binaries squared, so that their elimination fits a slice. The rest are sides.
MOST_ELIMINATED = 400_000_000
# A shorter row's products follow from the triangles, or nearly. Each slack is one more vector.
FEWEST_TERMS_FOR_PRODUCTS, BINARIES_PER_SLACK = 4, 8


class BinaryRows:
    def __init__(
        self, matrix: Matrix, lower: Floats, upper: Floats, total: int | None, plain: bool = False
    ) -> None:
        """Limits are outer ones. `total` is the sum of all binaries, if the last rows fix it.

        With `plain`, the last row is the only equation, and the others are only sides.
        """
        G = sparse.csr_array(matrix)
        (given, n), self.given = G.shape, _widened(G, lower, upper)
        self._knapsacks = knapsacks_of(NO_ROWS if plain else self.given, n, total)
        self.tight, implied = exclusions_of(NO_ROWS if plain else self.given, n)
        relaxed = self.given if total is None else _centered(G, self.given, total)
        self._relaxed, self._factor = _scaled(_with_counts(relaxed, self._knapsacks))
        is_narrow = self._relaxed.high - self._relaxed.low < NARROW / 4
        most = 1 if plain else max(1, MOST_ELIMINATED // n**2)
        self._equations = np.flatnonzero(is_narrow)[::-1][:most].copy()
        is_side = np.ones(len(is_narrow), bool)
        is_side[implied] = is_side[self._equations] = False
        self._sides, self._first_count = np.flatnonzero(is_side), given
        is_long = np.diff(self._relaxed.start) >= FEWEST_TERMS_FOR_PRODUCTS
        self._may_have_slack = is_side & is_long & (not plain)

    def __len__(self) -> int:
        return len(self._factor)

    def propagate(self, fixed: Ints) -> bool:
        """Fixes the binaries that a row forces. Returns False if one cannot be met."""
        return propagate(self.given, fixed)

    def at(self, fixed: Ints, index: Ints, prices: Floats | None) -> tuple[SparseRows, SparseRows]:
        """Equations and sides, on the free binaries' signs. The dearest sides become equations with
        a slack, which gives them their products."""
        equations, sides = self._equations, self._sides
        if prices is not None and len(sides):
            binding = np.flatnonzero(self._may_have_slack & (prices != 0))
            most = 1 + np.count_nonzero(fixed == FREE) // BINARIES_PER_SLACK
            if 0 < len(binding) <= most:
                equations, sides = np.append(equations, binding), np.setdiff1d(sides, binding, True)
        rows = self._relaxed
        if len(self._knapsacks.high):
            rows = rows._replace(high=rows.high.copy())
            limit_counts(self._knapsacks, fixed, rows.high[self._first_count :])
        return _in_signs(rows, equations, fixed, index), _in_signs(rows, sides, fixed, index)

    def given_prices(self, prices: Floats) -> Floats:
        """From those of a relaxation."""
        return (prices * self._factor)[: self._first_count]


def _in_signs(rows: SparseRows, which: Ints, fixed: Ints, index: Ints) -> SparseRows:
    if len(which) == 0:
        return NO_ROWS
    out = SparseRows.with_room(len(which), len(rows.entry))
    return out.first(_restrict(rows, which, fixed, index, out))


def _with_counts(rows: SparseRows, knapsacks: SparseRows) -> SparseRows:
    """Their entries are ones, so they are never scaled, and their sums are exact."""
    if len(knapsacks.high) == 0:
        return rows
    terms, ones = np.diff(knapsacks.start), np.ones(len(knapsacks.entry))
    more = rows.start[-1] + knapsacks.start[1:], knapsacks.column, ones, 0 * terms, terms
    joined = [np.append(own, added) for own, added in zip(rows, more, strict=False)]
    return SparseRows._make([*joined, np.arange(len(rows.low) + len(terms))])


def _sums(start: Ints, values: Floats) -> Floats:
    count = len(start) - 1
    return np.bincount(np.arange(count).repeat(np.diff(start)), values, count).astype(np.float64)


def _widened(G: sparse.csr_array, lower: Floats, upper: Floats) -> SparseRows:
    """So that no sum over a row can round a feasible point away."""
    start, entry = G.indptr.astype(np.int64), G.data.astype(np.float64)
    sizes = _sums(start, np.abs(entry))
    rounding = 8 * (np.diff(start) + 2) * EPSILON * sizes
    low, high = np.maximum(lower, -sizes) - rounding, np.minimum(upper, sizes) + rounding
    return SparseRows(start, G.indices.astype(np.int64), entry, low, high, np.arange(len(sizes)))


def _centered(G: sparse.csr_array, rows: SparseRows, total: int) -> SparseRows:
    """Takes the mean off dense rows, since the part along the total only hampers the ascent."""
    n, sums = G.shape[1], _sums(rows.start, rows.entry)
    varies = _sums(rows.start, rows.entry**2) > (1 + NARROW) * sums**2 / n
    mean = np.where(varies & (np.diff(rows.start) > n / 2), sums / n, 0.0)
    if not mean.any():
        return rows
    rounding = 8 * (n + 2) * EPSILON * _sums(rows.start, np.abs(rows.entry)) * (mean != 0)
    moved = G - sparse.csr_array(mean[:, None]) @ sparse.csr_array(np.ones((1, n)))
    return _widened(moved, rows.low - mean * total - rounding, rows.high - mean * total + rounding)


def _scaled(rows: SparseRows) -> tuple[SparseRows, Floats]:
    """By powers of two, to a largest entry of about 1."""
    terms, largest = np.diff(rows.start), np.zeros(len(rows.low))
    np.maximum.at(largest, rows.name.repeat(terms), np.abs(rows.entry))
    factor = np.ldexp(2.0, -np.frexp(largest)[1].clip(-500, 500))
    entry, low, high = rows.entry * factor.repeat(terms), rows.low * factor, rows.high * factor
    return rows._replace(entry=entry, low=low, high=high), factor


@kernel
def _restrict(rows: SparseRows, which: Ints, fixed: Ints, index: Ints, out: SparseRows) -> int:
    """Puts (1 + z) / 2 for each free binary. Returns how many rows can still be broken."""
    count = 0
    for r in which:
        end, shift, reach = out.start[count], 0.0, 0.0
        for at in range(rows.start[r], rows.start[r + 1]):
            binary, entry = rows.column[at], rows.entry[at]
            if fixed[binary] == FREE:
                out.column[end], out.entry[end] = index[binary], entry
                end, shift, reach = end + 1, shift + entry, reach + abs(entry)
            else:
                shift += 2 * fixed[binary] * entry
        low, high = 2 * rows.low[r] - shift, 2 * rows.high[r] - shift
        if reach > NARROW and (low > -reach or high < reach):
            reach *= 1 + len(fixed) * EPSILON
            out.low[count], out.high[count] = max(low, -reach), min(high, reach)
            out.name[count], out.start[count + 1] = r, end
            count += 1
    return count
