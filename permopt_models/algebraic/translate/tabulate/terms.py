"""Brings what is left of a model down to cells and linked atoms, with tables for pairs of items."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ....errors import InputError
from ....models.row_tolerance import allowance_of
from ...algebra import Algebra
from ...numbers import TOO_BIG_M
from ...polynomial import Polynomial, Row
from ...recognize.definitions import Remainder
from ..convex import Convex, WideRow
from .atoms import Tables
from .extremes import Terms, parts_of, stays_within
from .helpers import Helpers
from .levels import Levels
from .pinning import breaking
from .sums import split
from .table import ONE, PastPrecision, weighted_sum

MOST_LEVELS_PER_ITEM = 2  # and per site: a job has its end and its delay


class Tabulated(NamedTuple):
    objective: Terms
    wide_rows: list[WideRow]
    levels: Convex | None  # what the objective, as it is minimized, has besides


def tabulate(algebra: Algebra, tables: Tables, rest: Remainder, levels: Levels | None) -> Tabulated:
    """Adds the other rows to the tables' conditions. Only with `levels` may it take rounds."""
    sign, wide_rows = 1 if algebra.sense == "min" else -1, []
    with _within_precision():
        helpers = Helpers(tables, rest, sign, levels)
        helpers.settle()
        rows = [row for row in rest.other_rows if row not in helpers.used] + helpers.left_by_levels
        for row in sorted(rows, key=helpers.set_aside.__contains__):
            if not _takes_row(tables, row, must_hold_anyway=row in helpers.set_aside):
                if (
                    not levels
                    or row in helpers.set_aside
                    or (wide := levels.wide_rows(row)) is None
                ):
                    raise helpers.diagnosis.of_row(row)
                wide_rows += wide
        for row in (row for row in rest.whole if not _is_kept_whole(tables, row, rest.helpers)):
            raise helpers.diagnosis.of_fraction(row.owners[0])
        for atom, definition in rest.definitions.items():
            for function in definition.atoms() & tables.symbols.functions.keys():
                if not tables.of(function) and not (levels and levels.is_level(function)):
                    raise _too_wide(tables.symbols.component(atom).name)
        objective, convex = _objective(algebra.objective_name, tables, rest.objective, sign, levels)
    # Such a linearization has a helper for each cell, and rounds would hardly ever end.
    if levels and len(levels.known) > MOST_LEVELS_PER_ITEM * sum(tables.grid.cells.shape):
        for atom in filter(levels.known.__contains__, rest.helpers):
            raise helpers.diagnosis.of_many_levels(atom)
    if tables.grid.sites == 2:  # then every table is a product, and the model an ordering
        while objective.pairs:
            objective.polynomial.add(tables.grid.products(*objective.pairs.popitem()))
    return Tabulated(objective, wide_rows, convex)


def _objective(
    name: str, tables: Tables, objective: Polynomial, sign: int, levels: Levels | None
) -> tuple[Terms, Convex | None]:
    own = {atom: c for atom, c in objective.linear.items() if levels and levels.is_level(atom)}
    others = {atom: c for atom, c in objective.linear.items() if atom not in own}
    terms = split(tables, replace(objective, linear=others), keeps_products=True)
    if terms and not (levels and own):
        return terms, None
    if not (terms and levels and (convex := levels.convex(Polynomial(0, own), sign))):
        raise _too_wide(name)
    pieces = (piece for level in levels.known.values() for piece in level.maximum.pieces)
    on_pairs = any(items[1:] for piece in pieces for items in piece.tables)
    if terms.pairs or terms.polynomial.quadratic or (on_pairs and others):
        return terms, convex
    # With all of a linear objective in the rows, bisection will do.
    whole = levels.convex(Polynomial(0, objective.linear), sign)
    return Terms(Polynomial(objective.constant), {}), whole


@contextmanager
def _within_precision() -> Iterator[None]:
    try:
        yield
    except PastPrecision:
        raise InputError(f"model: a big-M or a function in it {TOO_BIG_M}") from None


def _too_wide(name: str) -> InputError:
    return InputError(
        f"{name}: is not linear or quadratic, and has a term on more than two items; write it as a "
        "sum of terms on two items each. The abs of a total may be minimized, but not maximized"
    )


def _takes_row(tables: Tables, row: Row, must_hold_anyway: bool) -> bool:
    conditions = tables.conditions
    if row.lb > row.ub or (row.lb, row.ub) == (-np.inf, np.inf):
        conditions.add(Row(Polynomial(), row.lb, row.ub, row.owners))
        return True
    if (items := tables.items_of(row.body.atoms())) is not None:
        broken = breaking(tables, row, items)
        if must_hold_anyway:
            return not np.any(broken & conditions.possible(items))
        conditions.restrict(items, ~broken, row.owners)
        return True
    if not (terms := split(tables, row.body, keeps_products=False)):
        return False
    if not terms.pairs and not must_hold_anyway:
        conditions.add(Row(terms.polynomial, row.lb, row.ub, row.owners))
        return True
    return stays_within(tables, terms, row.lb, row.ub)


def _is_kept_whole(tables: Tables, row: Row, helpers: list[int]) -> bool:
    """On two items, the sites that give the body a fraction are ruled out. But not where a helper
    could mend that by taking another value than the one it stands for.
    """
    if (items := tables.items_of(row.body.atoms())) is not None:
        parts, sites = [*tables.terms(row.body), (row.body.constant, ONE)], tables.grid.sites
        total = weighted_sum(parts, items, sites)
        nearest = total._replace(values=np.rint(total.values), error=np.zeros((1, 1)))
        allowance = allowance_of(min(1, tables.finest_term(row.body)))
        fraction = weighted_sum([*parts, (-1, nearest)], items, sites, allowance).values
        broken = np.abs(fraction) > 0
        if not (row.body.atoms() | tables.symbols.arguments(row.body)).isdisjoint(helpers):
            return not np.any(broken & tables.conditions.possible(items))
        tables.conditions.restrict(items, ~broken, row.owners)
        return True
    if not (terms := split(tables, row.body, keeps_products=False)):
        return False
    return not any(np.any(part % 1) for part in parts_of(tables, terms))
