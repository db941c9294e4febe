"""A model's linear constraints. `row_tolerance` says when one holds."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from . import limits
from .arrays import Array, Floats, real_array
from .row_tolerance import TERM_ROUNDING, holds_within, is_whole, whole_limits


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


@dataclass(frozen=True)
class Rows:
    """`lb <= G z <= ub` as given.

    A row of integers holds exactly when `lower <= G z <= upper`. Any other row may be missed by its
    `allowance`, plus `TERM_ROUNDING` of the summed sizes of its terms at z. There `lower` and
    `upper` are only outer limits: every point that holds is within them, however G z is summed.
    """

    G: Floats
    lb: Floats
    ub: Floats
    lower: Floats
    upper: Floats
    integral: NDArray[np.bool_]
    allowance: Floats

    def __len__(self) -> int:
        return len(self.G)

    def hold(self, columns: Floats, z: Array) -> bool:
        """For those columns of G in which z is not zero, or for all."""
        activity = columns @ z
        if not np.all((self.lower <= activity) & (activity <= self.upper)):
            return False
        if self.integral.all():
            return True
        error = (len(z) + 2) * limits.EPSILON * (np.abs(columns) @ np.abs(z))
        clear = np.maximum(self.lb - activity, activity - self.ub) + error <= self.allowance
        doubtful = np.flatnonzero(~(clear | self.integral))
        return all(self._holds_exactly(row, columns[row], z) for row in doubtful)

    def holding(self, row: int, coefficient: float, values: Array) -> NDArray[np.bool_]:
        """For a row of one term: the values at which it holds."""
        terms = coefficient * values
        holds: NDArray[np.bool_] = (self.lower[row] <= terms) & (terms <= self.upper[row])
        if not self.integral[row]:
            for k in np.flatnonzero(holds & ((terms <= self.lb[row]) | (terms >= self.ub[row]))):
                holds[k] = self._holds_exactly(row, np.array([coefficient]), values[k : k + 1])
        return holds

    def as_constraints(self) -> list[Constraint]:
        return [Constraint(self.G, self.lb, self.ub)] if len(self) else []

    def _holds_exactly(self, row: Any, g: Floats, z: Array) -> bool:
        return holds_within(self.allowance[row], g, z, self.lb[row], self.ub[row])


def build_rows(
    constraints: list[tuple[str, Any]],
    shape: tuple[int, int],
    integer_variables: bool,
    extent_of: Callable[[Floats], Extent],
) -> Rows:
    """`shape` is the number of terms in a row at one point, and the number of columns."""
    G, lb, ub = _stacked(constraints, shape[1])
    spread, size, finest = extent_of(G)
    integral = np.all(is_whole(G), axis=1) & integer_variables
    if np.any(size[integral] >= limits.LARGEST_EXACT_INTEGER):
        raise InputError("constraints: a row of integers sums past the precision limit of 2^53")
    allowance = np.where(integral, 0.0, limits.RELATIVE_TOLERANCE * np.minimum(spread, finest))
    widest = allowance + (TERM_ROUNDING + (shape[0] + 2) * limits.EPSILON) * size
    least, most = whole_limits(lb, ub)
    lower, upper = np.where(integral, least, lb - widest), np.where(integral, most, ub + widest)
    for array in (G, lb, ub, lower, upper, integral, allowance):
        array.flags.writeable = False
    return Rows(G, lb, ub, lower, upper, integral, allowance)


def _stacked(constraints: list[tuple[str, Any]], width: int) -> tuple[Floats, Floats, Floats]:
    blocks = [(np.zeros((0, width)), np.zeros(0), np.zeros(0))]
    entries = 0
    for name, constraint in constraints:
        if not all(hasattr(constraint, field) for field in Constraint._fields):
            raise InputError(f"{name}: expected a scipy.optimize.LinearConstraint, or Moves")
        entries += int(np.prod(getattr(constraint.A, "shape", width), dtype=object))
        limits.require_at_most("constraints (entries)", entries, limits.MAX_ROW_ENTRIES)
        blocks.append(_block(name, constraint, width))
    G, lb, ub = (np.concatenate(part) for part in zip(*blocks, strict=True))
    return G, lb, ub


def _block(name: str, constraint: Any, width: int) -> tuple[Floats, Floats, Floats]:
    G = np.atleast_2d(real_array(name, constraint.A)).astype(np.float64)
    if G.ndim != 2 or G.shape[1] != width:
        raise InputError(f"{name}: expected rows of {width} coefficients, got shape {G.shape}")
    lb = _side(f"{name}.lb", constraint.lb, len(G))
    ub = _side(f"{name}.ub", constraint.ub, len(G))
    for row in np.flatnonzero((lb > ub) | (lb == np.inf) | (ub == -np.inf)):
        raise InputError(f"{name}: row {row} has lb {lb[row]:g} and ub {ub[row]:g}; need lb <= ub")
    return G, lb, ub


def _side(name: str, side: Any, count: int) -> Array:
    try:
        limit = np.broadcast_to(np.asarray(side, dtype=np.float64), (count,))
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name}: expected one number, or {count}") from None
    if np.isnan(limit).any():
        raise InputError(f"{name}: holds NaN")
    return limit
