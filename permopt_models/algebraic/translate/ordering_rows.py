"""The constraints of a `Model`: in x where that can be done, and else on its assignment matrix."""

import numpy as np
from scipy import sparse

from ...models import arrays, limits
from ...models.arrays import Array, Number
from ...models.pairs import PairRow
from ...models.row_tolerance import allowance_of, whole_range
from ...models.rows import Constraint
from ..polynomial import Row, all_whole, ratio
from .pair_rows import Mask
from .positions import Positions
from .row_limits import moved_limits

MOST_DECIMALS = 6


def value_ranges(positions: Positions, allowed: Mask) -> dict[int, tuple[Number, Number]] | None:
    """The range of each restricted position, or None if one has a hole in it."""
    grid = positions.grid
    is_open, values = grid.capacity > 0, arrays.real_array("values", positions.values)
    pinned = allowed.sum(axis=1) == 1
    # A site that pinned items fill is no hole to the others: they cannot get there anyway.
    filled = allowed[pinned].sum(axis=0) >= grid.capacity
    ranges = {}
    for item in np.flatnonzero((is_open & ~allowed).any(axis=1)).tolist():
        if not (own := values[allowed[item]].tolist()):
            return None
        holes = (min(own) <= values) & (values <= max(own)) & is_open & ~allowed[item]
        if np.any(holes if pinned[item] else holes & ~filled):
            return None
        ranges[item] = min(own), max(own)
    return ranges


def rows_on_x(positions: Positions, values: Array, rows: list[Row]) -> Constraint:
    """The bodies' keys are items."""
    bodies = [row.body.linear for row in rows]
    entries = arrays.real_array("constraints", [v for body in bodies for v in body.values()])
    items = np.array([item for body in bodies for item in body], dtype=np.int64)
    starts = np.cumsum([0, *map(len, bodies)])
    ends = [moved_limits(row, row.body, positions.step, arrays.is_integral(values)) for row in rows]
    matrix = sparse.csr_array((entries.copy(), items, starts), shape=(len(rows), len(values)))
    matrix.eliminate_zeros()
    return Constraint(matrix, *zip(*ends, strict=True))


def row_on_binaries(positions: Positions, row: Row) -> PairRow | None:
    """None if no scale makes its coefficients whole."""
    grid, form = positions.grid, row.body.substitute(positions.forms)
    terms = {grid.place[c]: v for c, v in form.linear.items() if grid.usable[grid.place[c]]}
    decimals = [10.0**-digits for digits in range(1, MOST_DECIMALS + 1)]
    for unit in (1, min(map(abs, terms.values()), default=1), *decimals):
        factors = [ratio(value, unit) for value in terms.values()]
        if all_whole(factors) and sum(map(abs, factors)) <= limits.LARGEST_PAIR_ACTIVITY:
            lb, ub = moved_limits(row, form, step=1, whole=True)
            slack = 0 if all_whole(terms.values()) else allowance_of(min(map(abs, terms.values())))
            return PairRow(
                [item for item, _ in terms],
                [positions.values[site] for _, site in terms],
                factors,
                *whole_range(unit, lb - slack, ub + slack),
            )
    return None
