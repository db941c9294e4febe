"""The core problem: a quadratic objective over the orderings of given numbers."""

from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from ..errors import InputError
from . import arrays, labels, limits
from .arrays import Array, Ints, Matrix, Number
from .base_model import MOST_EXACT_TERMS, SPREAD_SAMPLES, BaseModel
from .centering import center
from .pairs import checked_pairs, require_room, sort_constraints
from .precision.exact_numbers import as_integers
from .precision.swap_samples import SAMPLED_POSITIONS, ordering_swaps, sampled
from .precision.tolerance import Swaps
from .row_tolerance import least_size
from .rows import Extent, build_rows, least_sizes
from .sparse_rows import Csr, sorted_products


class Model(BaseModel):
    """Minimize or maximize `x'Qx + c'x + constant`, where x is an ordering of `values`.

    The data are copied, and the copies are read-only: build a new model to change them.

    Parameters
    ----------
    values
        The n numbers to order. They may repeat.
    Q
        An n by n matrix, dense or sparse. It need not be symmetric.
    c
        n linear coefficients.
    constant
        Added to the objective.
    constraints
        One `scipy.optimize.LinearConstraint` on x or `Moves`, or a list of them.
    sense
        "min" or "max".
    names
        A label for each position.
    forbidden
        `(position, value)` pairs that must not be used.
    """

    def __init__(
        self,
        values: ArrayLike,
        Q: Any = None,
        c: ArrayLike | None = None,
        constant: float = 0,
        constraints: Any = (),
        sense: str = "min",
        names: Any = None,
        *,
        forbidden: Iterable[tuple[int, float]] | None = None,
    ) -> None:
        self.values = _checked_values(values)
        self.n = n = len(self.values)
        Q = labels.square("Q", Q, names)
        c = labels.along("c", c, Q, names, "Q")
        self._labels = labels.item_labels(Q) or labels.labels_of(c)
        self.Q: Matrix = arrays.square_matrix("Q", sparse.csr_array((n, n)) if Q is None else Q, n)
        self.c = arrays.real_array("c", np.zeros(n) if c is None else c, (n,))
        self.constant = arrays.real_number("constant", constant)
        self.sense = arrays.checked_sense(sense)
        self.names = arrays.checked_names("names", names, n)
        self.distinct = np.unique(self.values)
        given = sort_constraints(constraints, n, self.distinct, self.checked_point)
        if given.fixed:
            raise InputError("constraints: only an AssignmentModel takes fixed pairs")
        self.rows = build_rows(
            given.linear, (n, n), arrays.is_integral(self.values), self._row_extent
        )
        self.moves, self.pair_rows = given.moves, given.pair_rows
        self.forbidden = self._checked_holes(forbidden, given.forbidden)
        self.integral = arrays.is_integral(self.values, self.Q, self.c)
        self.centered = center(self.values, self.Q, self.c, self.constant)

    def __repr__(self) -> str:
        rows = len(self.rows) + len(self.pair_rows)
        return f"<Model: {self.sense} over {self.n} positions, {rows} rows>"

    @cached_property
    def allowed(self) -> NDArray[np.bool_]:
        """Positions by distinct values: the pairs that `forbidden` leaves."""
        allowed = np.ones((self.n, len(self.distinct)), dtype=bool)
        if self.forbidden:
            positions, values = zip(*self.forbidden, strict=True)
            allowed[positions, np.searchsorted(self.distinct, values)] = False
        allowed.flags.writeable = False
        return allowed

    @property
    def _term_size(self) -> float:
        return self.centered.term_size

    def objective(self, x: ArrayLike) -> Number:
        """The objective at the ordering x: an exact int for integer data."""
        value = super().objective(x)
        # A sum of squares that is zero must not show the rounding of its data as -1e-15.
        if value and abs(value) <= self.tolerance and abs(value) <= self.data_rounding(x):
            tolerance, can_tell = self.resolution_at(x)
            return 0.0 if can_tell and abs(value) <= tolerance else value
        return value

    def precise_objective(self, x: ArrayLike) -> Fraction:
        ordering = self.values[self.permutation_of(x)]
        if self.integral:
            needs_integers = 4 * self.centered.magnitude >= limits.LARGEST_EXACT_INTEGER
        else:
            needs_integers = self._term_count <= MOST_EXACT_TERMS
        if needs_integers:
            return Fraction(self.constant) + self._exact_objective(ordering)
        return self.centered.constant + Fraction(float(self.centered.varying_part(ordering)))

    def is_feasible(self, x: ArrayLike) -> bool:
        """Whether the ordering x meets every constraint."""
        ordering = self.values[self.permutation_of(x)]
        if self.forbidden:
            ranks = np.searchsorted(self.distinct, ordering)
            if not self.allowed[np.arange(self.n), ranks].all():
                return False
        pairs_hold = all(row.holds(ordering) for row in self.pair_rows)
        return pairs_hold and self.rows.hold(ordering)

    def point(self, permutation: Ints) -> Array:
        return self.values[permutation]

    def permutation_of(self, x: ArrayLike, name: str = "x") -> Ints:
        """A permutation p with `values[p] == x`."""
        x = labels.in_order(name, x, self._labels, "those of the model")
        ordering = arrays.real_array(name, x, (self.n,))
        permutation = np.empty(self.n, np.int64)
        permutation[ordering.argsort(kind="stable")] = self._value_order
        if (self.values[permutation] != ordering).any():
            raise InputError(f"{name}: is not an ordering of the model's values")
        return permutation

    @cached_property
    def _value_order(self) -> Ints:
        return np.argsort(self.values, kind="stable")

    @cached_property
    def _term_count(self) -> int:
        return int(np.count_nonzero(arrays.entries_of(self.Q)))

    def _exact_objective(self, x: Array) -> Fraction:
        i, j, weights = arrays.nonzeros_of(self.Q)
        (q, q_unit), (c, c_unit), (z, unit) = map(as_integers, (weights, self.c, x))
        return (int((q * z[i] * z[j]).sum()) * q_unit * unit + int(c @ z) * c_unit) * unit

    def data_rounding(self, x: ArrayLike) -> float:
        """What the last digits of Q, c and the constant may add up to at x."""
        size = np.abs(np.asarray(x, dtype=np.float64))
        blocks = range(0, self.n, 256 if isinstance(self.Q, np.ndarray) else self.n)
        sums = np.concatenate([abs(self.Q[first : first + blocks.step]) @ size for first in blocks])
        terms = (sums + np.abs(self.c)) @ size + abs(self.constant)
        return float(4 * limits.EPSILON * terms)

    def _row_extent(self, G: Csr) -> Extent:
        ascending = np.sort(self.values).astype(np.float64)
        spread = np.abs(sorted_products(G, ascending - ascending[::-1]))
        size = sorted_products(G, np.sort(np.abs(ascending)), of_sizes=True)
        gaps = np.sort(np.diff(self.distinct))
        typical_gap = gaps[(len(gaps) - 1) // 2] if len(gaps) else np.inf
        return Extent(spread, size, least_sizes(G) * min(typical_gap, least_size(self.distinct)))

    def _checked_holes(self, *lists: Any) -> tuple[tuple[int, Number], ...]:
        pairs = {
            pair
            for listed in lists
            if listed is not None and not (isinstance(listed, list) and not listed)
            for pair in checked_pairs(
                "forbidden", listed, self.n, self.distinct, ("position", "value")
            )
        }
        require_room(self.n, len(self.distinct), len(self.pair_rows) + bool(pairs))
        return tuple(sorted(pairs))

    def _fixed_points(self, count: int) -> Array:
        return np.random.default_rng(0).permuted(np.tile(self.values, (count, 1)), axis=1)

    def _spread_and_magnitude(self) -> tuple[float, float]:
        values = self.centered.varying_part(self._fixed_points(SPREAD_SAMPLES))
        return float(np.ptp(values)), self.centered.magnitude

    @cached_property
    def _sample(self) -> Ints:
        coupled = arrays.absolute(self.centered.Q).sum(axis=1) > 0
        return sampled(coupled | (self.centered.c != 0), SAMPLED_POSITIONS)

    def _swaps_at(self, x: Array) -> Swaps:
        return ordering_swaps(self.Q, self.c, self._sample, x)

    def _rebuild(self, old: dict[str, Any]) -> None:
        arguments = {key: old[key] for key in ("values", "Q", "c", "constant", "sense", "names")}
        Model.__init__(self, constraints=old["rows"].as_constraints(), **arguments)


def _checked_values(values: Any) -> Array:
    if hasattr(values, "__len__") and getattr(values, "ndim", 1) > 0:
        limits.require_at_most("values", len(values), limits.MAX_POSITIONS)
    array = arrays.real_array("values", values)
    if array.ndim != 1 or len(array) == 0:
        raise InputError(f"values: expected a flat list of numbers, got shape {array.shape}")
    return array
