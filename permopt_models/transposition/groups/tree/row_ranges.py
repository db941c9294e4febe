"""The rows in the tree: the least and the most that each can still come to."""

from typing import NamedTuple

import numpy as np

from ....models.arrays import Floats, Ints
from ....models.limits import EPSILON
from ...kernels.jit import inlined
from ..grouping import Grouping


class RowRanges(NamedTuple):
    G: Floats
    least: Floats  # members by rows, over the groups
    most: Floats
    lower: Floats  # the limits, widened by the rounding in here
    upper: Floats
    low: Floats  # by depth
    high: Floats


def row_ranges_of(grouping: Grouping) -> RowRanges:
    G, m = grouping.G, grouping.members
    least, most = G.min(axis=1), G.max(axis=1)
    rounding = 8 * (m + 1) * EPSILON * np.maximum(most, -least).sum(axis=0)
    low, high = np.zeros((2, m + 1, G.shape[2]))
    return RowRanges(
        G, least, most, grouping.lower - rounding, grouping.upper + rounding, low, high
    )


def start_ranges(rows: RowRanges, group_of: Ints) -> bool:
    """For depth 0. Returns whether all rows can hold."""
    free, placed = group_of < 0, np.flatnonzero(group_of >= 0)
    activity = rows.G[placed, group_of[placed]].sum(axis=0)
    rows.low[0] = activity + rows.least[free].sum(axis=0)
    rows.high[0] = activity + rows.most[free].sum(axis=0)
    return bool(np.all((rows.low[0] <= rows.upper) & (rows.high[0] >= rows.lower)))


@inlined
def narrow(rows: RowRanges, depth: int, member: int, group: int) -> bool:
    """Fills in the next depth. Returns whether all rows can still hold."""
    holds = True
    for row in range(len(rows.lower)):
        entry = rows.G[member, group, row]
        low = rows.low[depth + 1, row] = rows.low[depth, row] + (entry - rows.least[member, row])
        high = rows.high[depth + 1, row] = rows.high[depth, row] + (entry - rows.most[member, row])
        holds &= (low <= rows.upper[row]) & (high >= rows.lower[row])
    return holds
