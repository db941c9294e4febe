"""Distances that follow from a shape: the hops in a graph, or the steps on a grid."""

import re
from typing import Any

import numpy as np
from scipy import sparse

from ...errors import InputError
from ...models import limits
from ...models.arrays import Floats
from ...tables.grid import quoted

SOURCES_AT_ONCE = 200  # so that Ctrl-C is heard
# Within these, a search from all sites at once is the quicker, and hops fit in a byte.
MOST_LEVELS, MOST_ARCS = 254, 100_000


def hops_between(links: Any, names: list[str], path: str) -> Floats:
    """Each nonzero of `links` joins two sites, both ways."""
    from scipy.sparse.csgraph import connected_components, dijkstra  # slow to import

    joined = sparse.csr_array(links != 0)
    graph = sparse.csr_array(joined + joined.T, dtype=np.float64)
    _, part_of = connected_components(graph)
    for apart in np.flatnonzero(part_of != part_of[0])[:1]:
        raise InputError(
            f"{path}: no way leads from site {quoted(names[0])} to site {quoted(names[apart])}; "
            "link them, or leave one part out"
        )
    levels = 2 * dijkstra(graph, indices=[0]).max()  # at most
    if graph.nnz and levels <= MOST_LEVELS and graph.nnz <= MOST_ARCS:
        return _by_levels(graph)
    hops = np.empty(graph.shape)
    for first in range(0, len(hops), SOURCES_AT_ONCE):
        sources = np.arange(first, min(first + SOURCES_AT_ONCE, len(hops)))
        hops[sources] = dijkstra(graph, indices=sources)
    return hops


def _by_levels(graph: Any) -> Floats:
    """Breadth-first from all sites of a connected graph at once, with a bit for each source."""
    n = graph.shape[0]
    reached = np.packbits(np.eye(n, n + -n % 64, dtype=bool), axis=1).view(np.uint64)
    digits = np.zeros((8, *reached.shape), np.uint64)  # of the hops, in binary
    level, new = 0, reached.copy()
    while new.any():
        level += 1
        new = np.bitwise_or.reduceat(new[graph.indices], graph.indptr[:-1]) & ~reached
        reached |= new
        for digit in range(level.bit_length()):
            if level >> digit & 1:
                digits[digit] |= new
    hops = np.zeros((n, n), np.uint8)
    for digit in range(level.bit_length()):
        hops += np.unpackbits(digits[digit].view(np.uint8), axis=1, count=n) * np.uint8(2**digit)
    return hops.astype(np.float64)


def grid_sites(shape: Any) -> tuple[list[str], Floats]:
    """The names, and the column and the row, of the cells of a grid such as "3x4" or (3, 4)."""
    text = "x".join(map(str, shape)) if isinstance(shape, tuple | list) else str(shape)
    if not (match := re.fullmatch(r"([1-9]\d{0,8}) *[xX\u00d7,] *([1-9]\d{0,8})", text.strip())):
        raise InputError(f"--grid: expected rows by columns, such as 3x4; got {shape!r}")
    rows, columns = map(int, match.groups())
    limits.require_at_most("--grid (sites)", rows * columns, limits.MAX_SITES)
    cells = [(column + 1, row + 1) for row in range(rows) for column in range(columns)]
    return [f"R{row}C{column}" for column, row in cells], np.array(cells, np.float64)
