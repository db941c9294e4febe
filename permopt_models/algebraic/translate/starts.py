"""Points of the extracted model to start from."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...models.arrays import Array, Number
from .extraction import Extraction


def sites_with_values(extraction: Extraction, x: Sequence[Any]) -> list[int] | None:
    """Sites at which the items have these values, if there are any."""
    return _sites(extraction, x, extraction.slot_values.tolist())


def current_point(extraction: Extraction) -> Array | None:
    """The point that the variables hold now. If x and the binaries differ, the better one."""
    model, slots = extraction.form.model, extraction.grid.slots.tolist()
    held = [
        _sites(extraction, _held_sites(extraction), slots),
        sites_with_values(extraction, _held_x(extraction)),
    ]
    points = map(extraction.form.point, filter(None, held))
    return min(
        (point for point in points if point is not None),
        key=lambda x: (not model.is_feasible(x), model.sign * model.precise_objective(x)),
        default=None,
    )


def _held_sites(extraction: Extraction) -> list[int | None]:
    """An item whose binaries all hold 0 is at its made-up site, if it has one."""
    held: list[int | None] = []
    for cells in extraction.grid.cells.tolist():
        binaries = enumerate(map(extraction.algebra.symbols.component, cells))
        values = {site: y.value for site, y in binaries if y is not None and y.value is not None}
        ones = [site for site, value in values.items() if value > 0.5]
        made_up = [site for site, cell in enumerate(cells) if cell < 0 and values]
        held.append(next(iter(ones + made_up), None))
    return held


def _held_x(extraction: Extraction) -> list[Number | None]:
    """Each position's nearest value. One that has no variable, being fixed, is left as None."""
    values, positions = extraction.slot_values, extraction.positions
    held: list[Number | None] = [None] * extraction.grid.items
    for atom, variable in extraction.algebra.variables.items():
        if atom in positions.forms and variable.value is not None:
            form = positions.of_atom(atom)
            if form and not form.constant and list(form.linear.values()) == [1]:
                (item,) = form.linear
                held[item] = values[np.abs(values - variable.value).argmin()].item()
    return held


def _sites(
    extraction: Extraction, wanted: Sequence[Any], offered: Sequence[Any]
) -> list[int] | None:
    """Gives each item a slot that offers what it wants. Those that want None get the rest."""
    free = defaultdict(list)
    for slot, label in enumerate(offered):
        free[label].append(slot)
    if len(wanted) != extraction.grid.items or all(label is None for label in wanted):
        return None
    try:
        taken = [None if label is None else free[label].pop() for label in wanted]
    except IndexError:
        return None
    rest = (slot for slots in free.values() for slot in slots)
    return [int(extraction.grid.slots[next(rest) if slot is None else slot]) for slot in taken]
