"""Finds a matrix of binaries whose items each take one site, or at most one."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from ...models.arrays import Ints
from ..algebra import Algebra
from .counts import Count, Counts, Split, Sums, crossing_partitions
from .grid import ABSENT
from .helper_binaries import may_be_helpers
from .indices import split_by_indices
from .sites import split_by_structure
from .sizes import Reading, sized_grid


def matrix_readings(algebra: Algebra, sums: Sums, splits_a_var: bool = False) -> Iterator[Reading]:
    """Sites are known by their sums where all have one, and else by how they are used.

    With `splits_a_var`, those that leave out binaries which their author may not take for helpers.
    """
    everything = sums.over(algebra.countable.keys())
    free = sum(not entry.fixed for entry in algebra.countable.values())
    seen: set[tuple[object, bool]] = set()
    for binaries, were_tried in _candidates(algebra, everything, splits_a_var):
        for (items, sites), was_known in _splits(algebra, binaries, sums.over(set(binaries))):
            is_released = were_tried and was_known
            key = frozenset(count.cells for count in items + sites)
            is_matrix = min(len(items), len(sites)) > 1 or len(binaries) >= free
            if is_matrix and seen.isdisjoint([(key, True), (key, is_released)]):
                seen.add((key, is_released))
                yield _reading(algebra, binaries, (items, sites))._replace(is_released=is_released)


def _splits(algebra: Algebra, binaries: list[int], counts: Counts) -> Iterator[tuple[Split, bool]]:
    """The fewest sites first: rows such as "not together" cross the items too, and make many.

    Each comes with whether release 0.2.0 knew it.
    """
    crossing = crossing_partitions(binaries, list(counts.values()))
    if crossing and len(crossing[1]) == max(len(item.cells) for item in crossing[0]):
        yield crossing, True
    others = [split(algebra, binaries, counts) for split in (split_by_indices, split_by_structure)]
    matrices = [split for split in others if split and min(map(len, split)) > 1]
    for split in sorted(filter(None, [crossing, *matrices]), key=lambda split: len(split[1])):
        yield split, split is not others[-1]


def _candidates(
    algebra: Algebra, counts: Counts, splits_a_var: bool
) -> list[tuple[list[int], bool]]:
    """Sets of binaries that may be the matrix: by the sums that they are in, and whole `Var`s.

    Each comes with whether release 0.2.0 tried it.
    """
    times = Counter(atom for cells in counts for atom in cells)
    single = [count for count in counts.values() if count.most <= 1]
    at_most_once = {atom for count in single if len(count.cells) > 1 for atom in count.cells}
    once = {atom for count in single if count.is_one for atom in count.cells}
    free = {atom for atom, entry in algebra.countable.items() if not entry.fixed}
    families = {a: algebra.symbols.family(a) for a in algebra.countable if a in times or a in free}
    members: dict[str | None, list[int]] = {}
    for atom, family in families.items():
        members.setdefault(family, []).append(atom)
    chosen = {families[atom] for atom in once}
    twice = [atom for atom in families if times[atom] >= 2]
    by_sums = [[atom for atom in families if atom in part] for part in (once, at_most_once)]
    if splits_a_var:
        released = []
        later = [c for c in (twice, *by_sums) if not may_be_helpers(algebra, free - set(c))]
    else:
        is_plain = not algebra.lists_solutions or may_be_helpers(algebra, free - set(twice))
        released = [
            *[twice] * is_plain,
            [atom for atom in families if families[atom] in chosen],
            *sorted(members.values(), key=len, reverse=True),
        ]
        later = [atoms for atoms in by_sums if may_be_helpers(algebra, free - set(atoms))]
    counted = {atom for count in single for atom in count.cells}
    distinct = dict.fromkeys(tuple(atoms) for atoms in released + later if atoms)
    candidates = [list(atoms) for atoms in distinct if not counted.isdisjoint(atoms)]
    return [(atoms, atoms in released) for atoms in candidates]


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
    grid, rows, *_ = sized_grid(algebra, _cells(items, sites), items, sites)
    # y[i, k] is declared row by row, and users mean i for the item.
    by_columns = len({grid.place[atom][0] for atom in binaries[:2]}) > 1
    return Reading(grid.transposed() if by_columns and grid.is_transposable else grid, rows)


def _cells(items: list[Count], sites: list[Count]) -> Ints:
    site_of = {atom: index for index, site in enumerate(sites) for atom in site.cells}
    cells = np.full((len(items), len(sites)), ABSENT)
    for row, item in zip(cells, items, strict=True):
        row[[site_of[atom] for atom in item.cells]] = list(item.cells)
    return cells
