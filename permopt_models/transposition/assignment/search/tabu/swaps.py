"""The table of swap increments. A swap changes it by a product of two vectors: O(n^2) work."""

from .....models.arrays import Array
from ....kernels.jit import inlined, subroutine
from ....kernels.lanes import WIDTH, least, load, spread, store, where_less
from .data import NEVER, Table, TabuData


@inlined
def add_pairs_of(data: TabuData, table: Table, item: int) -> None:
    """One step of building `placed`."""
    for t in range(len(data.flows)):
        _add_product(table.placed, data.flows[t, item], data.distances[t, table.site[item]])


@inlined
def apply_swap(data: TabuData, table: Table, r: int, s: int) -> None:
    """Swaps the sites of r < s. Their own increments are then out of date: see `rescore`."""
    site, a, b = table.site, table.by_item, table.by_site
    for t in range(len(data.flows)):
        for k in range(0, len(a), WIDTH):
            store(a, k, load(data.flows, (t, r, k)) - load(data.flows, (t, min(s, data.items), k)))
            farther = load(data.distances, (t, site[s], k)) - load(data.distances, (t, site[r], k))
            store(b, k, farther)
        _add_product(table.placed, a, b)
        for v in range(data.sites):
            table.by_holder[v] = b[site[v]]
        _shift_increments(data, table.increment, a, table.by_holder)
    site[r], site[s] = site[s], site[r]


@subroutine
def rescore(data: TabuData, table: Table, u: int, first: int) -> None:
    """Recomputes the increment and the release time of u's swaps with the items from `first` on."""
    placed, returns, flows, distances = table.placed, table.return_time, data.flows, data.distances
    n, last = data.items, len(flows) - 1
    i, k = min(u, n), table.site[u]
    for v in range(first, data.sites if u < n else n):
        if v == u:
            continue
        j, h = min(v, n), table.site[v]
        # `placed` leaves out the pair's new cost, and takes off its old cost twice.
        pair = flows[0, i, v] * (distances[0, k, h] + distances[last, k, h])
        if last:
            pair += flows[last, i, v] * (distances[0, k, h] + distances[last, k, h])
        entry = data.offset[min(u, v)] + max(u, v)
        table.increment[entry] = placed[i, h] - placed[i, k] + placed[j, k] - placed[j, h] + pair
        futile = (data.item_twin[u] == data.item_twin[v]) | (data.site_twin[k] == data.site_twin[h])
        table.release[entry] = NEVER if futile else min(returns[i, h], returns[j, k])


@inlined
def best_swap(data: TabuData, table: Table, now: int, record: float) -> int:
    """The entry of the least increment that is not tabu or is under `record`, or -1."""
    increment, release = table.increment, table.release
    highest, under = spread(data.highest, increment), spread(record, increment)
    soon, never, step = spread(now + 1, release), spread(NEVER, release), spread(WIDTH, release)
    lowest, where, start = highest, never, spread(0, release)
    for entry in range(0, len(increment), WIDTH):
        change = load(increment, entry)
        deadline = where_less(change, under, never, soon)
        score = where_less(load(release, entry), deadline, change, highest)
        where = where_less(score, lowest, start, where)
        lowest = where_less(score, lowest, score, lowest)
        start = start + step
    best = least(lowest)
    if not best < data.highest:
        return -1
    entry = least(where_less(spread(best, increment), lowest, never, where))
    while increment[entry] != best or release[entry] >= (NEVER if best < record else now + 1):
        entry += 1
    return int(entry)


@inlined
def _add_product(matrix: Array, a: Array, b: Array) -> None:
    for i in range(len(matrix) - 1):
        if a[i] != 0:
            factor = spread(a[i], a)
            for k in range(0, len(b), WIDTH):
                store(matrix, (i, k), load(matrix, (i, k)) + factor * load(b, k))


@inlined
def _shift_increments(data: TabuData, increment: Array, a: Array, b: Array) -> None:
    for u in range(data.items):
        a_u, b_u, row = spread(a[u], a), spread(b[u], b), data.offset[u]
        for v in range((u + 1) // WIDTH * WIDTH, len(a), WIDTH):
            shift = (a_u - load(a, v)) * (load(b, v) - b_u)
            store(increment, row + v, load(increment, row + v) + shift)
