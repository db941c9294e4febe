"""Chooses what to branch on: the sites of one item, or the items of one site.

Both are *lines* of the node's matrix: first its rows, then its columns. The line chosen is the one
whose children promise the smallest subtrees, judged by how far their bounds are from the cutoff.
"""

import math

from ....models.arrays import Floats
from ...kernels.jit import inlined
from .nodes import ITEMS, SITES, Levels

# Even a child at the cutoff must be looked at, so fewer children are better.
WEIGHT_OF_A_VISIT = 0.01


@inlined
def lightest_line(
    levels: Levels, matrix: Floats, leads: Floats, weight: Floats, depth: int, rows: int,
    columns: int, gap: float,
) -> int:  # fmt: skip
    """Also rules out the pairs whose reduced cost is over the gap. `weight` is work space."""
    for c in range(columns):
        weight[rows + c] = 0.0
    for r in range(rows):
        total = 0.0
        for c in range(columns):
            if matrix[r, c] > gap:
                levels.linear[depth, r, c] = math.inf
            share = subtree_weight(matrix[r, c], gap)
            total += share * leads[SITES, c]
            weight[rows + c] += share * leads[ITEMS, r]
        weight[r] = total
    lightest = 0
    # Where sites are left over, a site may stay empty, so its items do not cover every point.
    for line in range(1, 2 * rows if rows == columns else rows):
        lightest = line if weight[line] < weight[lightest] else lightest
    return lightest


@inlined
def subtree_weight(excess: float, gap: float) -> float:
    """A guess at a child's share of the work, when its bound is `excess` above its parent's."""
    left = max(1.0 - excess / (gap + 1e-300), 0.0)
    return left * left * left + WEIGHT_OF_A_VISIT if excess <= gap else 0.0
