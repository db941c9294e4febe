"""Replaces each helper variable by the table of what it stands for.

A helper's *own* rows have no other open helper, and at most two items between them. They leave it
a range. If the objective and its other rows all prefer the same end of that range, then moving it
there harms no solution, so that end can stand for it. So can a range of one point.

Where they pull both ways, rows are set aside. That is right only if those rows turn out to hold
everywhere, which the caller checks. With `levels`, a helper may first become one of those.
"""

import math
from collections import defaultdict
from typing import Any

import numpy as np

from ...polynomial import Polynomial, Row
from ...recognize.definitions import Remainder
from ...variables import has_range
from .atoms import Tables
from .ceilings import Ceilings
from .levels import Levels
from .pinning import DOWN, UP, Pins
from .refusals import Diagnosis
from .table import Items, Table

BOTH_WAYS = frozenset([DOWN, UP])


class Helpers:
    def __init__(self, tables: Tables, rest: Remainder, sign: int, levels: Levels | None) -> None:
        self.tables, self.pins, self.levels = tables, Pins(tables), levels
        self.objective, self.sign = rest.objective, sign
        self.left_by_levels: list[Row] = []
        self.open = dict.fromkeys(rest.helpers)
        self.used: set[Row] = set()  # the tables meet these
        self.set_aside = {row for row in rest.other_rows if row.must_be_idle}
        self._rows_of: dict[int, list[Row]] = defaultdict(list)
        self._waiting: dict[Row, set[int]] = {}
        self._nested: dict[Row, set[int]] = {}
        for row in rest.other_rows:
            self._nested[row] = self._nested_atoms(row.body)
            self._waiting[row] = self.open.keys() & (row.body.linear.keys() | self._nested[row])
        # Rows with few helpers come first, so that a total's bound does not crowd them out.
        for row in sorted(rest.other_rows, key=lambda row: len(self._waiting[row])):
            for atom in self._waiting[row]:
                self._rows_of[atom].append(row)
        self._nested_in_objective = self._nested_atoms(rest.objective)
        self.diagnosis = Diagnosis(tables, rest, self._rows_of, self._nested_in_objective)

    def settle(self) -> None:
        while self.open:
            settled = [atom for atom in list(self.open) if self._settles(atom)]
            if not settled and not self._settles_sums() and not self._takes_levels():
                self._set_rows_aside()

    def _nested_atoms(self, body: Polynomial) -> set[int]:
        return body.multiplied_atoms() | self.tables.symbols.arguments(body)

    def _settles(self, atom: int) -> bool:
        own, items, pulls = self._sorted_rows(atom)
        variable = self.tables.symbols.component(atom)
        if not has_range(variable):
            raise self.diagnosis.of(atom)
        pin = self.pins.of(atom, own, items, sum(pulls))
        if not pin.is_finite or (len(pulls) == 2 and not pin.is_only_choice):
            return False
        if own and not pulls and pin.is_unbounded and self.diagnosis.has_no_purpose(atom):
            raise self.diagnosis.of(atom)
        if pin.rules_out:
            owners: tuple[Any, ...] = (*(owner for row in own for owner in row.owners), variable)
            self.tables.conditions.restrict(items, ~np.isnan(pin.table.values), owners)
        self.used.update(own)
        self._close(atom, pin.table._replace(items=items))
        return True

    def _settles_sums(self) -> bool:
        rows = (row for row in self._waiting if not self._nested[row] and row not in self.set_aside)
        waiting = {row: self._waiting[row] for row in rows}
        if not any(row.lb == row.ub and atoms for row, atoms in waiting.items()):
            return False
        reached = dict(Ceilings(self.pins, self._rows_of, waiting).reached())
        for atom, table in reached.items():
            self._close(atom, table)
        return bool(reached)

    def _takes_levels(self) -> bool:
        return sum(map(self._takes_level, list(self.open))) > 0

    def _takes_level(self, atom: int) -> bool:
        own, _, pulls = self._sorted_rows(atom, on_any_items=True)
        if self.levels is None or len(pulls) == 2 or not own:
            return False
        for direction in pulls or (DOWN, UP):
            if (left := self.levels.take(atom, -direction, own)) is not None:
                self.used.update(own)
                self.left_by_levels += left
                self._close(atom, None)
                return True
        return False

    def _close(self, atom: int, table: Table | None) -> None:
        if table:
            self.tables.known[atom] = table
        del self.open[atom]
        for row in self._rows_of[atom]:
            self._waiting[row].remove(atom)

    def _sorted_rows(
        self, atom: int, on_any_items: bool = False
    ) -> tuple[list[Row], Items, set[int]]:
        """Its own rows, their items, and the ways in which everything else pulls it."""
        own: list[Row] = []
        items: Items = ()
        pulls = set(BOTH_WAYS if atom in self._nested_in_objective else ())
        if cost := self.objective.linear.get(atom):
            pulls.add(DOWN if self.sign * cost > 0 else UP)
        for row in (row for row in self._rows_of[atom] if row not in self.set_aside):
            if atom in self._nested[row]:
                pulls |= BOTH_WAYS
            elif on_any_items and len(self._waiting[row]) == 1:
                own.append(row)
            elif (joint := self._joint_items(row, atom, items)) is not None:
                own.append(row)
                items = joint
            else:
                rising = UP if row.body.linear[atom] > 0 else DOWN
                sides = ((rising, row.lb), (-rising, row.ub))
                pulls.update(pull for pull, limit in sides if math.isfinite(limit))
        return own, items, pulls

    def _joint_items(self, row: Row, atom: int, items: Items) -> Items | None:
        """None if the row cannot be one of the helper's own, beside those on these items."""
        if len(self._waiting[row]) > 1:
            return None
        more = self.tables.items_of(row.body.atoms() - {atom})
        joint = None if more is None else tuple(sorted({*items, *more}))
        return joint if joint is None or len(joint) <= 2 else None

    def _set_rows_aside(self) -> None:
        """The longest first: a bound on a total holds up many helpers, and is often idle."""
        blocking = {
            row: len(row.body.linear) + len(row.body.quadratic)
            for atom in self.open
            for row in set(self._rows_of[atom]) - self.set_aside - set(self._sorted_rows(atom)[0])
        }
        if not blocking:
            raise self.diagnosis.of(next(iter(self.open)))
        longest = max(blocking.values())
        self.diagnosis.suspects.update(self.open)
        self.set_aside.update(row for row, length in blocking.items() if 2 * length > longest)
