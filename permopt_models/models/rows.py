"""A model's linear constraints. `row_tolerance` says when one holds."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..errors import InputError
from . import limits
from .arrays import Array, Floats, Ints, is_sparse, real_array, real_sparse
from .row_tolerance import TERM_ROUNDING, holds_within, is_whole, whole_limits
from .sparse_rows import Csr, along_rows, no_rows, row_of_terms, spans, terms_of, with_entries

LARGEST_HANDED_BACK_DENSE = 2**22  # entries; 32 MB


class Constraint(NamedTuple):
    """The fields of SciPy's `LinearConstraint`, without its slow import."""

    A: Any
    lb: Any = -np.inf
    ub: Any = np.inf


class Extent(NamedTuple):
    """Per row, over all points."""

    spread: Floats  # how far its activity varies
    size: Floats  # the largest sum of its terms' sizes
    finest: Floats  # the size of its smallest term, or of a step in that term


@dataclass(frozen=True, eq=False)
class Rows:
    """`lb <= G z <= ub` as given, with G stored by its terms as `matrix`.

    A row of integers holds exactly when `lower <= G z <= upper`. Any other row may be missed by its
    `allowance`, plus `TERM_ROUNDING` of the summed sizes of its terms at z. There `lower` and
    `upper` are only outer limits: every point that holds is within them, however G z is summed.
    """

    matrix: Csr
    lb: Floats
    ub: Floats
    lower: Floats
    upper: Floats
    integral: NDArray[np.bool_]
    allowance: Floats

    def __len__(self) -> int:
        return len(self.lb)

    @property
    def entries(self) -> int:
        """Of G, zeros included."""
        return len(self) * int(self.matrix.shape[1])

    @cached_property
    def G(self) -> Floats:
        """As an array, for what serves small models only."""
        limits.require_at_most("constraints (as an array)", self.entries, limits.MAX_ROW_ENTRIES)
        G: Floats = self.matrix.toarray()
        G.flags.writeable = False
        return G

    def hold(self, z: Array) -> bool:
        if not len(self):
            return True
        activity = self.matrix @ z
        if not self._are_within_limits(activity):
            return False
        for row in self._doubtful(activity, lambda: self._sizes @ np.abs(z), len(z)):
            columns, g = terms_of(self.matrix, row)
            if not self._holds_exactly(row, g, z[columns]):
                return False
        return True

    def hold_with_ones(self, columns: Ints) -> bool:
        """Where z is 1 in these columns, and 0 in all others."""
        if not len(self):
            return True
        sorted_columns, rows, coefficients = self._by_column
        first, end = (np.searchsorted(sorted_columns, columns, side) for side in ("left", "right"))
        used = spans(first, end)
        rows, g = rows[used], coefficients[used]
        activity = np.bincount(rows, g, len(self))
        return self._are_within_limits(activity) and all(
            self._holds_exactly(row, own := g[rows == row], np.ones(len(own), np.int64))
            for row in self._doubtful(
                activity, lambda: np.bincount(rows, np.abs(g), len(self)), len(columns)
            )
        )

    def holding(self, row: int, coefficient: float, values: Array) -> NDArray[np.bool_]:
        """For a row of one term: the values at which it holds."""
        terms = coefficient * values
        holds: NDArray[np.bool_] = (self.lower[row] <= terms) & (terms <= self.upper[row])
        if not self.integral[row]:
            for k in np.flatnonzero(holds & ((terms <= self.lb[row]) | (terms >= self.ub[row]))):
                holds[k] = self._holds_exactly(row, np.array([coefficient]), values[k : k + 1])
        return holds

    def as_constraints(self) -> list[Constraint]:
        if not len(self):
            return []
        is_small = self.entries <= LARGEST_HANDED_BACK_DENSE
        return [Constraint(self.G if is_small else self.matrix, self.lb, self.ub)]

    def emptied(self) -> "Rows":
        """No rows, over the same columns."""
        parts = (getattr(self, field.name)[:0] for field in fields(self)[1:])
        return Rows(no_rows(self.matrix.shape[1]), *parts)

    def digest_parts(self) -> list[Array]:
        """Stored digests are of G as an array, for all that releases 0.1.0 and 0.2.0 accepted."""
        matrix = self.matrix
        if self.entries <= limits.MAX_ROW_ENTRIES:
            return [matrix.toarray(), self.lb, self.ub]
        return [matrix.indptr, matrix.indices, matrix.data, self.lb, self.ub]

    def __getstate__(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "matrix" not in state:  # releases 0.1.0 and 0.2.0 stored the array
            state["matrix"] = sparse.csr_array(state.pop("G"))
        self.__dict__.update(state)

    @cached_property
    def _sizes(self) -> Csr:
        return with_entries(self.matrix, np.abs(self.matrix.data))

    @cached_property
    def _by_column(self) -> tuple[Ints, Ints, Floats]:
        """Each term's column, row and coefficient. CSC would take an entry for every column."""
        matrix, order = self.matrix, np.argsort(self.matrix.indices, kind="stable")
        columns = matrix.indices[order].astype(np.int64)
        return columns, row_of_terms(matrix)[order], matrix.data[order]

    def _are_within_limits(self, activity: Array) -> bool:
        return bool(np.all((self.lower <= activity) & (activity <= self.upper)))

    def _doubtful(self, activity: Array, sizes: Callable[[], Array], terms: int) -> list[int]:
        """The rows of floats that are too near a limit for a rounded sum to tell."""
        if self.integral.all():
            return []
        error = (terms + 2) * limits.EPSILON * sizes()
        clear = np.maximum(self.lb - activity, activity - self.ub) + error <= self.allowance
        return list(np.flatnonzero(~(clear | self.integral)).tolist())

    def _holds_exactly(self, row: Any, g: Floats, z: Array) -> bool:
        return holds_within(self.allowance[row], g, z, self.lb[row], self.ub[row])


def build_rows(
    constraints: list[tuple[str, Any]],
    shape: tuple[int, int],
    integer_variables: bool,
    extent_of: Callable[[Csr], Extent],
) -> Rows:
    """`shape` is the number of terms in a row at one point, and the number of columns."""
    G, lb, ub = _stacked(constraints, shape[1])
    spread, size, finest = extent_of(G) if len(lb) else (lb, lb, lb)
    integral = along_rows(np.logical_and, G, is_whole(G.data), True) & integer_variables
    if np.any(size[integral] >= limits.LARGEST_EXACT_INTEGER):
        raise InputError("constraints: a row of integers sums past the precision limit of 2^53")
    allowance = np.where(integral, 0.0, limits.RELATIVE_TOLERANCE * np.minimum(spread, finest))
    widest = allowance + (TERM_ROUNDING + (shape[0] + 2) * limits.EPSILON) * size
    least, most = whole_limits(lb, ub)
    lower, upper = np.where(integral, least, lb - widest), np.where(integral, most, ub + widest)
    for array in (lb, ub, lower, upper, integral, allowance):
        array.flags.writeable = False
    return Rows(G, lb, ub, lower, upper, integral, allowance)


def least_sizes(matrix: Csr) -> Floats:
    """Of each row's terms; infinite if it has none."""
    return along_rows(np.minimum, matrix, np.abs(matrix.data), np.inf)


def _stacked(constraints: list[tuple[str, Any]], width: int) -> tuple[Csr, Floats, Floats]:
    if not constraints:
        return no_rows(width), np.zeros(0), np.zeros(0)
    blocks, entries = [], 0
    for name, constraint in constraints:
        if not all(hasattr(constraint, field) for field in Constraint._fields):
            raise InputError(f"{name}: expected a scipy.optimize.LinearConstraint, or Moves")
        A = constraint.A
        if is_sparse(A):  # an empty row takes room too
            entries += max(A.nnz, A.shape[0] if A.ndim > 1 else 1)
        else:
            entries += int(np.prod(getattr(A, "shape", width), dtype=object))
        limits.require_at_most("constraints (entries)", entries, limits.MAX_ROW_ENTRIES)
        blocks.append(_block(name, constraint, width))
    counts, columns, terms, lb, ub = (np.concatenate(part) for part in zip(*blocks, strict=True))
    start = np.concatenate([[0], np.cumsum(counts)])
    return sparse.csr_array((terms, columns, start), shape=(len(lb), width)), lb, ub


def _block(name: str, constraint: Any, width: int) -> tuple[Array, ...]:
    """The rows' numbers of terms, the terms' columns and coefficients, and the limits."""
    A: Any = constraint.A if is_sparse(constraint.A) else real_array(name, constraint.A)
    shape = (1,) * (2 - A.ndim) + A.shape
    if len(shape) != 2 or shape[1] != width:
        raise InputError(f"{name}: expected rows of {width} coefficients, got shape {shape}")
    if isinstance(A, np.ndarray):
        is_term = A.reshape(shape) != 0
        counts, columns, terms = is_term.sum(axis=1), is_term.nonzero()[1], A[A != 0]
    else:
        matrix = real_sparse(name, A.reshape(shape))
        counts, columns, terms = np.diff(matrix.indptr), matrix.indices, matrix.data
    lb = _side(f"{name}.lb", constraint.lb, shape[0])
    ub = _side(f"{name}.ub", constraint.ub, shape[0])
    for row in np.flatnonzero((lb > ub) | (lb == np.inf) | (ub == -np.inf)):
        raise InputError(f"{name}: row {row} has lb {lb[row]:g} and ub {ub[row]:g}; need lb <= ub")
    return counts, columns, terms.astype(np.float64), lb, ub


def _side(name: str, side: Any, count: int) -> Array:
    try:
        limit = np.broadcast_to(np.asarray(side, dtype=np.float64), (count,))
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name}: expected one number, or {count}") from None
    if np.isnan(limit).any():
        raise InputError(f"{name}: holds NaN")
    return limit
