"""Finds items, or sites, that can trade places in any point without changing anything."""

from typing import NamedTuple

import numpy as np

from ...models.arrays import Array, Floats, Ints
from .terms import Terms


class Side(NamedTuple):
    """The items or the sites as a graph. Equal colours have equal costs, pairs and rows."""

    matrix: Floats
    colours: Ints
    first_twin: Ints  # the lowest index that each can trade places with


def sides_of(terms: Terms) -> tuple[Side, Side]:
    """The items, and the sites."""
    cost = np.where(terms.allowed, terms.cost, np.inf)
    return (
        _side(terms.flows[0], cost, terms.G),
        _side(terms.distances[0], cost.T, terms.G.swapaxes(0, 1)),
    )


def _side(matrix: Floats, cost: Floats, G: Array) -> Side:
    seen: dict[bytes, int] = {}
    keys = (costs.tobytes() + rows.tobytes() for costs, rows in zip(cost + 0.0, G, strict=True))
    colours = np.array([seen.setdefault(key, index) for index, key in enumerate(keys)])
    return Side(matrix, colours, _first_twins(matrix, colours))


def _first_twins(matrix: Floats, colours: Ints) -> Ints:
    """Weighted row sums propose the twins, and a comparison of the data confirms them."""
    own = np.arange(len(matrix))
    weights = np.sin(own + 1.0) + 2
    without_other = (matrix @ weights)[:, None] - matrix * weights
    close = np.abs(without_other - without_other.T) <= 1e-12 * np.abs(matrix).sum(axis=1)[:, None]
    first: Ints = (close & (colours[:, None] == colours)).argmax(axis=1)
    i = np.flatnonzero(first != own)
    j = first[i]
    differs = (matrix[i] != matrix[j]) | (matrix.T[i] != matrix.T[j])
    differs &= (own != i[:, None]) & (own != j[:, None])
    refuted = i[differs.any(axis=1) | (matrix[i, j] != matrix[j, i])]
    first[refuted] = refuted
    return first
