"""The objective as products of binaries. No row holds a flow, so large numbers stay precise."""

import numpy as np

from ..models.arrays import Array
from .binary_form import BinaryForm
from .draft import Draft
from .layouts import TwoSites
from .natural import costs_of_both


def size(problem: BinaryForm) -> int:
    """About how many coefficients it has."""
    per_pair = 2 * int(np.count_nonzero(problem.distance.whole))
    return 5 * problem.allowed.size + per_pair * len(problem.pairs.T)


def add_products(draft: Draft) -> None:
    first, second = draft.problem.pairs
    if isinstance(draft.layout, TwoSites):
        _add(draft, first, second, costs_of_both(draft))
        _add_own_squares(draft)
        return
    for s, t in np.ndindex(draft.problem.sites, draft.problem.sites):
        _add(draft, draft.y[first, s], draft.y[second, t], draft.pair_costs(s, t))


def _add(draft: Draft, first: Array, second: Array, costs: Array) -> None:
    draft.sheet.poll()
    terms = (each[costs != 0].tolist() for each in (first, second, costs))
    draft.sheet.products += zip(*terms, strict=True)


def _add_own_squares(draft: Draft) -> None:
    """Moves Q's diagonal back out of the costs, so that a solver can see that Q is convex."""
    numbers, y = draft.numbers, np.arange(draft.problem.items)
    if numbers.diagonal is not None:
        enough = len(y) * np.abs(numbers.flow).max()  # more would only cost precision
        own = np.clip(numbers.diagonal, 0, enough)
        # One of the two values is 0.
        squares = np.array(numbers.weighted(own * numbers.distance.trace()), np.float64)
        _add(draft, y, y, squares)
        draft.sheet.add_costs(-squares, y)
