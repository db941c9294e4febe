"""For orderings: a tangent with a shift for each position, less products of two slacks."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from permopt_models.models.arrays import Array

from .curvature import least_curvature
from .form import Node, by_prices, cut_up
from .integers import FINE, in_one_unit, on_grid


class Quadratic(NamedTuple):
    """`Y'(block)Y + linear'Y + constant`, where Y is the free positions' `z * FINE`."""

    block: Array
    linear: Array
    constant: int


class Slack(NamedTuple):
    """`constant + terms'Y`, which no feasible point of the node makes negative."""

    terms: Array
    constant: int
    unit: Fraction  # what FINE of it is to the user


def by_diagonal(
    node: Node, excess: Quadratic, y: Array, slacks: list[Slack], numbers: list[float],
    levels: Array, gap: Fraction, unit: Fraction,
) -> bool:  # fmt: skip
    """As `Form.rule_out`, where the excess must not be positive. The point y lies on the plane.

    `levels` are the Y of the labels with room. A step of z is `gap` to the user, and 1 of the
    excess is `unit`.
    """
    m, count = len(y), len(slacks)
    lengths = count, m, 1, count * (count + 1) // 2, len(levels)
    at_y, shifts, [mean_eigenvalue], weights, prices = cut_up(numbers, *lengths)
    products, fineness = _products(slacks, y, at_y, weights, unit)
    block = fineness * excess.block - products[:m, :m]
    linear = fineness * excess.linear - 2 * products[m, :m]
    constant, unit = fineness * excess.constant - products[m, m], unit / fineness

    curvatures = on_grid([*shifts, mean_eigenvalue], (gap / FINE) ** 2 / unit)
    shifted = block + np.diag(curvatures[:m])
    # Any lower mu is valid too. The solver's, for which the prices were made, is a given way
    # under the mean of the eigenvalues.
    own_mean = (m * shifted.trace() - shifted.sum()) // (m * (m - 1))
    shift = curvatures[:m] - min(least_curvature(shifted), own_mean - curvatures[m])
    curved = block @ y + shift * y
    costs = levels * ((linear + 2 * curved)[:, None] - np.outer(shift, levels))
    over_the_means = on_grid(prices, 1 / unit)
    return by_prices(node, costs, over_the_means + costs.sum(axis=0) // m, curved @ y - constant)


def _products(
    slacks: list[Slack], y: Array, at_y: list[float], weights: list[float], unit: Fraction
) -> tuple[Array, int]:
    """The weighted products as a symmetric form in (Y, 1), and what they were multiplied by."""
    if not slacks:
        return np.zeros((len(y) + 1, len(y) + 1), dtype=object), 1
    multiples, common = in_one_unit(*(slack.unit for slack in slacks))
    rows = []
    for (terms, constant, own), given, multiple in zip(slacks, at_y, multiples, strict=True):
        wider = on_grid([given], FINE / own)[0] - terms @ y  # the solver may know less of the node
        rows.append(multiple * np.array([*terms, max(constant, wider)], dtype=object))
    H, used = np.array(rows), np.flatnonzero(np.array(weights) > 0)
    fineness = max(np.abs(H[:, :-1]).max(), 1) ** 2  # or the weights' grid would be too coarse
    factor = fineness * (common / FINE) ** 2 / unit / 2
    halves = on_grid(np.array(weights)[used].tolist(), factor)
    first, second = (index[used] for index in np.tril_indices(len(H)))
    partners, products = np.zeros_like(H), np.zeros((len(y) + 1, len(y) + 1), dtype=object)
    np.add.at(partners, first, halves[:, None] * H[second])
    side, entry = H.nonzero()
    np.add.at(products, entry, H[side, entry, None] * partners[side])
    return products + products.T, fineness
