"""Constraints on which value a position has, or which site an item: `Moves` and its relatives.

A *pair* is a position with a value, or an item with a site. Each of these constraints comes down to
pairs that are ruled out, or to a `PairRow`.
"""

import numbers
from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError
from . import arrays, limits
from .arrays import Array, Number


@dataclass(frozen=True, eq=False)
class Moves:
    """A constraint on how many positions differ from `current`, for both kinds of model.

    Parameters
    ----------
    current
        A point in the form of `result.x`. It need not be feasible.
    at_most, at_least
        Limits on the number of positions, or items, that differ from it. A swap moves two.
    """

    current: Any
    _: KW_ONLY
    at_most: int | None = None
    at_least: int | None = None

    def __post_init__(self) -> None:
        for name, limit in (("at_most", self.at_most), ("at_least", self.at_least)):
            if limit is not None and not _is_count(limit):
                raise InputError(f"{name}: expected a whole number of at least 0, got {limit!r}")
            object.__setattr__(self, name, None if limit is None else int(limit))
        if self.at_most is None and self.at_least is None:
            raise InputError("Moves: expected at_most, at_least or both")
        if self.at_most is not None and self.at_most < (self.at_least or 0):
            raise InputError(f"at_least: {self.at_least} is more than at_most, {self.at_most}")
        current = arrays.real_array("current", self.current)
        if not hasattr(self.current, "iloc"):  # a Series keeps its labels, for the model to match
            object.__setattr__(self, "current", current)

    def as_row(self) -> "PairRow":
        """Counts the positions that stay."""
        n = len(self.current)
        most = n if self.at_most is None else min(self.at_most, n)
        least = min(self.at_least or 0, n + 1)
        return PairRow(np.arange(n), self.current, np.ones(n, np.int64), n - most, n - least)


class Forbidden(NamedTuple):
    """One entry of a model's `forbidden`, as a constraint."""

    position: int
    value: Number


class Fixed(NamedTuple):
    """One entry of an `AssignmentModel`'s `fixed`, as a constraint."""

    item: int
    site: int


@dataclass(frozen=True, eq=False)
class PairRow:
    """`least <= sum of coefficients[k], over the k with x[positions[k]] == values[k], <= most`.

    This is a row on the assignment matrix. Coefficients are whole, so it holds exactly. In a model,
    no pair is listed twice and both limits are integers; `least > most` cannot be met.
    """

    positions: Any
    values: Any
    coefficients: Any
    least: Any = -np.inf
    most: Any = np.inf

    def activity(self, x: Array) -> int:
        return int(self.coefficients @ (x[self.positions] == self.values))

    def holds(self, x: Array) -> bool:
        return bool(self.least <= self.activity(x) <= self.most)


class SortedConstraints(NamedTuple):
    linear: list[tuple[str, Any]]  # each with the name by which errors know it
    moves: tuple[Moves, ...]
    pair_rows: tuple[PairRow, ...]  # those of `moves` come first
    forbidden: list[Forbidden]
    fixed: list[Fixed]


def sort_constraints(
    constraints: Any, n: int, values: Array, check_point: Any
) -> SortedConstraints:
    """`values` are the distinct values or the sites; `check_point(x, name)` refuses a non-point."""
    kinds = Moves | PairRow | Forbidden | Fixed
    if constraints is None:
        constraints = []
    elif (
        hasattr(constraints, "A")
        or isinstance(constraints, kinds)
        or not isinstance(constraints, Iterable)
    ):
        constraints = [constraints]
    named = [(f"constraints[{index}]", each) for index, each in enumerate(constraints)]

    def of_kind(kind: type) -> list[Any]:
        return [each for _, each in named if isinstance(each, kind)]

    for index, (name, each) in enumerate(named):
        if isinstance(each, Moves):
            current = check_point(each.current, f"{name}.current")
            if not isinstance(each.current, np.ndarray):
                named[index] = name, replace(each, current=current)
    rows = [moves.as_row() for moves in of_kind(Moves)]
    rows += [_checked(name, each, n, values) for name, each in named if isinstance(each, PairRow)]
    require_room(n, len(values), len(rows))
    linear = [(name, each) for name, each in named if not isinstance(each, kinds)]
    return SortedConstraints(
        linear, tuple(of_kind(Moves)), tuple(rows), of_kind(Forbidden), of_kind(Fixed)
    )


def require_room(n: int, values: int, rows: int) -> None:
    what = "Moves and forbidden pairs (positions times distinct values times constraints)"
    limits.require_at_most(what, n * values * rows, limits.MAX_PAIR_ENTRIES)


def checked_pairs(
    name: str, pairs: Any, n: int, values: Array, nouns: tuple[str, str]
) -> list[Any]:
    """The distinct (position, value) pairs, sorted, in plain Python numbers."""
    try:
        listed = [(position, value) for position, value in pairs]
    except (TypeError, ValueError):
        raise InputError(f"{name}: expected ({nouns[0]}, {nouns[1]}) pairs") from None
    known = {value: value for value in values.tolist()}
    for position, value in listed:
        if not isinstance(position, numbers.Integral) or not 0 <= int(position) < n:
            raise InputError(f"{name}: {nouns[0]} {position!r} is not one of 0 to {n - 1}")
        if not isinstance(value, numbers.Real | np.bool_) or value not in known:
            among = f"0 to {len(values) - 1}" if nouns[1] == "site" else "the model's values"
            raise InputError(f"{name}: {nouns[1]} {value!r} is not one of {among}")
    return sorted({(int(position), known[value]) for position, value in listed})


def _is_count(number: Any) -> bool:
    whole = isinstance(number, numbers.Integral) and not isinstance(number, bool)
    return whole and number >= 0


def _checked(name: str, row: PairRow, n: int, values: Array) -> PairRow:
    positions = arrays.real_array(f"{name}.positions", row.positions).ravel()
    own = arrays.real_array(f"{name}.values", row.values, positions.shape)
    weights = arrays.real_array(f"{name}.coefficients", row.coefficients, positions.shape)
    inside = arrays.is_integral(positions) and np.all((positions >= 0) & (positions < n))
    if not inside or not np.isin(own, values).all():
        raise InputError(f"{name}: lists a pair that the model does not have")
    size = float(np.abs(weights).sum(dtype=float))
    if not arrays.is_integral(weights) or size > limits.LARGEST_PAIR_ACTIVITY:
        raise InputError(f"{name}: expected whole coefficients whose sizes sum to at most 2^30")
    sides = np.array([row.least, row.most], dtype=np.float64).clip(-size - 1, size + 1)
    if np.isnan(sides).any():
        raise InputError(f"{name}: a limit is NaN")
    cells, merged = np.unique(
        positions * len(values) + np.searchsorted(values, own), return_inverse=True
    )
    summed = np.bincount(merged, weights, len(cells)).astype(np.int64)
    least, most = int(np.ceil(sides[0])), int(np.floor(sides[1]))
    return PairRow(cells // len(values), values[cells % len(values)], summed, least, most)
