"""The choice of a swap when there are rows."""

import math

from ....kernels.jit import subroutine
from ....search.pair_rows import penalty_of_swap
from ....search.penalties import BROKEN, Penalties, adapt_weights, penalty, shift
from .data import NEVER, Table, TabuData


@subroutine
def best_penalized_swap(
    data: TabuData, table: Table, rows: Penalties, now: int, record: float
) -> int:
    """As `best_swap`, with the penalties added. A tabu swap must also meet all rows."""
    lowest, best = math.inf, -1
    for u in range(data.items):
        k = table.site[u]
        for v in range(u + 1, data.sites):
            entry = data.offset[u] + v
            change, release = float(table.increment[entry]), table.release[entry]
            if change >= lowest or release == NEVER or (release > now and change >= record):
                continue
            after = penalty_of_swap(rows, u, v, k, table.site[v], lowest - change)
            if change + after < lowest and (release <= now or after == 0):
                lowest, best = change + after, entry
    return best


@subroutine
def review_rows(data: TabuData, table: Table, rows: Penalties) -> bool:
    """Recomputes the activities and adapts the weights. Returns whether every row holds."""
    for row in range(len(rows.lower)):
        activity = 0.0
        for i in range(0 if len(rows.listed.start) else data.items):
            activity += rows.G[i, table.site[i], row]
        rows.activity[row] = activity
    if len(rows.listed.start):
        rows.standing[BROKEN] = 0
        for row in range(len(rows.lower)):
            rows.standing[BROKEN] += penalty(rows, row, 0.0) > 0
        for i in range(data.items):
            shift(rows, i * data.sites + table.site[i], 1.0)
    return adapt_weights(rows)
