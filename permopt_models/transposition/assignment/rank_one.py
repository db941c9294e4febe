"""Recognizes an assignment problem that is an ordering problem in disguise.

If `distance = s * a a'`, item i sees its site only through x[i] = a[site], and the objective is
x'(s * flow)x. If it is the flow that has rank one, items and sites trade roles. Below, *positions*
are the side that keeps its matrix, and *slots* the side that carries the numbers a.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...errors import InputError
from ...models import limits
from ...models.arrays import Array, Ints, Number, is_integral
from ...models.assignment_model import AssignmentModel
from ...models.model import Model
from ...models.rows import Constraint

__all__ = ["Reduction", "as_ordering_model"]

# What float data may differ by from their factors: the rounding of `numpy.outer` and of ours.
_ROUNDING = 8 * limits.EPSILON


@dataclass(frozen=True, eq=False)
class Reduction:
    """A `Model` with the objective values and the sense of an `AssignmentModel`."""

    model: Model
    items: int
    positions_are_sites: bool
    pinned: tuple[tuple[int, int], ...]  # the fixed pairs, as (position, slot)

    def to_assignment(self, permutation: ArrayLike) -> Ints:
        """The site of each item, from a permutation of `model`."""
        slots, values = np.array(permutation, dtype=np.int64), self.model.values
        # The model cannot tell equal values apart, but a fixed pair asks for one of them.
        for position, slot in self.pinned:
            if values[slots[position]] == values[slot]:
                slots[slots == slot] = slots[position]
                slots[position] = slot
        return (np.argsort(slots) if self.positions_are_sites else slots)[: self.items]

    def to_ordering(self, sites: ArrayLike) -> Ints:
        """A permutation of `model`, from the site of each item."""
        used = np.asarray(sites, dtype=np.int64)
        completed = np.concatenate([used, np.setdiff1d(np.arange(self.model.n), used)])
        return np.argsort(completed) if self.positions_are_sites else completed


class _Inexpressible(Exception):
    """The model has a part that no `Model` states exactly."""


def as_ordering_model(model: AssignmentModel) -> Reduction | None:
    """The same problem as a `Model`, or None if it cannot be stated so.

    One matrix must be `s * a a'`: exactly for integers, and for floats to the last bits and far
    within the model's tolerance. Costs and rows must be linear in a, and the pairs that are not
    forbidden must give each position a range of a.
    """
    if model.pair_rows:
        return None
    for positions_are_sites in (True, False):
        try:
            return _reduce(model, positions_are_sites)
        except (_Inexpressible, InputError):  # the latter for products past the precision limit
            continue
    return None


def _reduce(model: AssignmentModel, positions_are_sites: bool) -> Reduction:
    def by_position(pairs: Array, of_empty_site: ArrayLike = 0) -> Array:
        square = np.vstack([pairs, np.full((model.sites - model.n, model.sites), of_empty_site)])
        return square.T if positions_are_sites else square

    flow = np.pad(model.flow, (0, model.sites - model.n)) if model.sites > model.n else model.flow
    factored, kept = (flow, model.distance) if positions_are_sites else (model.distance, flow)
    s, values = _integer_factors(factored) if is_integral(factored) else _float_factors(factored)
    if model.integral:
        _require(abs(s) * int(np.abs(kept).max()) <= limits.LARGEST_EXACT_INTEGER)
    else:
        _require(64 * _ROUNDING * model.magnitude <= model.tolerance)

    c, constant = _linear_cost(by_position(model.cost), values, model)
    pinned = tuple((k, i) if positions_are_sites else (i, k) for i, k in model.fixed.items())
    may_be_empty = ~np.isin(np.arange(model.sites), list(model.fixed.values()))
    constraints = _value_ranges(by_position(model.allowed, may_be_empty), values, pinned)
    rows = model.rows
    # Rows of floats would get another tolerance, and so another set of feasible points.
    _require(rows.integral.all() and (is_integral(values) or not (constraints or len(rows))))
    for g, lower, upper in zip(rows.G, rows.lower, rows.upper, strict=True):
        pairs = by_position(g.reshape(model.n, model.sites).astype(np.int64))
        constraints.append(_linear_row(pairs, values, lower, upper))

    names = model.names if model.n == model.sites else None
    ordering = Model(
        values,
        kept * float(s),
        c,
        _exact_sum(model.constant, constant, model.tolerance / 64),
        constraints,
        model.sense,
        model.site_names if positions_are_sites else names,
    )
    if not ordering.integral:
        # Its own tolerance would follow its own range. A quarter is kept for the errors above.
        _require(ordering.rounding <= model.tolerance * 0.75)
        ordering = ordering.with_tolerance(model.tolerance * 0.75)
    return Reduction(ordering, model.n, positions_are_sites, pinned)


def _require(condition: object) -> None:
    if not condition:
        raise _Inexpressible


def _exact_sum(a: Number, b: Number, error: float) -> Number:
    _require(abs(Fraction(a + b) - Fraction(a) - Fraction(b)) <= error)
    return a + b


def _integer_factors(matrix: Array) -> tuple[Number, Array]:
    k = int(np.abs(matrix.diagonal()).argmax())
    if matrix[k, k] == 0:
        _require(not (matrix[:16].any() or matrix.any()))
        return 0, matrix[k]
    a = matrix[k] // (np.gcd.reduce(matrix[k]) * np.sign(matrix[k, k]))
    s = int(matrix[k, k]) // int(a[k]) ** 2
    _require(s and np.abs(a).max() == a[k])  # so that no product below exceeds matrix[k, k]
    _require(np.array_equal(s * np.outer(a, a), matrix))
    return s, a


def _float_factors(matrix: Array) -> tuple[Number, Array]:
    k = int(np.abs(matrix.diagonal()).argmax())
    _require(matrix[k, k] != 0 and np.abs(matrix[k]).max() <= abs(matrix[k, k]))
    s = int(np.sign(matrix[k, k]))
    a = s * matrix[k] / math.sqrt(abs(matrix[k, k]))
    _require(np.all(np.abs(s * np.outer(a, a) - matrix) <= _ROUNDING * np.abs(matrix)))
    return s, a


def _linear_form(pairs: Array, values: Array, error: float) -> tuple[Array, Number, Number]:
    """(g, width, base): the sum of pairs[i, slot of i] is `base + g'(x - min(values)) / width`."""
    low, high = int(values.argmin()), int(values.argmax())
    width = (values[high] - values[low]).item() or 1
    if is_integral(pairs):
        _require(4 * int(np.abs(pairs).max()) * max(width, len(values)) < 2**62)
    # Every position and every slot is used once, so a part that depends on only one is constant.
    by_slot = pairs[-1] - pairs[-1, low]
    varying = pairs - pairs[:, [low]] - by_slot
    g = varying[:, high]
    misfit = np.abs(varying * width - np.outer(g, values - values[low]))
    _require(misfit.max() <= error * width)
    return g, width, (pairs[:, low].sum() + by_slot.sum()).item()


def _linear_cost(cost: Array, values: Array, model: AssignmentModel) -> tuple[Array | None, Number]:
    if not cost.any():
        return None, 0
    error = min(model.tolerance / (64 * len(values)), _ROUNDING * float(np.abs(cost).max()))
    g, width, base = _linear_form(cost, values, error)
    if model.integral:
        _require(not np.any(g % width))
    c = g // width if model.integral else g / width
    if not model.integral:
        _require(64 * _ROUNDING * np.abs(values).max() * np.abs(c).sum() <= model.tolerance)
    return c, base - values.min().item() * sum(c.tolist())


def _linear_row(pairs: Array, values: Array, lower: float, upper: float) -> Constraint:
    g, width, base = _linear_form(pairs, values, 0)
    moved = int(values.min()) * sum(g.tolist())
    sides = [(int(side) - base) * width + moved if math.isfinite(side) else side
             for side in (lower, upper)]  # fmt: skip
    _require(all(abs(side) in (math.inf, float(abs(side))) for side in sides))
    return Constraint(g, *sides)


def _value_ranges(
    allowed: NDArray[np.bool_], values: Array, pinned: tuple[tuple[int, int], ...]
) -> list[Constraint]:
    """The fixed and forbidden pairs as limits on single positions."""
    if allowed.all():
        return []
    _require(allowed.any(axis=1).all())
    least = np.where(allowed, values, values.max()).min(axis=1)
    most = np.where(allowed, values, values.min()).max(axis=1)
    mismatch = allowed != ((least[:, None] <= values) & (values <= most[:, None]))
    for position, slot in pinned:
        mismatch[position, :] = mismatch[:, slot] = False
    _require(not mismatch.any())
    limited = (least > values.min()) | (most < values.max())
    if not limited.any():
        return []
    return [Constraint(np.eye(len(values))[limited], least[limited], most[limited])]
