"""What a sum of tables on many items can come to: how a row is seen to hold anyway."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ....models.arrays import Floats
from ...polynomial import Polynomial
from .atoms import Tables
from .table import Items

MOST_SLOTS_ASSIGNED = 100


class Terms(NamedTuple):
    """A polynomial over cells and linked atoms, plus a table for some pairs of items."""

    polynomial: Polynomial
    pairs: dict[Items, Floats]
    noise: float = 0.0  # the largest rounding error in those tables


def parts_of(tables: Tables, terms: Terms) -> list[Floats]:
    """At any point, the terms add up to one entry of each of these."""
    form, possible = terms.polynomial.substitute(tables.forms), tables.conditions.possible
    profiles = [[form.constant], *(own.values() for own in tables.grid.profiles(form).values())]
    singles = [np.array(list(own), dtype=float) for own in profiles]
    return singles + [table[possible(items)] for items, table in terms.pairs.items()]


def stays_within(tables: Tables, terms: Terms, lb: float, ub: float) -> bool:
    """False also where that cannot be told."""
    parts = [part for part in parts_of(tables, terms) if part.size]
    if lb <= sum(map(np.min, parts)) and sum(map(np.max, parts)) <= ub:
        return True
    centres = set(range(tables.grid.items)).intersection(*terms.pairs)
    if not centres or len(tables.grid.slots) > MOST_SLOTS_ASSIGNED:
        return False
    return all(lb <= total <= ub for total in _ends_around(tables, terms, min(centres)))


def _ends_around(tables: Tables, terms: Terms, centre: int) -> Iterator[float]:
    """If one item is in every pair, then at each of its sites the rest is a linear assignment."""
    from scipy.optimize import linear_sum_assignment  # slow to import

    grid, form = tables.grid, terms.polynomial.substitute(tables.forms)
    costs = np.zeros((grid.sites, grid.items, grid.sites))  # by the centre's site
    for cell, factor in form.linear.items():
        costs[:, *grid.place[cell]] = factor
    for (first, second), table in terms.pairs.items():
        costs[:, first + second - centre] += table if first == centre else table.T
    allowed = tables.conditions.allowed & ~np.isnan(costs)
    allowed[:, centre] &= np.eye(grid.sites, dtype=bool)
    costs, allowed = costs[..., grid.slots], allowed[..., grid.slots]
    counts = np.any((costs != 0) & allowed, axis=(1, 2))
    if np.any(allowed[~counts, centre]):
        yield form.constant
    for cost, usable in zip(costs[counts], allowed[counts], strict=True):
        for sign in (1, -1):
            with suppress(ValueError):  # no assignment has the centre there
                chosen = linear_sum_assignment(np.where(usable, sign * cost, np.inf))
                yield form.constant + cost[chosen].sum()
