"""Finds a matrix of binaries whose items each take one site, or at most one."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from ...models.arrays import Ints
from ..algebra import Algebra
from .counts import Count, Counts, Sums, crossing_partitions
from .grid import ABSENT
from .indices import Split, split_by_indices
from .sizes import Reading, sized_grid


def matrix_readings(algebra: Algebra, sums: Sums) -> Iterator[Reading]:
    """Sites are known by their sums where all have one, and else by the binaries' indices."""
    everything = sums.over(algebra.countable.keys())
    free = sum(not entry.fixed for entry in algebra.countable.values())
    seen = set()
    for binaries in _candidates(algebra, everything):
        counts = sums.over(set(binaries))
        splits = [
            crossing_partitions(binaries, list(counts.values())),
            split_by_indices(algebra, binaries, counts),
        ]
        # Rows such as "not together" cross the items too, and would make many small sites.
        for items, sites in sorted(filter(None, splits), key=lambda split: len(split[1])):
            key = frozenset(count.cells for count in items + sites)
            is_matrix = min(len(items), len(sites)) > 1 or len(binaries) >= free
            if is_matrix and key not in seen:
                seen.add(key)
                yield _reading(algebra, binaries, (items, sites))


def _candidates(algebra: Algebra, counts: Counts) -> list[list[int]]:
    """All binaries that are counted twice; then, as others may be too, whole `Var`s."""
    times = Counter(atom for cells in counts for atom in cells)
    at_most_once = {atom for count in counts.values() if count.most <= 1 for atom in count.cells}
    by_component: dict[object, list[int]] = {}
    families: dict[int, str | None] = {}
    for atom, entry in algebra.countable.items():
        if atom in times or not entry.fixed:
            families[atom] = algebra.symbols.family(atom)
            by_component.setdefault(families[atom], []).append(atom)
    chosen = {families[a] for count in counts.values() if count.is_one for a in count.cells}
    candidates = [
        [atom for atom in families if times[atom] >= 2],
        [atom for atom in families if families[atom] in chosen],
        *sorted(by_component.values(), key=len, reverse=True),
    ]
    distinct = dict.fromkeys(tuple(atoms) for atoms in candidates if atoms)
    return [list(atoms) for atoms in distinct if not at_most_once.isdisjoint(atoms)]


def _reading(algebra: Algebra, binaries: list[int], split: Split) -> Reading:
    items, sites = split
    if optional := [item for item in items if not item.least]:
        # An item that takes no site is at one more site, which is made up.
        nowhere = {item: -1 - index for index, item in enumerate(optional)}
        sites = [*sites, Count(frozenset(nowhere.values()))]
        items = [
            Count(item.cells | {nowhere[item]}, 1, 1, item.rows) if item in nowhere else item
            for item in items
        ]
    grid, rows = sized_grid(algebra, _cells(items, sites), items, sites)
    # y[i, k] is declared row by row, and users mean i for the item.
    by_columns = len({grid.place[atom][0] for atom in binaries[:2]}) > 1
    return Reading(grid.transposed() if by_columns and grid.is_transposable else grid, rows)


def _cells(items: list[Count], sites: list[Count]) -> Ints:
    site_of = {atom: index for index, site in enumerate(sites) for atom in site.cells}
    cells = np.full((len(items), len(sites)), ABSENT)
    for row, item in zip(cells, items, strict=True):
        row[[site_of[atom] for atom in item.cells]] = list(item.cells)
    return cells
