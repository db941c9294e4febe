"""A rotor with its spares, damage and limit on moves, as a model of the squared residual."""

import math
from functools import cached_property

import numpy as np

from ...models.arrays import Array, Floats, Ints
from ...models.assignment_model import AnyModel, AssignmentModel
from ...models.model import Model
from ...models.pairs import Moves
from ...models.row_tolerance import is_whole
from .model import blades_in_slots, squared_residual_model
from .rotor import Rotor
from .square import SQUARING_ERROR, Square, centred_square, finest_change, plain_square, total_turn


class Formulation:
    """With one moment a blade, x is the mass at each place. With two, it is each blade's place."""

    def __init__(self, rotor: Rotor, centred: bool = True) -> None:
        """Only a checkpoint of release 0.2.0 or earlier needs a model that is not `centred`."""
        self.rotor, self.centred = rotor, centred
        self.ordering = rotor.tangential is None
        self.values = _told_apart(rotor) if self.ordering else rotor.masses

    def model(self, most_moves: int | None = None) -> AnyModel:
        rotor, places = self.rotor, np.arange(len(self.rotor.blades))
        free = most_moves is None or most_moves >= len(places)
        limit = [] if free else [Moves(self.point(places), at_most=most_moves)]
        if self.ordering:
            return self._ordering_model(limit)
        return _assignment_model(rotor, limit, self.centred)

    def point(self, blades: Ints) -> Array:
        return self.values[blades] if self.ordering else np.argsort(blades)

    def blades(self, x: Array) -> Ints:
        """The arrangement, in which no blade moves for an equal one."""
        model_order = blades_in_slots(self.values, x) if self.ordering else np.argsort(x)
        return tidied(self.rotor, model_order)

    def _ordering_model(self, limit: list[Moves]) -> Model:
        rotor, values = self.rotor, self.values
        forbidden = [(slot, values[blade]) for blade in rotor.barred for slot in range(rotor.n)]
        return squared_residual_model(values, self._square, rotor.locked, limit, forbidden)

    @cached_property
    def _square(self) -> Square:
        rotor, values = self.rotor, self.values
        # The disk makes up for what was changed to tell a locked blade apart.
        offsets = (rotor.masses - values)[list(rotor.locked)]
        disk = rotor.own_moment + complex(offsets @ rotor.turns[list(rotor.locked.values())])
        return (centred_square if self.centred else plain_square)(values, rotor.turns, disk)


def tidied(rotor: Rotor, blades: Ints) -> Ints:
    """The same moments at the same places, with as few blades moved as can be."""
    kinds, n = rotor.kinds, rotor.n
    wanted = kinds[blades]
    # On the shelf, a kind goes where it lies already.
    shelf, staying = wanted[n:].tolist(), []
    for kind in kinds[n:].tolist():
        staying.append(shelf.pop(shelf.index(kind)) if kind in shelf else None)
    wanted[n:] = [shelf.pop() if kind is None else kind for kind in staying]
    return blades_in_slots(kinds, wanted, locked=rotor.locked)


def _told_apart(rotor: Rotor) -> Floats:
    """The masses, but a blade that is bound to move or to stay out has one of its own.

    To the model equal masses are one value, and it would let another blade stand in.
    """
    values = rotor.masses.copy()
    for blade in sorted({*rotor.forced, *rotor.barred}):
        if np.count_nonzero(values == values[blade]) > 1:
            values[blade] = _unused_above(values[blade], values)
    return values


def _unused_above(value: float, values: Floats) -> float:
    """Halfway to the next value, or past it if no float lies between."""
    for larger in np.unique(values[values > value]).tolist():
        if value < (between := value + (larger - value) / 2) < larger:
            return float(between)
        value = larger
    return max(value + (float(np.ptp(values)) or 1.0) / 2, math.nextafter(value, math.inf))


def _assignment_model(rotor: Rotor, limit: list[Moves], centred: bool) -> AssignmentModel:
    """Expands `|disk + sum of moment * turn|^2`. What flow times distance adds to it cancels."""
    mean = rotor.moments.mean()
    moments, turns = rotor.moments - mean, rotor.turns
    disk = rotor.own_moment + mean * (total_turn(turns) if centred else turns.sum())
    flow, distance = np.outer(moments, moments.conj()), np.outer(turns, turns.conj())
    model = AssignmentModel(
        flow.real + flow.imag,
        distance.real - distance.imag,
        2 * (np.conj(disk) * np.outer(moments, turns)).real,
        fixed=rotor.locked,
        forbidden=[(blade, slot) for blade in rotor.barred for slot in range(rotor.n)],
        constraints=limit,
        constant=abs(disk) ** 2,
    )
    # Flows and distances are both rounded here, and each is a sum of two parts.
    size = (np.abs(moments).sum() + abs(disk)) ** 2
    parts = np.concatenate([moments, turns, [disk, np.ceil(size)]])
    is_exact = is_whole([parts.real, parts.imag]).all()
    finest = finest_change(rotor.moments, turns, rotor.own_moment)
    return model.with_data_error(0 if is_exact else 2 * SQUARING_ERROR * size, finest)
