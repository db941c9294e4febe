"""The level-1 RLT linearization: the assignment rows, multiplied by each y.

Only pairs of items with a flow get product variables; rows that would need the others are relaxed.
"""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from ..models.arrays import Array
from .algebra import Draft, Terms, linear, terms_of
from .binary_form import BinaryForm


def size(problem: BinaryForm) -> int:
    """About how many coefficients it has."""
    return 4 * problem.allowed.size + 6 * len(problem.pairs.T) * problem.sites**2


def quadratic_part(draft: Draft) -> Any:
    """p[i, s, j, t] = y[i, s] * y[j, t], for i < j."""
    block, numbers = draft.block, draft.numbers
    block.p = pyo.Var(block.I, block.S, block.I, block.S, bounds=(0, 1), dense=False)
    block.one_site_times_y, block.room_times_y = pyo.ConstraintList(), pyo.ConstraintList()
    tables: list[list[Array]] = [[] for _ in draft.y]
    objective: Terms = []
    for (i, j), (forth, back) in zip(draft.problem.pairs.T.tolist(), numbers.flow.T, strict=True):
        table, possible = _new_products(draft, i, j)
        for item, own_first in ((i, table), (j, table.T)):
            tables[item].append(own_first)
            for y, products in zip(draft.y[item], own_first, strict=True):
                draft.add_row(block.one_site_times_y, 0, [(-1, y), *_sum_of(products)], 0)
        costs = numbers.weighted(forth * numbers.distance + back * numbers.distance.T)
        objective += terms_of(costs[possible], table[possible])
    for item, own in enumerate(tables):
        _add_room_rows(draft, item, own)
    return linear(objective)


def _new_products(draft: Draft, i: int, j: int) -> tuple[Array, Array]:
    """Sites by sites, with None where the two items cannot be; and the mask of the rest."""
    problem = draft.problem
    possible = np.outer(problem.allowed[i], problem.allowed[j]) & ~np.diag(problem.room == 1)
    table = np.full(possible.shape, None)
    for s, t in np.argwhere(possible).tolist():
        table[s, t] = draft.block.p[i, s, j, t]
    return table, possible


def _add_room_rows(draft: Draft, item: int, tables: list[Array]) -> None:
    """With the item at s, its neighbours take no more than the room that is left at t."""
    problem = draft.problem
    room = problem.room.tolist()
    exact = problem.fills_every_site and len(tables) == problem.items - 1
    for s, t in np.ndindex(problem.sites, problem.sites):
        left = room[t] - (s == t)
        if tables and left and (exact or left < len(tables)):
            terms = [(-left, draft.y[item, s]), *_sum_of([table[s, t] for table in tables])]
            draft.add_row(draft.block.room_times_y, 0 if exact else None, terms, 0)


def _sum_of(products: Any) -> Terms:
    return [(1, product) for product in products if product is not None]
