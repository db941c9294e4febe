"""A `Model` in the solver's terms: minimized, symmetric, centered and scaled."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...models.arrays import Array, Floats, Ints, Matrix, Number, entries_of, is_integral
from ...models.centering import Centered
from ...models.model import Model
from ..constraints.move_limit import MoveLimit, move_limit_of
from ..engine import Labels, Units
from ..numerics.eigenvalues import SpectrumLimits
from ..numerics.scaling import common_factor, power_of_two_near, stays_exact, units_of
from .presolve import restrictions_of
from .restrictions import Restrictions


@dataclass(frozen=True, eq=False)
class OrderingProblem:
    """Minimize x'Qx + c'x, where x = levels[labels] and label k is used label_counts[k] times."""

    Q: Matrix  # symmetric float64: a C-ordered array, or CSR
    c: Floats
    levels: Floats  # the distinct values, ascending; two of them are always 1 apart
    label_counts: Ints
    rows: Restrictions
    value_unit: float  # what 1 between two levels is between the model's values
    units: Units
    magnitude: float  # no sum of the objective's terms is larger: the scale of rounding errors
    value_order: Ints  # sorts the model's values
    every_point: bool = False  # no rule may drop a point for another that is as good or better
    move_limit: MoveLimit | None = None  # the tightest limit on moves. `rows` holds it too

    @property
    def n(self) -> int:
        return len(self.c)

    @cached_property
    def sorted_labels(self) -> Labels:
        return np.repeat(np.arange(len(self.levels)), self.label_counts)

    @cached_property
    def spectrum(self) -> SpectrumLimits:
        return SpectrumLimits(self.Q)

    @property
    def log_points(self) -> float:
        repeats = sum(math.lgamma(count + 1) for count in self.label_counts.tolist())
        return math.lgamma(self.n + 1) - repeats

    def value(self, labels: Labels) -> float:
        x = self.levels[labels]
        return float((self.Q @ x + self.c) @ x)

    def is_feasible(self, labels: Labels) -> bool:
        return self.rows.hold(labels, self.levels)

    def to_permutation(self, labels: Labels) -> Ints:
        permutation = np.empty(self.n, np.int64)
        permutation[np.argsort(labels, kind="stable")] = self.value_order
        return permutation

    def to_labels(self, permutation: Ints) -> Labels:
        return self.sorted_labels[np.argsort(self.value_order)[permutation]]


def ordering_problem(
    model: Model, every_point: bool = False, certifying: bool = False
) -> OrderingProblem:
    centered = model.centered
    distinct, counts = np.unique(model.values, return_counts=True)
    shifted = distinct - distinct.dtype.type(centered.offset)
    value_unit = _value_unit(shifted)
    # Integers past 2^53 would be rounded before a float division.
    levels = shifted // value_unit if is_integral(shifted) else shifted / value_unit
    levels, counts = levels.astype(np.float64), counts.astype(np.int64)
    whole = _in_whole_steps(centered, int(value_unit))
    Q, c, unit = whole or _near_unit_size(centered, value_unit)
    entries = entries_of(Q)
    entries *= model.sign
    problem = OrderingProblem(
        Q=Q,
        c=model.sign * c,
        levels=levels,
        label_counts=counts,
        rows=restrictions_of(model, levels, counts, value_unit, certifying),
        value_unit=float(value_unit),
        units=units_of(model, unit, exact=whole is not None),
        magnitude=centered.magnitude / unit,
        value_order=np.argsort(model.values, kind="stable"),
        every_point=every_point,
    )
    return replace(problem, move_limit=move_limit_of(model, problem)) if model.moves else problem


def _value_unit(shifted: Array) -> Number:
    if len(shifted) == 2:
        unit: Number = (shifted[1] - shifted[0]).item()
        return unit
    return (common_factor(shifted) or 1) if is_integral(shifted) else power_of_two_near(shifted)


def _in_whole_steps(centered: Centered, value_unit: int) -> tuple[Matrix, Floats, int] | None:
    """Q and c divided by a step that divides every value, if float64 then holds those exactly.

    Factors are found and cancelled in Python's integers, before any product could be rounded.
    """
    if centered.whole_c is None:
        return None
    of_q = common_factor(centered.Q.diagonal())
    if of_q != 1:  # entries off the diagonal come in pairs
        of_q = math.gcd(of_q, common_factor(2 * entries_of(centered.Q)))
    step = value_unit * math.gcd(value_unit * of_q, *centered.whole_c) or 1
    if not stays_exact(centered.magnitude, step):
        return None
    c = np.array([entry * value_unit // step for entry in centered.whole_c], dtype=np.float64)
    return _rescaled(centered.Q, of_q or 1, value_unit**2 * of_q // step), c, step


def _near_unit_size(centered: Centered, value_unit: Number) -> tuple[Matrix, Floats, float]:
    square, c = float(value_unit) ** 2, centered.c * float(value_unit)
    unit = power_of_two_near(power_of_two_near(entries_of(centered.Q)) * square / 2, c)
    if not entries_of(centered.Q).any():
        unit = power_of_two_near(c)
    return _rescaled(centered.Q, unit, square), c / unit, unit


def _rescaled(Q: Matrix, divisor: Number, factor: Number) -> Matrix:
    copy = Q.copy()
    entries = entries_of(copy)
    entries /= float(divisor)  # SciPy would multiply a sparse matrix by the reciprocal, and round
    entries *= float(factor)
    return copy
