"""A rotor in the workshop: its slots, its blades, and the spares on the shelf."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...errors import InputError
from ...models.arrays import Array, Floats, Ints
from ...tables.grid import quoted
from ...tables.names import find_item, listed
from .model import Unbalance, directions, disk_moment, residual_of, residual_rounding


@dataclass(frozen=True)
class Rotor:
    """Blade i is at place i now. The places are the slots, and after them one for each spare.

    An arrangement gives the blade at each place.
    """

    blades: list[str]
    masses: Floats
    slots: list[Any]
    angles: Floats
    heading: str  # of the masses
    unit: str
    source: str  # which columns were used, in words
    tangential: Floats | None = None
    locked: dict[int, int] = field(default_factory=dict)  # the slot that a blade must have
    barred: frozenset[int] = frozenset()  # blades that may have no slot
    disk: tuple[float, float] = (0.0, 0.0)

    @property
    def n(self) -> int:
        return len(self.slots)

    @cached_property
    def moments(self) -> Array:
        """Of each blade at 0°, as a complex number."""
        return self.masses + 1j * (0 if self.tangential is None else self.tangential)

    @cached_property
    def turns(self) -> Array:
        """What each place multiplies a moment by: 0 on the shelf."""
        across, up = directions(self.angles)
        return np.pad(across + 1j * up, (0, len(self.blades) - self.n))

    @cached_property
    def forced(self) -> list[int]:
        """The blades that cannot stay."""
        moving = {blade for blade, slot in self.locked.items() if blade != slot}
        return sorted(moving | {blade for blade in self.barred if blade < self.n})

    @cached_property
    def kinds(self) -> Ints:
        """Blades of one kind may stand in for each other."""
        kinds = np.unique(self.moments, return_inverse=True)[1]
        apart = sorted({*self.forced, *self.barred})
        kinds[apart] = len(kinds) + np.arange(len(apart))
        return kinds

    @cached_property
    def own_moment(self) -> complex:
        return disk_moment(self.disk)

    @cached_property
    def rounding(self) -> float:
        """Two residuals that differ by less are equal but for rounding."""
        return residual_rounding(self.moments, self.turns, self.own_moment)

    def residual(self, blades: Ints) -> Unbalance:
        return residual_of(self.moments[blades[: self.n]], self.turns[: self.n], self.own_moment)

    def moving(self, blades: Ints) -> Ints:
        """The places that get a blade from elsewhere. The shelf is all one."""
        places = np.arange(len(blades))
        return np.flatnonzero(np.minimum(blades, self.n) != np.minimum(places, self.n))

    def keeps_locks(self, blades: Ints) -> bool:
        """Whether each locked slot has its blade, or one of that kind."""
        kinds = self.kinds
        return all(kinds[blades[slot]] == kinds[blade] for blade, slot in self.locked.items())

    def with_forced_moves(self) -> Ints:
        """The present arrangement, with only those exchanges that locks and damage call for."""
        blades = np.arange(len(self.blades))

        def exchange(one: int, other: int) -> None:
            blades[[one, other]] = blades[[other, one]]

        for blade, slot in self.locked.items():
            exchange(slot, int(np.flatnonzero(blades == blade)[0]))
        unfit = np.isin(blades, list(self.barred))
        spares = self.n + np.flatnonzero(~unfit[self.n :])
        for slot, spare in zip(
            np.flatnonzero(unfit[: self.n]).tolist(), spares.tolist(), strict=False
        ):
            exchange(slot, spare)
        return blades


def with_locks(rotor: Rotor, requests: Any) -> Rotor:
    """Each request is BLADE or BLADE=SLOT; a mapping gives slots by blade."""
    if hasattr(requests, "items"):
        entries = [(str(blade), str(slot)) for blade, slot in requests.items()]
    else:
        entries = [_split(rotor, entry) for entry in listed(requests, rotor.blades)]
    locked, barred = dict(rotor.locked), set(rotor.barred)
    for name, wanted in entries:
        blade = find_item(rotor.blades, name, "--lock", "blade")
        slot = _slot(rotor, wanted) if wanted else blade
        if slot >= rotor.n:
            barred.add(blade)  # a spare that stays where it is
        elif blade in barred:
            raise InputError(
                f"--lock: {quoted(name)} is damaged or removed, so it can have no slot"
            )
        elif locked.setdefault(blade, slot) != slot:
            raise InputError(f"--lock: {quoted(rotor.blades[blade])} is locked in two slots")
        elif list(locked.values()).count(slot) > 1:
            raise InputError(f"--lock: two blades are locked in slot {rotor.slots[slot]}")
    return replace(rotor, locked=locked, barred=frozenset(barred))


def _split(rotor: Rotor, entry: str) -> tuple[str, str]:
    if entry in rotor.blades or "=" not in entry:
        return entry, ""
    name, slot = entry.rsplit("=", 1)
    return name.strip(), slot.strip() or "="


def _slot(rotor: Rotor, wanted: str) -> int:
    slots = [str(slot).casefold() for slot in rotor.slots]
    for name in (wanted.casefold(), "".join(filter(str.isdecimal, wanted)) * wanted[0].isalpha()):
        if name in slots:
            return slots.index(name)
    first, last = rotor.slots[0], rotor.slots[-1]
    raise InputError(f"--lock: expected a slot from {first} to {last}, got {wanted!r}")
