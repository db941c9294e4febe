"""Turns a model's constraints into `Restrictions`, and narrows each position's values.

Every rule here keeps all feasible points, so it serves any objective, and the k best as well.
"""

from dataclasses import replace

from ....models.arrays import Floats, Ints, Number
from ....models.model import Model
from ...constraints.presolve_steps import PresolveSteps
from ..restrictions import Restrictions
from .differences import with_precedences
from .divisibility import equalities_can_hold
from .ranges import with_narrowed_ranges
from .reading import model_row_count, read_restrictions

__all__ = ["model_row_count", "restrictions_of"]


def restrictions_of(
    model: Model, levels: Floats, counts: Ints, unit: Number, certifying: bool
) -> Restrictions:
    """`levels` are the distinct values less the model's offset, divided by `unit`."""
    rows = read_restrictions(model, levels, counts, unit, PresolveSteps() if certifying else None)
    for step in (with_precedences, with_narrowed_ranges):
        if not rows.impossible:
            rows = step(rows, levels, counts)
    if rows.impossible or equalities_can_hold(rows, levels, counts):
        return rows
    return replace(rows, impossible=True)
