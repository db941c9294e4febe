"""Turns the sums of a matrix into the sites' slots."""

from typing import NamedTuple

import numpy as np

from ...models.arrays import Ints
from ..algebra import Algebra
from ..polynomial import Row, contradiction
from .counts import Count
from .grid import Grid


class Reading(NamedTuple):
    """One way to see a model: a grid, and the linear rows that it does not imply."""

    grid: Grid
    rows: list[Row]
    is_last_resort: bool = False  # all binaries as one vector
    is_released: bool = True  # release 0.2.0 knew it


def sized_grid(algebra: Algebra, cells: Ints, items: list[Count], sites: list[Count]) -> Reading:
    n = len(items)
    spare = n - sum(site.least for site in sites)
    capacity = [int(min(site.most, site.least + spare, len(site.cells))) for site in sites]
    clashing = [c for c in items + sites if c.least > min(c.most, len(c.cells))]
    if clashing or spare < 0 or sum(capacity) < n:
        rows = [row for count in clashing or items + sites for row in count.rows]
        clash = contradiction(*(owner for row in rows for owner in row.owners))
        return Reading(Grid(cells, np.arange(n) % len(sites)), [clash, *algebra.rows])
    # A site is left at least the items that the others have no room for.
    unused = sum(capacity) - n
    implied = [
        s for s, room in zip(sites, capacity, strict=True) if s.least <= max(0, room - unused)
    ]
    sums = tuple(row for count in items + implied for row in count.rows)
    dropped, slots = set(sums), np.repeat(np.arange(len(sites)), capacity)
    return Reading(Grid(cells, slots, sums=sums), [r for r in algebra.rows if r not in dropped])
