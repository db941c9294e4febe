"""An arrangement as JSON fields, as a listing, and as a sheet to work from."""

from dataclasses import replace
from typing import Any

from ...models.arrays import Ints
from ...tables.cells import own
from ..common.listing import Listing
from ..common.wording import plain
from .masses import DISK_HEADINGS
from .rotor import Rotor


def _slot_of(rotor: Rotor, place: int) -> Any:
    return rotor.slots[place] if place < rotor.n else None


def slot_fields(rotor: Rotor, blades: Ints) -> list[dict[str, Any]]:
    return [
        {
            "slot": slot,
            "angle": plain(angle),
            "blade": own(rotor.blades[blade]),
            "mass": plain(rotor.masses[blade]),
        }
        | ({} if rotor.tangential is None else {"tangential": plain(rotor.tangential[blade])})
        | {"from_slot": _slot_of(rotor, blade)}
        for slot, angle, blade in zip(rotor.slots, rotor.angles, blades, strict=False)
    ]


def move_fields(rotor: Rotor, blades: Ints) -> list[dict[str, Any]]:
    return [
        {
            "blade": own(rotor.blades[blades[place]]),
            "from_slot": _slot_of(rotor, blades[place]),
            "to_slot": _slot_of(rotor, place),
        }
        for place in rotor.moving(blades)
    ]


def listing_of(rotor: Rotor, blades: Ints) -> Listing:
    rows = []
    for fields, blade in zip(slot_fields(rotor, blades), blades, strict=False):
        origin = rotor.slots[blade] if blade < rotor.n else "spare"
        rows.append(list((fields | {"blade": rotor.blades[blade], "from_slot": origin}).values()))
    moments = [rotor.heading] + ["tangential"] * (rotor.tangential is not None)
    changed = {place for place in rotor.moving(blades).tolist() if place < rotor.n}
    return Listing(["slot", "angle", "blade", *moments, "from slot"], rows, changed)


def to_write(rotor: Rotor, listing: Listing) -> Listing:
    """With the locks and the disk, so that the plan poses the same job when it is read again."""
    more: dict[str, list[Any]] = {}
    if held := set(rotor.locked.values()):
        more["locked"] = ["yes" if slot in held else "" for slot in range(rotor.n)]
    if rotor.disk[0]:
        for heading, value in zip(DISK_HEADINGS, rotor.disk, strict=True):
            more[heading] = [plain(value), *[""] * (rotor.n - 1)]
    rows = [[*row, *(cells[i] for cells in more.values())] for i, row in enumerate(listing.rows)]
    return replace(listing, headings=[*listing.headings, *more], rows=rows)


def to_print(rotor: Rotor, listing: Listing) -> Listing:
    """For each slot that changes: the blade to take out, and a box to tick."""
    rows = [
        [*row, *((rotor.blades[slot], "\N{BALLOT BOX}") if slot in listing.marked else ("", ""))]
        for slot, row in enumerate(listing.rows)
    ]
    return replace(listing, headings=[*listing.headings, "replaces", "done"], rows=rows)
