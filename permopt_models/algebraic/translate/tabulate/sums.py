"""Splits a polynomial into what is linear in the cells, and tables for pairs of items."""

from collections import defaultdict

import numpy as np

from ....models import limits
from ....models.arrays import Floats
from ...polynomial import Polynomial
from .atoms import MAX_TABLE_ENTRIES, Tables
from .extremes import Terms
from .table import Items, Term, weighted_sum


def split(tables: Tables, polynomial: Polynomial, keeps_products: bool) -> Terms | None:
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
            plain.add(tables.grid.products(items, total.values))
    return Terms(plain, pairs, noise)
