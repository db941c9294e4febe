"""Where the splitting starts at a node that inherits nothing."""

import numpy as np

from ....models.arrays import Floats
from .lifting import Lifting
from .scaling import Scaling, centered, scaled_costs
from .splitting import Iterate, rank_for
from .tracking import PEAKS


def cold_start(lifting: Lifting, scaling: Scaling) -> Iterate:
    weight, costs = scaling.weight, scaled_costs(lifting, scaling)
    Y = (_average_square(lifting) * weight * weight[:, None]).astype(np.float32)
    G = _convex_part(lifting) / (weight * scaling.penalty**0.5)
    peaks = np.random.default_rng(0).standard_normal((PEAKS, len(weight)), np.float32)
    peaks[0] = Y[0]
    return Iterate(Y, np.where(np.isfinite(costs), -costs, 0), G.astype(np.float32), peaks)


def _average_square(lifting: Lifting) -> Floats:
    """The mean of yy' over all assignments, as if every pair were open."""
    sites, row, column = len(lifting.variable), lifting.row, lifting.column
    places = lifting.places[row]
    square: Floats = places[:, None] * (places - (row[:, None] == row)) / max(1, sites**2 - sites)
    square[column[:, None] == column] = 0
    mean = np.append(1, places[1:] / sites)
    square[0] = square[:, 0] = mean
    np.fill_diagonal(square, mean)
    return square


def _convex_part(lifting: Lifting) -> Floats:
    """L is a Kronecker product, so its eigenvectors are products of its factors' ones."""
    (of_flows, by_row), (of_distances, by_column) = (
        np.linalg.eigh(centered(layers + layers.swapaxes(1, 2))[0] / 2)
        for layers in (lifting.flows, lifting.distances)
    )
    products = len(lifting.flows) * np.outer(of_flows, of_distances)
    largest = np.argsort(-products, axis=None)[: rank_for(len(lifting.row))]
    i, k = np.unravel_index(largest, products.shape)
    G: Floats = by_row.T[i][:, lifting.row] * by_column.T[k][:, lifting.column]
    G[:, 0] = 0
    G *= np.sqrt(np.maximum(products[i, k], 0))[:, None]
    return G
