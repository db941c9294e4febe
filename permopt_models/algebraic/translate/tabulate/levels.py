"""Variables that are the largest or the least of terms on many items, and `abs` of a total.

Such a *level* has no table. It is taken where everything else prefers it at that extreme: then the
objective and the rows that use it are convex, and can be met in rounds.
"""

import math
from typing import NamedTuple

import numpy as np

from ....models.arrays import Floats, Number
from ....models.row_tolerance import finest_of, nearly_whole
from ...polynomial import Polynomial, Row
from ...recognize.definitions import solved_for
from ...variables import bounds_of
from ..convex import Convex, Maximum, WideRow
from .atoms import Tables
from .sums import split
from .table import ONE, Items, weighted_sum


class Level(NamedTuple):
    """Its value is `sign * maximum`."""

    sign: int
    maximum: Maximum


class Levels:
    def __init__(self, tables: Tables) -> None:
        self.tables = tables
        self.known: dict[int, Level] = {}  # each after those that it uses

    def take(self, atom: int, sign: int, rows: list[Row]) -> list[Row] | None:
        """Makes the variable the largest (1) or least (-1) that these rows and its bounds push it
        to. Returns the limits that they set on its other side, or None if there is no such value.
        """
        variable = self.tables.symbols.component(atom)
        bounds = Row(Polynomial(0, {atom: 1}), *bounds_of(variable), (variable,))
        pieces, left = [], []
        for row in [*rows, bounds]:
            if sign * row.body.linear[atom] > 0:
                limit, other_side = row.lb, Row(row.body, -math.inf, row.ub, row.owners)
            else:
                limit, other_side = row.ub, Row(row.body, row.lb, math.inf, row.owners)
            left.append(other_side)
            if math.isfinite(limit):
                if not (piece := self.convex(solved_for(atom, row.body, limit), sign)):
                    return None
                pieces.append(piece)
        if not pieces:
            return None
        self.known[atom] = Level(sign, Maximum(pieces, variable.is_integer()))
        return left

    def is_level(self, atom: int) -> bool:
        tables = self.tables
        if atom not in self.known and atom in tables.symbols.functions and not tables.of(atom):
            inside = tables.symbols.inside_absolute(atom)
            pieces = [self.convex(inside, sign) for sign in (1, -1)] if inside else [None]
            if all(pieces):
                zero = Convex(0, {}, [], 0, math.inf)  # tells that it is never negative
                self.known[atom] = Level(1, Maximum([*filter(None, pieces), zero], False))
        return atom in self.known

    def wide_rows(self, row: Row) -> list[WideRow] | None:
        """None unless each side is convex, or holds anyway."""
        found = []
        for sign, limit in ((1, row.ub), (-1, -row.lb)):
            if math.isinf(limit):
                continue
            if body := self.convex(row.body, sign):
                found.append(
                    WideRow(body, nearly_whole(limit) if body.is_whole else limit, row.owners)
                )
            elif not (opposite := self.convex(row.body, -sign)) or opposite.least < -limit:
                return None
        return found

    def convex(self, polynomial: Polynomial, sign: int) -> Convex | None:
        """The polynomial times the sign. None if a level counts the wrong way, or a term that is
        none has more than two items.
        """
        rest = Polynomial()
        rest.add(polynomial, sign)
        levels = {atom: rest.linear.pop(atom) for atom in list(rest.linear) if self.is_level(atom)}
        maxima = [(c * self.known[a].sign, self.known[a].maximum) for a, c in levels.items()]
        if any(weight < 0 for weight, _ in maxima) or (parts := self._parts(rest)) is None:
            return None
        constant, tables = parts
        least, finest = float(constant), math.inf
        for items, table in tables.items():
            occurs = self.tables.conditions.possible(items) & ~np.isnan(table)
            entries = table[occurs].tolist() or [0.0]
            least, finest = least + min(entries), min(finest, finest_of(entries))
            # What cannot occur may be anything. The largest entry makes for the strongest cuts.
            tables[items] = (
                np.where(occurs, table, max(entries)) if items[1:] else np.nan_to_num(table)
            )
        for weight, maximum in maxima:
            least, finest = least + weight * maximum.least, min(finest, weight * maximum.finest)
        return Convex(constant, tables, maxima, least, finest)

    def _parts(self, polynomial: Polynomial) -> tuple[Number, dict[Items, Floats]] | None:
        tables, grid = self.tables, self.tables.grid
        if items := tables.items_of(polynomial.atoms()):
            terms = [*tables.terms(polynomial), (polynomial.constant, ONE)]
            return 0, {items: weighted_sum(terms, items, grid.sites).values}
        if not (found := split(tables, polynomial, keeps_products=False)):
            return None
        form, parts = found.polynomial.substitute(tables.forms), dict(found.pairs)
        for cell, factor in form.linear.items():
            item, site = grid.place[cell]
            parts.setdefault((item,), np.zeros((grid.sites, 1)))[site] = factor
        return form.constant, parts
