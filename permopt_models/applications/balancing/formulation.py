"""A rotor with its spares, damage and limit on moves, as a model of the squared residual."""

import numpy as np

from ...models.arrays import Array, Floats, Ints
from ...models.assignment_model import AnyModel, AssignmentModel
from ...models.model import Model
from ...models.pairs import Moves
from .model import blades_in_slots, disk_moment, squared_residual_model
from .rotor import Rotor


class Formulation:
    """With one moment a blade, x is the mass at each place. With two, it is each blade's place."""

    def __init__(self, rotor: Rotor) -> None:
        self.rotor = rotor
        self.ordering = rotor.tangential is None
        self.values = _told_apart(rotor) if self.ordering else rotor.masses

    def model(self, most_moves: int | None = None) -> AnyModel:
        rotor, places = self.rotor, np.arange(len(self.rotor.blades))
        free = most_moves is None or most_moves >= len(places)
        limit = [] if free else [Moves(self.point(places), at_most=most_moves)]
        return self._ordering_model(limit) if self.ordering else _assignment_model(rotor, limit)

    def point(self, blades: Ints) -> Array:
        return self.values[blades] if self.ordering else np.argsort(blades)

    def blades(self, x: Array) -> Ints:
        """The arrangement, in which no blade moves for an equal one."""
        model_order = blades_in_slots(self.values, x) if self.ordering else np.argsort(x)
        return tidied(self.rotor, model_order)

    def _ordering_model(self, limit: list[Moves]) -> Model:
        rotor, values = self.rotor, self.values
        # The disk makes up for what was changed to tell a locked blade apart.
        offsets = (rotor.masses - values)[list(rotor.locked)]
        disk = disk_moment(rotor.disk) + complex(offsets @ rotor.turns[list(rotor.locked.values())])
        forbidden = [(slot, values[blade]) for blade in rotor.barred for slot in range(rotor.n)]
        return squared_residual_model(values, rotor.turns, disk, rotor.locked, limit, forbidden)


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
            larger = values[values > values[blade]]
            step = larger.min() - values[blade] if larger.size else np.ptp(values) or 1.0
            values[blade] += step / 2
    return values


def _assignment_model(rotor: Rotor, limit: list[Moves]) -> AssignmentModel:
    """Expands `|disk + sum of moment * turn|^2`. What flow times distance adds to it cancels."""
    mean = rotor.moments.mean()
    moments, turns = rotor.moments - mean, rotor.turns
    disk = disk_moment(rotor.disk) + mean * turns.sum()
    flow, distance = np.outer(moments, moments.conj()), np.outer(turns, turns.conj())
    return AssignmentModel(
        flow.real + flow.imag,
        distance.real - distance.imag,
        2 * (np.conj(disk) * np.outer(moments, turns)).real,
        fixed=rotor.locked,
        forbidden=[(blade, slot) for blade in rotor.barred for slot in range(rotor.n)],
        constraints=limit,
        constant=abs(disk) ** 2,
    )
