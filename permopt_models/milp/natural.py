"""The products of the natural programs. Each takes one binary a pair, and rows of ones.

Such a binary is held only from the side that its cost pushes it to.
"""

import math

import numpy as np

from ..models.arrays import Array, Ints
from .draft import Draft
from .layouts import Order
from .model_rows import Limited
from .spreading import add_spreading_rows


def add_two_values(draft: Draft) -> None:
    """both[i, j] = y[i, 1] * y[j, 1]."""
    sheet, costs = draft.sheet, costs_of_both(draft)
    pairs, costs = draft.problem.pairs.T[costs != 0], costs[costs != 0]
    both = sheet.add_columns("both", pairs, 0, 1, True)
    sheet.add_costs(costs, both)
    sheet.add_rows("products", -math.inf, [1, 1, -1], np.c_[pairs, both][costs > 0], 1)
    for end in pairs.T:
        sheet.add_rows("products", -math.inf, [1, -1], np.c_[both, end][costs < 0], 0)


def costs_of_both(draft: Draft) -> Array:
    """For two sites: adds what is linear in the pairs' costs, and returns what is not."""
    neither, second, first, both = (draft.pair_costs(s, t) for s, t in np.ndindex(2, 2))
    draft.sheet.constant += float(neither.sum())
    draft.sheet.add_costs([first - neither, second - neither], draft.problem.pairs)
    return np.asarray(both - first - second + neither)


def add_groups(draft: Draft) -> None:
    """apart[i, j] where a pair is better together, and together[i, j] where it is better apart."""
    sheet, shared = draft.sheet, int(draft.problem.room.argmax())
    if_together, if_apart = draft.pair_costs(shared, shared), draft.pair_costs(0, 1)
    sheet.constant += float(np.minimum(if_together, if_apart).sum())
    ends, together = _add_flags(draft, "together", if_together - if_apart)
    _add_in_each_group(draft, ends, together, [1, 1, -1], 1)
    ends, apart = _add_flags(draft, "apart", if_apart - if_together)
    # One direction would do. With both, a branch that keeps a pair together settles more.
    for entries in ([1, -1, -1], [-1, 1, -1]):
        _add_in_each_group(draft, ends, apart, entries, 0)
    add_spreading_rows(sheet, ends, apart, int(draft.problem.room.max()))


def _add_flags(draft: Draft, name: str, costs: Array) -> tuple[Ints, Ints]:
    """The pairs with a positive cost, and a new binary for each."""
    pairs = draft.problem.pairs.T[costs > 0]
    flags = draft.sheet.add_columns(name, pairs, 0, 1, True)
    draft.sheet.add_costs(costs[costs > 0], flags)
    return pairs, flags


def _add_in_each_group(
    draft: Draft, pairs: Ints, flags: Ints, entries: list[int], most: int
) -> None:
    columns = np.broadcast_arrays(draft.y[pairs[:, 0]], draft.y[pairs[:, 1]], flags[:, None])
    draft.sheet.add_rows("products", -math.inf, entries, np.stack(columns, axis=-1), most)


def add_ranking(draft: Draft) -> None:
    """The sites are in the order of their ranks."""
    order = draft.layout if isinstance(draft.layout, Order) else _order_beside_grid(draft)
    if_before, if_after = draft.pair_costs(0, 1), draft.pair_costs(1, 0)
    draft.sheet.constant += float(if_after.sum())
    draft.sheet.add_costs(if_before - if_after, order.before[*draft.problem.pairs])


def add_precedences(draft: Draft, order: Order, rows: Limited) -> None:
    """Settles before[i, j] where a row over y says which of the two has the earlier site."""
    n = draft.problem.items
    at_first = rows.matrix[:, 0::n]
    slopes = rows.matrix[:, 1::n] - at_first
    slopes.sort_indices()
    for row, constant in enumerate(at_first.sum(axis=1).tolist()):
        own = slice(*slopes.indptr[row : row + 2])
        if own.stop - own.start == 2 and not slopes.data[own].sum():
            # The row's activity is constant + slope * (site of i - site of j).
            (i, j), slope = slopes.indices[own], slopes.data[own.start]
            is_low = rows.upper[row] < constant + abs(slope) / 2
            is_high = rows.lower[row] > constant - abs(slope) / 2
            if is_low or is_high:
                value = int(is_low == (slope > 0))
                draft.sheet.add_row("precedence", value, [(1, order.before[i, j])], value)


def _order_beside_grid(draft: Draft) -> Order:
    """An item's rank is the number of those before it."""
    n = draft.problem.items
    order = Order(draft.sheet, n)
    for item, choices in enumerate(draft.y):
        earlier = [(-1, column) for column in order.before[:item, item]]
        later = [(1, column) for column in order.before[item, item + 1 :]]
        terms = [*enumerate(choices), *earlier, *later]
        draft.sheet.add_row("define_rank", len(later), terms, len(later))
    return order
