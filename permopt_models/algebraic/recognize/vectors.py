"""Sees binaries as a vector: each is an item, whose two sites are 0 and 1."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..algebra import Algebra
from ..polynomial import Row
from ..variables import is_binary
from .counts import Count, Counts, Sums
from .sizes import Reading, sized_grid


def vector_readings(algebra: Algebra, sums: Sums) -> Iterator[Reading]:
    """First without the `Var`s that look like helpers, and then with all binaries."""
    binaries = [atom for atom, entry in algebra.countable.items() if is_binary(entry)]
    binaries = [atom for atom in binaries if not algebra.variables[atom].fixed] or binaries
    families = {atom: algebra.symbols.family(atom) or "" for atom in binaries}
    if helpers := _helper_families(algebra, families):
        yield _reading(algebra, sums, [a for a in families if families[a] not in helpers])
    if binaries:
        yield _reading(algebra, sums, list(families))


def _helper_families(algebra: Algebra, families: dict[int, str]) -> set[str]:
    """Those whose entries each share their short rows with two binaries of other families."""
    named = algebra.symbols.expanded_names()
    partners: dict[int, set[int]] = defaultdict(set)
    for row in algebra.rows + algebra.nonlinear_rows:
        body = row.body.substitute(named) if named else row.body
        atoms = [
            atom for atom in body.atoms() | algebra.symbols.arguments(body) if atom in families
        ]
        for atom in atoms if len(atoms) <= 3 else ():
            partners[atom].update(atoms)
    members = defaultdict(list)
    for atom, family in families.items():
        members[family].append(atom)
    helpers: set[str] = set()
    for family in reversed(members):  # helpers are declared after what they stand for
        others = [partners[atom] - {atom} for atom in members[family]]
        met = {families[atom] for atoms in others for atom in atoms}
        if max(map(len, others)) == 2 and family not in met and helpers.isdisjoint(met):
            helpers.add(family)
    return helpers


def _reading(algebra: Algebra, sums: Sums, binaries: list[int]) -> Reading:
    n = len(binaries)
    zeros = (-1 - np.arange(n)).tolist()
    ones, parts = _total(frozenset(binaries), sums.over(set(binaries)))
    sites = [Count(frozenset(zeros), max(0, n - ones.most), max(0, n - ones.least)), ones]
    items = [Count(frozenset(pair), 1, 1) for pair in zip(zeros, binaries, strict=True)]
    grid, rows = sized_grid(algebra, np.array([zeros, binaries]).T, items, sites)
    return Reading(replace(grid, values=[0, 1], sums=(*grid.sums, *parts)), rows)


def _total(binaries: frozenset[int], counts: Counts) -> tuple[Count, list[Row]]:
    """How many can be 1. Sums over parts, which come back too, narrow that and save padding."""
    if binaries in counts:
        return counts[binaries], []
    total, left, parts = Count(binaries, 0, len(binaries)), set(binaries), []
    for count in sorted(counts.values(), key=lambda count: -len(count.cells)):
        if count.cells <= left and count.least <= min(count.most, len(count.cells)):
            left -= count.cells
            total.least += count.least
            total.most -= max(0, len(count.cells) - count.most)
            parts += count.rows
    return total, parts
