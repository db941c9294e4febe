"""Robust tabu search: always the best swap, unless both items would go back to recent sites."""

import math

import numpy as np

from .....models.arrays import Ints
from ....kernels.jit import inlined, kernel, merged
from ....kernels.random_bits import random_unit
from ....search.penalties import Penalties
from .data import RunState, Table, TabuData
from .penalties import best_penalized_swap, review_rows
from .swaps import add_pairs_of, apply_swap, best_swap, rescore

# Entries of `RunState.counts`. The clock starts at minus twice the items: the table is built first.
# Then the items are swapped to their sites in `RunState.start`, and the search begins.
CLOCK, DEADLINE, PATIENCE, FORBIDDEN_IN_USE, LATEST_DEADLINE, ITEMS_AT_START = range(6)
# Entries of `RunState.values`. Values leave out the constant.
VALUE, BEST_VALUE, LOWEST_VALUE, TENURE = range(4)
LONGEST_RUN = 20  # times the patience, lest a run that keeps creeping down hold up a population


def build_at(data: TabuData, table: Table, run: RunState, point: Ints) -> None:
    """Has the next run begin by building the table anew."""
    table.site[:] = point
    table.placed[:] = data.cost
    table.return_time.fill(0)
    run.counts[CLOCK], run.counts[FORBIDDEN_IN_USE], run.values[VALUE] = -2 * data.items, 0, 0.0


def start_run(run: RunState, point: Ints, patience: int, tenure: float) -> None:
    """The run ends after `patience` swaps without a better point."""
    counts = run.counts
    run.start[:] = point
    latest = max(counts[CLOCK], 0) + LONGEST_RUN * (patience + len(point))
    counts[DEADLINE] = counts[LATEST_DEADLINE] = latest
    counts[PATIENCE], counts[ITEMS_AT_START] = patience, 0
    run.values[BEST_VALUE : TENURE + 1] = math.inf, math.inf, tenure


@kernel
def continue_run(
    data: TabuData, table: Table, rows: Penalties, run: RunState, steps: float
) -> float:
    """Returns the steps left over, which are positive only if the run has ended."""
    counts = run.counts
    while steps > 0 and counts[CLOCK] < counts[DEADLINE]:
        now = counts[CLOCK]
        counts[CLOCK] += 1
        if now < 0:
            steps -= 0.25
            _build(data, table, run, now + 2 * data.items)
            continue
        steps -= 1
        entry = _swap_towards_start(data, table, run)
        if entry < 0:
            entry = _chosen_swap(data, table, rows, run, now)
        if entry >= 0:
            _move(data, table, run, entry)
    return steps


@inlined
def _swap_towards_start(data: TabuData, table: Table, run: RunState) -> int:
    while run.counts[ITEMS_AT_START] < data.items:
        u = v = run.counts[ITEMS_AT_START]
        run.counts[ITEMS_AT_START] += 1
        while table.site[v] != run.start[u]:
            v += 1
        if v != u:
            return int(data.offset[u] + v)
    return -1


@merged
def _chosen_swap(data: TabuData, table: Table, rows: Penalties, run: RunState, now: int) -> int:
    values, feasible = run.values, run.counts[FORBIDDEN_IN_USE] == 0
    if len(rows.lower):
        feasible &= review_rows(data, table, rows)
    _take_note(table, run, feasible)
    record = max(values[BEST_VALUE] - values[VALUE], -data.highest)
    record = min(record, data.highest) if values[BEST_VALUE] < math.inf else -data.highest
    if len(rows.lower):
        return best_penalized_swap(data, table, rows, now, record)
    return best_swap(data, table, now, record)


@inlined
def _build(data: TabuData, table: Table, run: RunState, step: int) -> None:
    if step < data.items:
        add_pairs_of(data, table, step)
        return
    i = step - data.items
    rescore(data, table, i, i)
    k = table.site[i]
    run.values[VALUE] += (table.placed[i, k] + data.cost[i, k]) / 2
    run.counts[FORBIDDEN_IN_USE] += data.forbidden[i, k]


@inlined
def _take_note(table: Table, run: RunState, feasible: bool) -> None:
    counts, values = run.counts, run.values
    # A cycle of swaps can drift downwards in floats, and must not keep the run alive.
    value = values[VALUE] + 1e-13 * abs(values[VALUE])
    if feasible and value < values[BEST_VALUE]:
        values[BEST_VALUE] = values[VALUE]
        for i in range(len(run.best)):
            run.best[i] = table.site[i]
    elif values[BEST_VALUE] < math.inf or value >= values[LOWEST_VALUE]:
        return
    values[LOWEST_VALUE] = values[VALUE]
    counts[DEADLINE] = min(counts[CLOCK] + counts[PATIENCE], counts[LATEST_DEADLINE])


@inlined
def _move(data: TabuData, table: Table, run: RunState, entry: int) -> None:
    r = 0
    for u in range(1, data.items):
        r += data.offset[u] + u < entry
    s = entry - data.offset[r]
    run.values[VALUE] += table.increment[entry]
    for item, other in ((r, s), (s, r)):
        i, old, new = min(item, data.items), table.site[item], table.site[other]
        tenure = 2 + int(random_unit(run.random) * run.values[TENURE])
        table.return_time[i, old] = run.counts[CLOCK] + tenure
        run.counts[FORBIDDEN_IN_USE] += data.forbidden[i, new] - data.forbidden[i, old]
    apply_swap(data, table, r, s)
    for item in (r, s):
        rescore(data, table, item, int(np.int64(0)))  # a literal would compile it a second time
