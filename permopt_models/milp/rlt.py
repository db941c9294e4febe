"""The level-1 RLT linearization: the assignment rows, multiplied by each y.

Only pairs of items with a flow get product variables; rows that would need the others are relaxed.
"""

from typing import Any

import numpy as np

from ..models.arrays import Array
from .binary_form import BinaryForm
from .draft import Draft
from .sheet import Terms


def size(problem: BinaryForm) -> int:
    """About how many coefficients it has."""
    return 4 * problem.allowed.size + 6 * len(problem.pairs.T) * problem.sites**2


def add_products(draft: Draft) -> None:
    """p[i, s, j, t] = y[i, s] * y[j, t], for i < j."""
    sheet, numbers = draft.sheet, draft.numbers
    tables: list[list[Array]] = [[] for _ in draft.y]
    for (i, j), (forth, back) in zip(draft.problem.pairs.T.tolist(), numbers.flow.T, strict=True):
        table, possible = _new_products(draft, i, j)
        for item, own_first in ((i, table), (j, table.T)):
            tables[item].append(own_first)
            for y, products in zip(draft.y[item], own_first, strict=True):
                sheet.add_row("one_site_times_y", 0, [(-1, y), *_sum_of(products)], 0)
        costs = numbers.weighted(forth * numbers.distance + back * numbers.distance.T)
        sheet.add_costs(costs[possible], table[possible])
    for item, own in enumerate(tables):
        _add_room_rows(draft, item, own)


def _new_products(draft: Draft, i: int, j: int) -> tuple[Array, Array]:
    """Sites by sites, with None where the two items cannot be; and the mask of the rest."""
    problem = draft.problem
    possible = np.outer(problem.allowed[i], problem.allowed[j]) & ~np.diag(problem.room == 1)
    table = np.full(possible.shape, None)
    indices = np.insert(np.argwhere(possible), [0, 1], [i, j], axis=1)
    table[possible] = draft.sheet.add_columns("p", indices, 0, 1, False)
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
            draft.sheet.add_row("room_times_y", 0 if exact else None, terms, 0)


def _sum_of(products: Any) -> Terms:
    return [(1, product) for product in products if product is not None]
