"""Brings what is left of a model down to cells and linked atoms, with tables for pairs of items."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from ....errors import InputError
from ....models import limits
from ....models.arrays import Floats, Number
from ....models.row_tolerance import allowance_of
from ...algebra import Algebra
from ...numbers import TOO_BIG_M
from ...polynomial import Polynomial, Row
from ...recognize.definitions import Remainder
from .atoms import MAX_TABLE_ENTRIES, Tables
from .extremes import Terms, parts_of, stays_within
from .helpers import Helpers
from .pinning import breaking
from .table import ONE, Items, PastPrecision, Term, weighted_sum


def tabulate(algebra: Algebra, tables: Tables, rest: Remainder) -> Terms:
    """Adds the other rows to the tables' conditions, and returns the objective."""
    with _within_precision():
        helpers = Helpers(tables, rest, 1 if algebra.sense == "min" else -1)
        helpers.settle()
        rows = [row for row in rest.other_rows if row not in helpers.used]
        for row in sorted(rows, key=helpers.set_aside.__contains__):
            if not _takes_row(tables, row, must_hold_anyway=row in helpers.set_aside):
                raise helpers.diagnosis.of_row(row)
        for row in (row for row in rest.whole if not _is_kept_whole(tables, row)):
            raise helpers.diagnosis.of_fraction(row.owners[0])
        for atom, definition in rest.definitions.items():
            if not all(map(tables.of, definition.atoms() & tables.symbols.functions.keys())):
                raise _too_wide(tables.symbols.component(atom).name)
        if not (objective := _split(tables, rest.objective, keeps_products=True)):
            raise _too_wide(algebra.objective_name)
    if tables.grid.sites == 2:  # then every table is a product, and the model an ordering
        while objective.pairs:
            _add_cells(tables, objective.polynomial, *objective.pairs.popitem())
    return objective


@contextmanager
def _within_precision() -> Iterator[None]:
    try:
        yield
    except PastPrecision:
        raise InputError(f"model: a big-M or a function in it {TOO_BIG_M}") from None


def _too_wide(name: str) -> InputError:
    return InputError(
        f"{name}: is not linear or quadratic, and has a term on more than two items; write it as a "
        "sum of terms on two items each (for abs or sqrt of one total, minimize its square)"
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
    if not (terms := _split(tables, row.body, keeps_products=False)):
        return False
    if not terms.pairs and not must_hold_anyway:
        conditions.add(Row(terms.polynomial, row.lb, row.ub, row.owners))
        return True
    return stays_within(tables, terms, row.lb, row.ub)


def _is_kept_whole(tables: Tables, row: Row) -> bool:
    """On two items, the sites that give the body a fraction are ruled out."""
    if (items := tables.items_of(row.body.atoms())) is not None:
        parts, sites = [*tables.terms(row.body), (row.body.constant, ONE)], tables.grid.sites
        total = weighted_sum(parts, items, sites)
        nearest = total._replace(values=np.rint(total.values), error=np.zeros((1, 1)))
        allowance = allowance_of(min(1, tables.finest_term(row.body)))
        fraction = weighted_sum([*parts, (-1, nearest)], items, sites, allowance).values
        tables.conditions.restrict(items, ~(np.abs(fraction) > 0), row.owners)
        return True
    if not (terms := _split(tables, row.body, keeps_products=False)):
        return False
    return not any(np.any(part % 1) for part in parts_of(tables, terms))


def _split(tables: Tables, polynomial: Polynomial, keeps_products: bool) -> Terms | None:
    """None if a term that has to be tabulated is on more than two items."""
    plain, other = Polynomial(polynomial.constant), Polynomial()
    is_plain = tables.is_linear
    for atom, factor in polynomial.linear.items():
        (plain if is_plain(atom) else other).linear[atom] = factor
    for pair, factor in polynomial.quadratic.items():
        (plain if keeps_products and all(map(is_plain, pair)) else other).quadratic[pair] = factor
    scopes = {tables.items_of(atoms) for atoms in [*zip(other.linear), *other.quadratic]}
    if None in scopes:
        return None
    entries = sum(len(items or ()) == 2 for items in scopes) * tables.grid.sites**2
    limits.require_at_most("model (pairs of items times sites squared)", entries, MAX_TABLE_ENTRIES)
    by_items: dict[Items, list[Term]] = defaultdict(list)
    for factor, table in tables.terms(other):
        by_items[table.items].append((factor, table))
    pairs: dict[Items, Floats] = {}
    noise = 0.0
    for items, terms in by_items.items():
        total = weighted_sum(terms, items, tables.grid.sites)
        if len(items) == 2:
            pairs[items] = total.values
            noise = max(noise, total.error.max(where=~np.isnan(total.error), initial=0))
        else:
            _add_cells(tables, plain, items, total.values)
    return Terms(plain, pairs, noise)


def _add_cells(tables: Tables, polynomial: Polynomial, items: Items, values: Floats) -> None:
    cells, terms = tables.grid.cells, Polynomial()
    for (row, column), entry in np.ndenumerate(np.nan_to_num(values)):
        atoms = [int(cells[place]) for place in zip(items, (row, column), strict=False)]
        factor: Number = int(entry) if entry.is_integer() else float(entry)
        if not atoms:
            terms.constant = factor
        elif factor and all(atom in tables.grid.place for atom in atoms):
            if len(atoms) == 1:
                terms.linear[atoms[0]] = factor
            else:
                terms.quadratic[atoms[0], atoms[1]] = factor
    polynomial.add(terms)
