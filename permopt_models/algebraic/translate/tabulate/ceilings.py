"""Pins helpers that only sums hold, as in the linearization of Adams and Johnson.

`sum(z) == y` with `z >= 0` gives each z a ceiling. If an equality needs all of its helpers at
their ceilings, wherever the items are, then the ceilings are what they stand for.
"""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from ...polynomial import Polynomial, Row
from ...variables import bounds_of
from .atoms import Tables
from .pinning import UP, Pins
from .table import ONE, Table, joint_items, weighted_sum


class Ceilings:
    def __init__(
        self, pins: Pins, rows_of: Mapping[int, list[Row]], waiting: Mapping[Row, set[int]]
    ) -> None:
        """`waiting` has the linear rows, each with its open helpers."""
        self.pins, self.rows_of = pins, rows_of
        self.tables: Tables = pins.tables
        self._rests = {
            row: rest for row, atoms in waiting.items() if (rest := self._rest_of(row, atoms))
        }
        self._ceilings: dict[int, Table | None] = {}

    def reached(self) -> Iterator[tuple[int, Table]]:
        """The helpers that are always at their ceilings. One may come more than once."""
        for row, rest in self._rests.items():
            atoms = [atom for atom in row.body.linear if atom not in rest.linear]
            if row.lb != row.ub or len(ceilings := self._of_all(atoms)) < len(atoms):
                continue
            terms = [(row.body.linear[atom], table) for atom, table in ceilings.items()]
            terms += [*self.tables.terms(rest), (rest.constant, ONE), (-row.ub, ONE)]
            if (items := joint_items(table for _, table in terms)) is not None:
                miss = weighted_sum(terms, items, self.tables.grid.sites).values
                if not np.any((miss != 0) & self.tables.conditions.possible(items)):
                    yield from ceilings.items()

    def _rest_of(self, row: Row, atoms: set[int]) -> Polynomial | None:
        """The row without its helpers, if those are not negative and all count the same way."""
        linear, variables = row.body.linear, map(self.tables.symbols.component, atoms)
        if len({linear[atom] > 0 for atom in atoms}) != 1:
            return None
        if any(bounds_of(variable)[0] < 0 for variable in variables):
            return None
        rest = Polynomial(row.body.constant, {a: v for a, v in linear.items() if a not in atoms})
        return None if self.tables.items_of(rest.linear) is None else rest

    def _of_all(self, atoms: list[int]) -> dict[int, Table]:
        for atom in (atom for atom in atoms if atom not in self._ceilings):
            self._ceilings[atom] = self._ceiling(atom)
        return {atom: table for atom in atoms if (table := self._ceilings[atom])}

    def _ceiling(self, atom: int) -> Table | None:
        sums = [(row, self._rests[row]) for row in self.rows_of[atom] if row in self._rests]
        items = self.tables.items_of(other for _, rest in sums for other in rest.linear)
        if items is None:
            return None
        rows = []
        for row, rest in sums:
            factor = row.body.linear[atom]
            body = Polynomial(rest.constant, rest.linear | {atom: factor})
            rows.append(Row(body, -math.inf, row.ub) if factor > 0 else Row(body, row.lb, math.inf))
        pin = self.pins.of(atom, rows, items, UP)
        return pin.table._replace(items=items) if pin.is_finite and not pin.rules_out else None
