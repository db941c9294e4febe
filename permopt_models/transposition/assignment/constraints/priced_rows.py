"""Bounds for the whole problem that come from its rows, each decided by one linear assignment."""

import math

import numpy as np

from ....models.arrays import Array, Floats, Ints
from ....models.limits import EPSILON
from ...numerics.matching_bound import bound_and_matching
from ..terms import Terms

# Each step and each row takes a matching. The tree finds what these miss.
MOST_STEPS, MOST_ROWS_TRIED = 100, 8


def rows_clash(terms: Terms, matchings: int) -> bool:
    """Whether some weighted sum of the rows is broken by every point.

    The weights are the violations of the mix of points that breaks the rows least, which Frank and
    Wolfe's method approaches. They only propose the sum.
    """
    items, scale = np.arange(terms.items), np.ptp(terms.G, axis=1).sum(axis=0).clip(min=1e-300)
    activity = terms.G.mean(axis=1).sum(axis=0)
    for step in range(min(MOST_STEPS, matchings)):
        violation = (activity - activity.clip(terms.lower, terms.upper)) / scale
        if not violation.any():
            return False
        bound, sites = _priced(terms, np.zeros(terms.cost.shape), violation / scale)
        if bound > 0:
            return True
        activity += 2 / (step + 2) * (terms.G[items, sites].sum(axis=0) - activity)
    return False


def bound_from_rows(terms: Terms, matchings: int) -> float:
    """For a linear objective. Rows are priced by how much of the costs they explain, so an
    objective that is a row, or a sum of rows, gets that row's limit."""
    G = _without_means(terms.G, terms.items == terms.sites).reshape(-1, len(terms.lower))
    overlap, lengths = terms.cost.ravel() @ G, np.einsum("ij,ij->j", G, G).clip(min=1e-300)
    trials: list[Array] = [-np.linalg.lstsq(G.T @ G, overlap)[0]]
    for row in np.argsort(-(overlap**2) / lengths)[: MOST_ROWS_TRIED * (len(overlap) > 1)]:
        trials.append(-overlap / lengths * (np.arange(len(overlap)) == row))
    bounds = (_priced(terms, terms.cost, prices)[0] for prices in trials[:matchings])
    return terms.constant + max(bounds, default=-math.inf)


def _priced(terms: Terms, cost: Floats, prices: Floats) -> tuple[float, Ints]:
    """A bound on the cost plus prices times (activity - limit), which no feasible point raises."""
    limits = np.where(prices > 0, terms.upper, terms.lower)
    prices, limits = np.where(np.isfinite(limits), (prices, limits), 0.0)
    bound, sites = bound_and_matching(np.where(terms.allowed, cost + terms.G @ prices, math.inf))
    size = np.abs(prices) @ (terms.row_sizes + np.abs(limits)) + np.abs(cost).max(axis=1).sum()
    return float(bound - prices @ limits - 2 * (len(prices) + 4) * EPSILON * size), sites


def _without_means(G: Floats, square: bool) -> Floats:
    G = G - G.mean(axis=1, keepdims=True)
    return np.asarray(G - G.mean(axis=0) if square else G)
