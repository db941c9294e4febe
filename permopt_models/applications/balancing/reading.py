"""A rotor as a table lists it: one blade a row."""

import re
from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

from ...errors import InputError
from ...models import limits
from ...tables.collecting import ItemLimit
from ...tables.columns import Columns
from ...tables.grid import quoted, some
from ...tables.headings import heading_key
from ...tables.names import find_items
from ...tables.reading import Reading
from ...tables.source import Source
from ...tables.table import Table, table_of, upright
from ..common.pair_file import digest
from . import slots
from .angles import angles_listed, angles_of, take_angles
from .masses import MASS, is_understood, refuse_unreadable_columns, take_disk, take_masses
from .model import MAX_BLADES
from .rotor import Rotor, with_locks
from .states import DAMAGED, LOCKED, SPARE, States, refuse_marks, refuse_remarks, take_states

_OUR_OWN = re.compile(r"from slot|replaces")  # so that a written plan can be read again
_DISK = re.compile(r"(bare )?(dis[ck]|hub|rotor)( (un|im)balance)?|(un|im)balance")
ROLES = (
    "masses",
    "radii",
    "tangential moments",
    "slots",
    "angles",
    LOCKED,
    SPARE,
    DAMAGED,
    "states",
    "disk",
)
OPTIONS = {
    "column": "masses", "radius": "radii", "tangential": "tangential moments", "label": "names",
    "slots": "slots", "angles": "angles",
}  # fmt: skip


@dataclass(frozen=True)
class RotorFile:
    """The options of `balance` that say how to read its table."""

    column: Any
    label: Any
    tangential: Any
    radius: Any
    slots: Any
    angles: Any
    locks: Any
    lock: Any
    spare: Any
    remove: Any
    disk: Any = None

    def read(self, source: Source) -> tuple[Rotor, Reading]:
        named = self.column, self.label, self.tangential, self.radius, self.slots, self.locks
        grid = source.grid(
            *named, lone="numbers", limit_of=lambda _: ItemLimit("blades", MAX_BLADES)
        )
        table = table_of(upright(grid, MASS))
        limits.require_at_most(f"{grid.path} (blades)", len(table.rows), MAX_BLADES)
        columns = Columns(table)
        columns.all_named(self.label, "--label", "names")
        mass = columns.named(self.column, "--column", "masses")
        radius = columns.named(self.radius, "--radius", "radii")
        tangential = columns.named(self.tangential, "--tangential", "tangential moments")
        slot = columns.named(self.slots, "--slots", "slots")
        angle = None if self._states_angles() else columns.named(self.angles, "--angles", "angles")
        set_aside = [columns.take(column, "ours") for column in columns.headed(_OUR_OWN)]
        disk = take_disk(columns, self.disk)
        states = take_states(columns, self.locks)
        refuse_unreadable_columns(columns)
        refuse_marks(columns, is_understood(table), mass is not None or self.locks is not None)

        rows = [row for row in range(len(table.rows)) if row not in states[SPARE]]
        if not rows:
            raise table.error("has only spares; expected the blades that are in the rotor too")
        if slot is None:
            slot = slots.take_slots(columns, rows)
        if angle is None:
            angle = take_angles(columns, rows)
        if self._states_angles() and angle is not None:
            set_aside.append(angle)
            angle = None
        slots.refuse_unnamed_places(
            columns, rows, slot is None, angle is None and self.angles is None
        )
        mass_columns = take_masses(columns, mass, radius, tangential, has_disk=bool(disk[0]))
        names = columns.take_names(self.label)
        if "names" not in columns.roles.values() and slot is not None:
            names = table.labels(slot)

        _check_names(table, names)
        self._add_options(states, names)
        rows = [row for row in rows if row not in states[SPARE]]
        slot_names, rows = slots.in_slot_order(columns, slot, rows)
        angles = angles_of(columns, angle, self.angles, rows)
        order = rows + sorted(states[SPARE])
        moments = mass_columns.read(table)
        for column in set_aside:
            del columns.roles[column]
        blade_of = {row: blade for blade, row in enumerate(order)}
        held = states[LOCKED] - states[SPARE]
        rotor = Rotor(
            [names[row] for row in order], moments.radial[order], slot_names, angles,
            moments.heading, moments.unit, columns.described(*ROLES),
            None if moments.tangential is None else moments.tangential[order],
            locked={blade_of[row]: blade_of[row] for row in held},
            barred=frozenset(blade_of[row] for row in states[DAMAGED] | (states[LOCKED] - held)),
            disk=disk,
        )  # fmt: skip
        rotor = with_locks(rotor, self.lock)
        states[LOCKED] |= {order[blade] for blade in rotor.locked}
        refuse_remarks(columns, states, names)
        _require_spares(rotor)
        stated = columns.stated(**OPTIONS)
        return rotor, Reading.of(columns, "points", names, stated)

    def question(self, read: Rotor) -> Hashable:
        rules = sorted(read.locked.items()), sorted(read.barred)
        return digest(read.masses, read.tangential, read.angles, *rules)

    def _states_angles(self) -> bool:
        """Whether --angles gives them itself, and names no column."""
        return angles_listed(self.angles) is not None or self.angles == "even"

    def _add_options(self, states: States, names: list[str]) -> None:
        states[SPARE] |= set(find_items(names, self.spare, "--spare", "blade"))
        states[DAMAGED] |= set(find_items(names, self.remove, "--remove", "blade"))
        if len(states[SPARE]) == len(names):
            raise InputError("--spare: leaves no blade in the rotor")


def _check_names(table: Table, names: list[str]) -> None:
    for row, name in zip(table.rows, names, strict=True):
        if _DISK.fullmatch(heading_key(name)):
            problem = f"{quoted(name)} is no blade; remove its row, and pass --disk SIZE ANGLE"
            raise table.grid.error(row, problem)
    name, count = Counter(names).most_common(1)[0]
    if count > 1:
        table.grid.note(f"{count} blades are named {quoted(name)}; their slots tell them apart")


def _require_spares(rotor: Rotor) -> None:
    leaving = [quoted(rotor.blades[blade]) for blade in sorted(rotor.barred) if blade < rotor.n]
    spares = len(rotor.blades) - len(rotor.barred) - (rotor.n - len(leaving))
    for blade in rotor.barred & set(rotor.locked):
        raise InputError(f"{quoted(rotor.blades[blade])} is locked, and also has to come out")
    if len(leaving) > spares:
        raise InputError(
            f"{some(leaving)} must come out, but the table has {spares or 'no'} sound "
            f"spare{'s' * (spares != 1)}; add a row for each and name it with --spare, or leave "
            "out the column that marks the damage with --ignore"
        )
