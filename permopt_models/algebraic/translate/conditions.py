"""Collects what a model rules out: pairs of item and site, and rows on several items."""

from typing import Any

import numpy as np

from ...models.row_tolerance import outcomes_holding
from ..polynomial import Polynomial, Row, contradiction
from .pair_rows import Mask, pair_rows
from .positions import Positions


class Conditions:
    def __init__(self, positions: Positions) -> None:
        self.positions, self.grid, self.forms = positions, positions.grid, positions.forms
        self.allowed: Mask = self.grid.usable.copy()  # items by sites
        self.exclusions: list[Row] = []  # what `allowed` stands for
        self.rows: list[Row] = []  # linear in cells and linked atoms
        self._pairs: dict[tuple[int, ...], Mask] = {}

    def add(self, row: Row) -> None:
        if row.lb > row.ub:
            self.rows.append(contradiction(*row.owners))
        elif row.lb == -np.inf and row.ub == np.inf:
            return
        elif self._spans_items(row.body):
            self.rows.append(row)
        else:
            form = row.body.substitute(self.forms)
            profiles = self.grid.profiles(form)
            if not profiles and not all(outcomes_holding([0], row.lb, row.ub, form.constant)):
                self.rows.append(contradiction(*row.owners))
            for item, profile in profiles.items():
                met = outcomes_holding(list(profile.values()), row.lb, row.ub, form.constant)
                if sites := [site for site, ok in zip(profile, met, strict=True) if not ok]:
                    self.allowed[item, sites] = False
                    self.exclusions.append(row)

    def exclude(self, item: int, sites: list[int], owners: tuple[Any, ...]) -> None:
        if sites := [site for site in sites if self.grid.usable[item, site]]:
            self.allowed[item, sites] = False
            cells = dict.fromkeys(self.grid.cells[item, sites].tolist(), 1)
            self.exclusions.append(Row(Polynomial(0, {**cells}), -np.inf, 0, owners))

    def restrict(self, items: tuple[int, ...], kept: Mask, owners: tuple[Any, ...]) -> None:
        """Rules out what a table over the sites of at most two items does not keep."""
        if len(items) == 1:
            self.exclude(items[0], np.flatnonzero(~kept).tolist(), owners)
        elif not (broken := ~kept & self.possible(items)).any():
            return
        elif not items:
            self.rows.append(contradiction(*owners))
        else:
            self._pairs[items] = self._pairs.get(items, True) & kept
            self.rows += pair_rows(self.positions, items, kept & self.grid.can_meet, broken, owners)

    def possible(self, items: tuple[int, ...]) -> Mask:
        """The entries of their table that nothing has ruled out so far."""
        if len(items) < 2:
            return self.allowed[items[0], :, None] if items else np.ones((1, 1), dtype=bool)
        both: Mask = np.outer(*self.allowed[list(items)]) & self.grid.can_meet
        return both & self._pairs[items] if items in self._pairs else both

    def _spans_items(self, body: Polynomial) -> bool:
        forms = self.forms
        cells = (cell for a in body.linear for cell in (forms[a].linear if a in forms else (a,)))
        items = (self.grid.place[cell][0] for cell in cells)
        first = next(items, None)
        return any(item != first for item in items)
