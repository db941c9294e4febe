"""Sees binaries as a vector: each is an item, whose two sites are 0 and 1."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..algebra import Algebra
from ..polynomial import Row
from ..variables import is_binary
from .counts import Count, Counts, Sums
from .helper_binaries import HelperBinaries, may_be_helpers
from .sizes import Reading, sized_grid


def vector_readings(algebra: Algebra, sums: Sums) -> Iterator[Reading]:
    """First without the binaries that look like helpers, and last with all."""
    binaries = [atom for atom, entry in algebra.countable.items() if is_binary(entry)]
    binaries = [atom for atom in binaries if not algebra.variables[atom].fixed] or binaries
    if not binaries:
        return
    guesses = HelperBinaries(algebra, binaries)
    by_name = frozenset(guesses.by_name())
    for helpers in dict.fromkeys([by_name, frozenset(guesses.by_structure())]):
        if helpers and may_be_helpers(algebra, helpers):
            reading = _reading(algebra, sums, [atom for atom in binaries if atom not in helpers])
            yield reading._replace(is_released=helpers == by_name)
    yield _reading(algebra, sums, binaries)._replace(is_last_resort=True)


def _reading(algebra: Algebra, sums: Sums, binaries: list[int]) -> Reading:
    n = len(binaries)
    zeros = (-1 - np.arange(n)).tolist()
    ones, parts = _total(frozenset(binaries), sums.over(set(binaries)), algebra.has_stored_proof)
    sites = [Count(frozenset(zeros), max(0, n - ones.most), max(0, n - ones.least)), ones]
    items = [Count(frozenset(pair), 1, 1) for pair in zip(zeros, binaries, strict=True)]
    grid, rows, *_ = sized_grid(algebra, np.array([zeros, binaries]).T, items, sites)
    return Reading(replace(grid, values=[0, 1], sums=(*grid.sums, *parts)), rows)


def _total(binaries: frozenset[int], counts: Counts, as_released: bool) -> tuple[Count, list[Row]]:
    """How many can be 1. Sums over parts, which come back too, narrow that and save padding."""
    if binaries in counts:
        return counts[binaries], []
    longest = sorted(counts.values(), key=lambda count: -len(count.cells))
    orders = [longest] if as_released else [longest, longest[::-1]]
    options = [_over_parts(binaries, order) for order in orders]
    return min(options, key=lambda option: option[0].most - option[0].least)


def _over_parts(binaries: frozenset[int], counts: list[Count]) -> tuple[Count, list[Row]]:
    total, left, parts = Count(binaries, 0, len(binaries)), set(binaries), []
    for count in counts:
        if count.cells <= left and count.least <= min(count.most, len(count.cells)):
            left -= count.cells
            total.least += count.least
            total.most -= max(0, len(count.cells) - count.most)
            parts += count.rows
    return total, parts
