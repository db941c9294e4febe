"""Chooses the splitting's units. It converges fastest where Y and its multiplier are of a size."""

from typing import NamedTuple

import numpy as np

from ....models.arrays import Floats
from ...kernels.lanes import Singles
from .lifting import Lifting, write_costs

# Its row carries the linear costs, so it weighs a little more than a pair's.
WEIGHT_OF_THE_ONE = 1.2
LEAST_IMPORTANCE = 0.02  # of an item or site, against the mean
# Of the objective's norm. Multipliers that start near their place need less of a pull.
COLD_PENALTY, WARM_PENALTY = 0.1, 0.025
SHARE_OF_LINEAR_COSTS = 0.05  # keeps the penalty from vanishing where the flows left are small


class Scaling(NamedTuple):
    """The splitting's variables are `weight * y`, and it divides the objective by `penalty`."""

    weight: Floats
    penalty: float


def scaling_of(lifting: Lifting, warm: bool) -> Scaling:
    row, column = lifting.row[1:], lifting.column[1:]
    of_rows, of_columns = _spreads(lifting.flows), _spreads(lifting.distances)
    weight = (_importance(of_rows)[row] * _importance(of_columns)[column]) ** 0.25
    weight /= np.sqrt(np.mean(weight**2))
    quadratic = np.sqrt(np.sum(of_rows[row] * of_columns[column] / weight**4))
    linear = lifting.linear[1:]
    linear = linear - (np.bincount(row, linear) / np.maximum(np.bincount(row), 1))[row]
    norm = float(quadratic + SHARE_OF_LINEAR_COSTS * np.linalg.norm(linear / weight)) or 1.0
    penalty = norm * (WARM_PENALTY if warm else COLD_PENALTY)
    return Scaling(np.append(WEIGHT_OF_THE_ONE, weight), penalty)


def scaled_costs(lifting: Lifting, scaling: Scaling) -> Singles:
    costs = np.empty((len(lifting.row), len(lifting.row)), np.float32)
    write_costs(lifting, 1 / (scaling.weight * scaling.penalty**0.5), costs)
    return costs


def centered(layers: Floats) -> Floats:
    """Without the means of rows and columns, which act only as linear costs do."""
    layers = layers - layers.mean(axis=1, keepdims=True)
    return np.asarray(layers - layers.mean(axis=2, keepdims=True))


def _spreads(layers: Floats) -> Floats:
    return np.asarray((centered(layers) ** 2).sum(axis=(0, 2)))


def _importance(spreads: Floats) -> Floats:
    return np.asarray(spreads / (spreads.mean() or 1.0) + LEAST_IMPORTANCE)
