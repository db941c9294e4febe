"""The Gilmore-Lawler bound, with prices on the rows where those close the node."""

from typing import NamedTuple

from ....models.arrays import Floats
from ....models.limits import EPSILON
from ...assignment.tree.gilmore_lawler import Rankings, Relaxation, Work, bound_node
from ...assignment.tree.nodes import ITEMS, SITES, Data, Levels
from ...assignment.tree.row_bounds import activity_of
from ...kernels.jit import inlined, merged

PRICINGS_TRIED, OVERSHOOT = 4, 1.5


class Bounder(NamedTuple):
    data: Data
    ranks: Rankings
    levels: Levels
    work: Work
    node: Relaxation
    row_prices: Floats  # positive for an upper limit
    excess: Floats  # work space, by row
    unpriced: Floats  # work space, for the node's linear costs


@merged
def priced_bound(bounder: Bounder, depth: int, cutoff: float) -> tuple[float, int]:
    """The bound, and how many matchings it took. Their prices stay in the bounder."""
    data, levels, prices = bounder.data, bounder.levels, bounder.row_prices
    for row in range(len(prices)):
        prices[row] = 0.0
    matchings, is_priced = 0, False
    while True:
        known = _add_prices(bounder, depth) if is_priced else 0.0
        bound = known + bound_node(
            data, bounder.ranks, levels, bounder.work, bounder.node, depth, cutoff - known
        )
        matchings += 1
        if is_priced:
            _copy(bounder.unpriced, levels.linear[depth])
        if bound > cutoff or not len(prices) or (matchings > 1 and not is_priced):
            return bound, matchings
        is_priced = matchings <= PRICINGS_TRIED and _raise_prices(bounder, depth, cutoff - bound)
        if not is_priced:
            if matchings == 1:
                return bound, matchings
            for row in range(len(prices)):
                prices[row] = 0.0


@inlined
def _raise_prices(bounder: Bounder, depth: int, gap: float) -> bool:
    """A subgradient step that aims past the cutoff. Returns whether the matching breaks a row."""
    data, prices, excess = bounder.data, bounder.row_prices, bounder.excess
    for r in range(data.G.shape[0] - depth):
        if bounder.node.matching.column_of[r] < 0:
            return False
    squares = 0.0
    for row in range(len(prices)):
        activity = activity_of(data, bounder.levels, bounder.node, depth, row)
        excess[row] = activity - min(max(activity, data.lower[row]), data.upper[row])
        squares += (excess[row] / (data.row_sizes[row] + 1e-100)) ** 2
    if not squares > 1e-18:
        return False
    for row in range(len(prices)):
        size = data.row_sizes[row] + 1e-100
        prices[row] += OVERSHOOT * gap * (excess[row] / size) / squares / size
    return True


@inlined
def _add_prices(bounder: Bounder, depth: int) -> float:
    """Adds them to the node's linear costs. Returns their constant, less all their rounding."""
    data, levels, known = bounder.data, bounder.levels, 0.0
    items, sites = data.G.shape[:2]
    _copy(levels.linear[depth], bounder.unpriced)
    for row in range(len(bounder.row_prices)):
        price = bounder.row_prices[row]
        if price == 0:
            continue
        limit = data.upper[row] if price > 0 else data.lower[row]
        size = abs(price) * (data.row_sizes[row] + abs(limit))
        rounding = (4 * items + 16 + len(bounder.row_prices)) * EPSILON * size
        known += price * (levels.activity[depth, row] - limit) - rounding - data.margin
        for r in range(items - depth):
            for c in range(sites - depth):
                term = data.G[levels.free[ITEMS, depth, r], levels.free[SITES, depth, c], row]
                levels.linear[depth, r, c] += price * term
    return known


@inlined
def _copy(source: Floats, target: Floats) -> None:
    for r in range(source.shape[0]):
        for c in range(source.shape[1]):
            target[r, c] = source[r, c]
