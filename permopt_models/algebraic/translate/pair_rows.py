"""States which sites two items may take together, in linear rows over the cells."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...models.arrays import Number
from ..polynomial import Polynomial, Row, all_whole
from ..recognize.grid import ABSENT
from .positions import Positions

Mask = NDArray[np.bool_]
EXACT_IN_SUMS = 2**50


def pair_rows(
    positions: Positions, items: tuple[int, ...], kept: Mask, broken: Mask, owners: tuple[Any, ...]
) -> Iterator[Row]:
    """Rows that the `kept` pairs of sites meet and the `broken` ones do not. No others occur."""
    first, second = positions.grid.cells[list(items)].tolist()
    if band := _band(positions.values, kept, broken):
        sign, low, high = band
        factors = positions.values + [sign * value for value in positions.values]
        yield Row(_form(first + second, factors), low, high, owners)
        return
    # If the first item is at any of these sites, then the second is at none of those.
    sites_against = defaultdict(list)
    for site in np.flatnonzero(broken.any(axis=1)).tolist():
        sites_against[tuple(np.flatnonzero(broken[site]).tolist())].append(site)
    for others, sites in sites_against.items():
        cells = [first[site] for site in sites] + [second[site] for site in others]
        yield Row(_form(cells, [1] * len(cells)), -np.inf, 1, owners)


def _band(values: list[Number], kept: Mask, broken: Mask) -> tuple[int, Number, Number] | None:
    """One row will do if the rule only limits the difference of two values, or their sum."""
    if not kept.any() or not all_whole(values) or max(map(abs, values)) > EXACT_IN_SUMS:
        return None
    x = np.array(values, dtype=np.int64)
    for sign in (-1, 1):
        total = x[:, None] + sign * x
        low, high = int(total[kept].min()), int(total[kept].max())
        if not np.any(broken & (low <= total) & (total <= high)):
            return sign, low, high
    return None


def _form(cells: list[int], factors: list[Number]) -> Polynomial:
    terms = zip(cells, factors, strict=True)
    return Polynomial(0, {cell: factor for cell, factor in terms if factor and cell != ABSENT})
