"""What the rotor's table itself says of an arrangement."""

import math

import numpy as np

from ...models import limits
from ...models.arrays import Ints
from ..common.last_check import Recount, require
from .rotor import Rotor


def recount_square(rotor: Rotor, blades: Ints, most_moves: int | None) -> Recount:
    """Its figure is the squared residual."""
    rules = _rules(rotor, blades, most_moves)
    size, rounding = _residual(rotor, blades)
    return Recount("squared residual", size**2, rounding * (2 * size + rounding), rules)


def recount_moves(rotor: Rotor, blades: Ints, most_moves: int | None, tolerance: float) -> Recount:
    rules = _rules(rotor, blades, most_moves)
    size, rounding = _residual(rotor, blades)
    rules["the residual is within the tolerance"] = size <= tolerance + rounding
    return Recount("number of moves", _moves(rotor, blades), 0, rules)


def _rules(rotor: Rotor, blades: Ints, most_moves: int | None) -> dict[str, bool]:
    require({"each blade has one place": sorted(blades) == list(range(len(rotor.blades)))})
    locked = rotor.locked.items()
    return {
        "locked blades have their slots": all(blades[slot] == blade for blade, slot in locked),
        "blades that must be out are": rotor.barred.isdisjoint(blades[: rotor.n].tolist()),
        "few enough blades move": most_moves is None or _moves(rotor, blades) <= most_moves,
    }


def _moves(rotor: Rotor, blades: Ints) -> int:
    in_slots, on_shelf = blades[: rotor.n], blades[rotor.n :]
    return int(np.sum(in_slots != np.arange(rotor.n)) + np.sum(on_shelf < rotor.n))


def _residual(rotor: Rotor, blades: Ints) -> tuple[float, float]:
    """Its size, and the rounding in that."""
    moments = rotor.masses + 1j * (0 if rotor.tangential is None else rotor.tangential)
    sizes = np.append(moments[blades[: rotor.n]], rotor.disk[0])
    terms = sizes * np.exp(1j * np.radians(np.append(rotor.angles, rotor.disk[1]) % 360))
    size = math.hypot(math.fsum(terms.real), math.fsum(terms.imag))
    return size, limits.ROUNDING * float(np.abs(moments).sum() + rotor.disk[0])
