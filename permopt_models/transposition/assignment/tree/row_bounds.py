"""Rows in stage 2. Only a row that the node's matching breaks can tighten anything.

A wanted point has reduced costs of at most the gap to the cutoff, and meets the row. So it also
meets any positive mix of those two limits, and a linear assignment tests a mix exactly.
"""

import math

from ....models.limits import EPSILON
from ...kernels.jit import inlined, subroutine
from ...numerics.linear_assignment import match, reduce
from ...tree.evidence import Log
from ...tree.stack import DEPTH, Stack
from .evidence import CLASH, COUNTING, MATCHING, Adopted, add_prices, record_matching
from .gilmore_lawler import Relaxation
from .nodes import ITEMS, SITES, Data, Levels

# Each try takes a matching, so these keep a node within some 25 plain ones.
MOST_ROWS_A_NODE = 6
MULTIPLIERS_TRIED = 3


@inlined
def activity_of(data: Data, levels: Levels, node: Relaxation, depth: int, row: int) -> float:
    activity = levels.activity[depth, row]
    for r in range(data.G.shape[0] - depth):
        site = levels.free[SITES, depth, node.matching.column_of[r]]
        activity += data.G[levels.free[ITEMS, depth, r], site, row]
    return float(activity)


@subroutine
def tighten_by_rows(
    data: Data, levels: Levels, node: Relaxation, trial: Relaxation, stack: Stack, log: Log,
    adopted: Adopted, gap: float,
) -> float:  # fmt: skip
    """Returns how far the bound rises. The node's reduced costs are then those of the new bound."""
    rise, treated, depth = 0.0, 0, stack.counts[DEPTH]
    for row in range(len(data.lower)):
        activity = activity_of(data, levels, node, depth, row)
        excess = max(data.lower[row] - activity, activity - data.upper[row])
        if excess <= 0:
            continue
        sign = 1.0 if activity > data.upper[row] else -1.0
        # First the row alone, then with the costs, by ever smaller multipliers.
        for attempt in range(MULTIPLIERS_TRIED + 1):
            left = gap - rise
            share, multiplier = (1.0, 4 * left / excess / 4**attempt) if attempt else (0.0, 1.0)
            gain = _bound_mix(data, levels, node, trial, depth, row, share, sign * multiplier, left)
            if log.is_on:
                rule = COUNTING if gain == math.inf else MATCHING if attempt else CLASH
                price = sign * multiplier
                record_matching(log, stack, levels, adopted, trial.matching, rule, row, price)
            if gain > share * left:
                return math.inf
            adopt = attempt > 0 and gain > 0
            _take_over(data, node, trial, depth, share * left - gain, adopt)
            if adopt:
                rise += gain
                adopted.of_rows[row] = sign * multiplier
                add_prices(adopted, trial.matching)
                break
        treated += 1
        if treated == MOST_ROWS_A_NODE:
            break
    return rise


@inlined
def _bound_mix(
    data: Data, levels: Levels, node: Relaxation, trial: Relaxation, depth: int, row: int,
    share: float, multiplier: float, gap: float,
) -> float:  # fmt: skip
    """Bounds `share * reduced costs + multiplier * (activity - limit)` over wanted points."""
    rows, columns = data.G.shape[0] - depth, data.G.shape[1] - depth
    for r in range(rows):
        item = levels.free[ITEMS, depth, r]
        for c in range(trial.matrix.shape[1]):
            trial.matrix[r, c] = math.inf
            if c < columns and node.matrix[r, c] <= gap:
                entry = data.G[item, levels.free[SITES, depth, c], row]
                trial.matrix[r, c] = share * node.matrix[r, c] + multiplier * entry
    for c in range(columns):
        trial.matching.price[c] = 0.0
    if match(trial.matrix, rows, columns, trial.matching, math.inf, math.inf) == math.inf:
        return math.inf
    limit = data.upper[row] if multiplier > 0 else data.lower[row]
    size = share * gap + abs(multiplier) * (data.row_sizes[row] + abs(limit))
    known = multiplier * (levels.activity[depth, row] - limit)
    rounding = (2 * data.G.shape[0] + 8) * EPSILON * size
    return float(known - rounding + reduce(trial.matrix, rows, columns, trial.matching.price))


@inlined
def _take_over(
    data: Data, node: Relaxation, trial: Relaxation, depth: int, room: float, adopt: bool
) -> None:
    """Rules out the pairs that the trial has no room for, and may adopt the rest of it."""
    for r in range(data.G.shape[0] - depth):
        for c in range(data.G.shape[1] - depth):
            if trial.matrix[r, c] > room:
                node.matrix[r, c] = math.inf
            elif adopt:
                node.matrix[r, c] = trial.matrix[r, c]
        if adopt:
            node.matching.column_of[r] = trial.matching.column_of[r]
