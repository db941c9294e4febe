"""Rotor balancing: which blade goes in which slot."""

import math
import numbers
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import cosdg, sindg

from ...errors import InputError
from ...models import arrays, labels, limits
from ...models.arrays import Array, Floats, Ints
from ...models.model import Model
from ...models.row_tolerance import TERM_ROUNDING, is_whole
from ...models.rows import Constraint
from .square import Square, centred_square, middle_of, total_turn

MAX_BLADES = 5_000


class Unbalance(NamedTuple):
    """A size in the unit of the masses, and its direction in degrees."""

    size: float
    angle: float


def balancing_model(
    masses: ArrayLike,
    *,
    angles: ArrayLike | None = None,
    disk: tuple[float, float] = (0.0, 0.0),
    locked: Mapping[int, int] | None = None,
) -> Model:
    """The model whose objective is the squared unbalance, with `x[slot]` the mass in each slot.

    Parameters
    ----------
    masses
        The mass, or the moment, of each blade.
    angles
        The angle of each slot in degrees. By default they are evenly spaced from 0.
    disk
        The unbalance without blades: its size, in the unit of the masses, and its angle.
    locked
        `{blade: slot}` for the blades that may not move, both counted from 0.
    """
    values = _checked_masses("masses", masses)
    n = len(values)
    across, up = directions(slot_angles(n, _in_slot_order(angles, masses)))
    square = centred_square(values, across + 1j * up, disk_moment(disk))
    return squared_residual_model(values, square, _checked_locks(locked, n))


def squared_residual_model(
    values: Array,
    square: Square,
    locked: Mapping[int, int],
    constraints: Sequence[Any] = (),
    forbidden: Sequence[tuple[int, float]] = (),
) -> Model:
    rows = np.zeros((len(locked), len(values)))
    rows[np.arange(len(locked)), list(locked.values())] = 1
    held = values[list(locked)]
    locks = [Constraint(rows, held, held)] * bool(locked)
    forbidden = [*forbidden, *_near_misses(values, locks)]
    Q, c, constant, error, finest = square
    model = Model(values, Q, c, constant, [*constraints, *locks], forbidden=forbidden)
    return model.with_data_error(error, finest)


def _near_misses(values: Array, locks: list[Constraint]) -> Iterator[tuple[int, float]]:
    """A row of floats has a tolerance, but a lock admits no other mass, however near."""
    if locks:
        rows, distinct = Model(values, constraints=locks).rows, np.unique(values)
        for row, slot in enumerate(rows.matrix.indices.tolist()):
            others = distinct[rows.holding(row, 1.0, distinct) & (distinct != rows.lb[row])]
            yield from ((slot, value) for value in others.tolist())


def unbalance(
    x: ArrayLike, *, angles: ArrayLike | None = None, disk: tuple[float, float] = (0.0, 0.0)
) -> Unbalance:
    """The residual with the masses x in the slots; `angles` and `disk` as in `balancing_model`.

    Near zero this is far more precise than the root of the model's objective.
    """
    masses = _checked_masses("x", x)
    angles = labels.in_order("angles", angles, labels.labels_of(x), "those of x")
    across, up = directions(slot_angles(len(masses), angles))
    return residual_of(masses, across + 1j * up, disk_moment(disk))


def residual_of(moments: Array, turns: Array, disk: complex) -> Unbalance:
    """Of the disk with each moment turned to its slot. All are complex numbers."""
    middle = _middle(moments)
    terms = np.append((moments - middle) * turns, [middle * total_turn(turns), disk])
    across, up = math.fsum(terms.real), math.fsum(terms.imag)
    size = math.hypot(across, up)
    if size <= residual_rounding(moments, turns, disk):
        return Unbalance(0.0, 0.0)
    return Unbalance(size, round(math.degrees(math.atan2(up, across)), 12) % 360)


def residual_rounding(moments: Array, turns: Array, disk: complex) -> float:
    """That of a row with the residual's terms. What whole moments share cancels without any."""
    cancels = is_whole([moments.real, moments.imag]).all() and not total_turn(turns)
    sizes = np.abs(moments - cancels * _middle(moments))
    return TERM_ROUNDING * float(sizes.sum() + abs(disk))


def _middle(moments: Array) -> complex:
    return complex(middle_of(moments.real), middle_of(moments.imag))


def blades_in_slots(
    masses: ArrayLike, x: ArrayLike, *, locked: Mapping[int, int] | None = None
) -> Ints:
    """The blade that goes in each slot, for a solution x of `balancing_model`.

    Equal masses are one value to the model, so `result.permutation` may exchange their blades.
    Here a locked blade gets its slot, and blade i stays in slot i if that takes its mass.
    """
    values = _checked_masses("masses", masses)
    n = len(values)
    wanted = arrays.real_array("x", x, (n,))
    if not np.array_equal(np.sort(values), np.sort(wanted)):
        raise InputError("x: is not an ordering of the masses")
    blades = np.full(n, -1)
    pairs = _checked_locks(locked, n)
    blades[list(pairs.values())] = list(pairs)
    staying = (blades < 0) & (values == wanted) & ~np.isin(np.arange(n), blades)
    blades[staying] = np.flatnonzero(staying)
    slots, loose = np.flatnonzero(blades < 0), np.setdiff1d(np.arange(n), blades)
    by_mass = loose[np.argsort(values[loose], kind="stable")]
    blades[slots[np.argsort(wanted[slots], kind="stable")]] = by_mass
    return blades


def slot_angles(n: int, angles: ArrayLike | None) -> Floats:
    if angles is None:
        return 360 * np.arange(n) / n
    return arrays.real_array("angles", angles, (n,)).astype(np.float64)


def directions(degrees: Any) -> Floats:
    """Unit vectors as columns. Working in degrees keeps the quarter turns exact."""
    turned = np.mod(degrees, 360)
    return np.array([cosdg(turned), sindg(turned)])


def _checked_masses(name: str, masses: ArrayLike) -> Array:
    values = arrays.real_array(name, masses)
    if values.ndim != 1 or len(values) == 0:
        raise InputError(f"{name}: expected a flat list of numbers, got shape {values.shape}")
    limits.require_at_most(name, len(values), MAX_BLADES)
    return values


def _in_slot_order(angles: Any, masses: Any) -> Any:
    """The angles' order is that of x, so they cannot be sorted by the labels of the masses."""
    blades, slots = labels.labels_of(masses), labels.labels_of(angles)
    if blades is not None and slots is not None and blades != slots and set(blades) == set(slots):
        raise InputError(
            "angles: has the labels of masses in another order; pass angles.loc[masses.index] "
            "to match them, or angles.to_numpy() to go by position"
        )
    return angles


def disk_moment(disk: tuple[float, float]) -> complex:
    size, angle = arrays.real_array("disk", disk, (2,)).tolist()
    if size < 0:
        raise InputError(f"disk: expected a size of at least 0, got {size:g}")
    return float(size) * complex(*directions(angle))


def _checked_locks(locked: Mapping[int, int] | None, n: int) -> dict[int, int]:
    if locked is None:
        return {}
    if not isinstance(locked, Mapping):
        raise InputError("locked: expected a dict of {blade: slot}")
    for index in (*locked, *locked.values()):
        if not isinstance(index, numbers.Integral) or not 0 <= int(index) < n:
            raise InputError(f"locked: expected blades and slots from 0 to {n - 1}, got {index!r}")
    if len(set(locked.values())) < len(locked):
        raise InputError("locked: two blades are locked in the same slot")
    return {int(blade): int(slot) for blade, slot in locked.items()}
