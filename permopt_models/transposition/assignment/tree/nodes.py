"""The state of stage 2: one level for each node on the path from the root."""

import math
from typing import NamedTuple

import numpy as np

from ....models.arrays import Floats, Ints
from ...kernels.jit import inlined, subroutine
from ...kernels.lanes import WIDTH, aligned_zeros, load, padded, spread, store
from ..terms import Terms

# The first axis of the arrays that hold something for both.
ITEMS, SITES = 0, 1


class Data(NamedTuple):
    """What stage 2 reads of the `Terms`."""

    flows: Floats
    distances: Floats
    G: Floats
    lower: Floats
    upper: Floats
    row_sizes: Floats
    margin: float  # covers the rounding in a node's costs, summed over any matching


class Levels(NamedTuple):
    """By depth. A node's matrices have a row for each free item, a column for each free site."""

    free: Ints  # [ITEMS or SITES, depth]: what the rows, or the columns, stand for
    fixed: Ints  # [ITEMS or SITES, depth]: the pair that leads on to the next level
    is_free: Ints  # [ITEMS or SITES], at the deepest level
    linear: Floats  # a pair's cost, with its flows to the fixed items; infinite if ruled out
    constant: Floats  # the cost among the fixed items
    activity: Floats
    price: Floats
    to_site: Floats  # work space


def empty_levels(terms: Terms) -> Levels:
    n, m = terms.items, terms.sites
    levels = Levels(
        free=np.zeros((2, n + 1, m), np.int64),
        fixed=np.zeros((2, n + 1), np.int64),
        is_free=np.ones((2, m), np.int64),
        linear=aligned_zeros((n + 1, n, padded(m))),
        constant=np.full(n + 1, terms.constant),
        activity=np.zeros((n + 1, len(terms.lower))),
        price=np.zeros((n + 1, padded(m))),
        to_site=aligned_zeros((padded(m),)),
    )
    levels.free[:, 0] = np.arange(m)
    levels.linear[0] = math.inf
    return levels


@subroutine
def fix(data: Data, levels: Levels, depth: int, row: int, column: int) -> None:
    """Makes the next level. The last row and column take the places of those that go."""
    rows, columns = data.G.shape[0] - depth - 1, data.G.shape[1] - depth - 1
    free, linear, child = levels.free, levels.linear, depth + 1
    item, site = free[ITEMS, depth, row], free[SITES, depth, column]
    levels.fixed[ITEMS, depth], levels.fixed[SITES, depth] = item, site
    levels.is_free[ITEMS, item] = levels.is_free[SITES, site] = 0
    levels.constant[child] = levels.constant[depth] + linear[depth, row, column]
    for r in range(len(data.lower)):
        levels.activity[child, r] = levels.activity[depth, r] + data.G[item, site, r]
    for c in range(columns):
        source = columns if c == column else c
        free[SITES, child, c] = free[SITES, depth, source]
        levels.price[child, c] = levels.price[depth, source]
    for r in range(rows):
        source = rows if r == row else r
        free[ITEMS, child, r] = free[ITEMS, depth, source]
        for k in range(0, columns + 1, WIDTH):
            store(linear, (child, r, k), load(linear, (depth, source, k)))
        linear[child, r, column] = linear[depth, source, columns]
        linear[child, r, columns] = math.inf
    to_site = levels.to_site
    for t in range(len(data.flows)):
        for c in range(columns):
            to_site[c] = data.distances[t, site, free[SITES, child, c]]
        for r in range(rows):
            flow = spread(data.flows[t, item, free[ITEMS, child, r]], linear)
            for k in range(0, columns, WIDTH):
                store(linear, (child, r, k), load(linear, (child, r, k)) + flow * load(to_site, k))


@inlined
def release(levels: Levels, depth: int) -> None:
    """Undoes `fix`."""
    levels.is_free[ITEMS, levels.fixed[ITEMS, depth]] = 1
    levels.is_free[SITES, levels.fixed[SITES, depth]] = 1
