"""Chooses the columns whose squared group totals stand for most of a flow."""

import itertools
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....models.arrays import Floats
from ....models.assignment_model import AssignmentModel
from ..totals_model import TotalsModel
from .classes import classes_in
from .measures import measures_in

# Classes that leave more of the pairs unexplained are taken for chance.
MOST_UNEXPLAINED, HOPELESS = 0.1, 0.5
# A sum of classes has few different entries.
MOST_LEVELS = 128
# Among few members a wrong guess is likelier, and another attempt is cheap.
MOST_ATTEMPTS, PAIRS_FOR_ATTEMPTS = 4, 100_000


class Columns(NamedTuple):
    """The flow is about the sum of `weight * outer(column, column)`. No weight is negative."""

    values: Floats  # columns by members
    weights: Floats


def columns_in(flow: Floats, real: int) -> Columns:
    """For a symmetric flow with a zero diagonal, of which only the first `real` rows are in use."""
    measures = measures_in(flow)
    if measures is not None and (len(measures[0]) == 1 or is_whole(measures[0]).all()):
        return Columns(*measures)
    classes, unexplained = _classes(flow[:real, :real])
    if measures is not None and unexplained:
        return Columns(*measures)
    if unexplained > MOST_UNEXPLAINED:
        return Columns(np.zeros((0, len(flow))), np.zeros(0))
    return _padded(classes, len(flow))


def is_whole(values: Floats) -> NDArray[np.bool_]:
    """For each column, whether it has whole numbers only, whose sums are all exact."""
    small = np.abs(values).sum(axis=1) < 2**50
    return np.asarray(np.all(values == np.rint(values), axis=1) & small)


def stated_columns(model: AssignmentModel, flow: Floats) -> Columns | None:
    """Those that a `TotalsModel` states, for a multiple of its flow."""
    if not isinstance(model, TotalsModel):
        return None
    if not len(model.weights):
        return Columns(np.zeros((0, len(flow))), np.zeros(0))
    i, j = np.unravel_index(flow.argmax() if flow.max() > 0 else flow.argmin(), flow.shape)
    given = model.centered.flow
    weights = model.weights * (flow[i, j] / ((given[i, j] + given[j, i]) / 2))
    return _padded(Columns(model.columns[weights > 0], weights[weights > 0]), len(flow))


def _classes(flow: Floats) -> tuple[Columns, float]:
    best = Columns(np.zeros((0, len(flow))), np.zeros(0)), 1.0
    if len(np.unique(flow[:: 1 + len(flow) // 16])) > MOST_LEVELS:
        return best
    least = float(min(row[index + 1 :].min() for index, row in enumerate(flow[:-1])))
    attempts = min(MOST_ATTEMPTS, 1 + PAIRS_FOR_ATTEMPTS // flow.size)
    for seed, offset in itertools.product(range(attempts), dict.fromkeys([least, 0.0])):
        values, weights, unexplained = classes_in(flow, offset, np.random.default_rng(seed))
        if offset > 0:  # a class of all, which counts where seats are spare
            values, weights = np.vstack([values, np.ones(len(flow))]), np.append(weights, offset)
        if unexplained < best[1]:
            best = Columns(values, weights), unexplained
        if not unexplained or (seed and best[1] > HOPELESS):
            break
    return best


def _padded(columns: Columns, members: int) -> Columns:
    spare = members - columns.values.shape[1]
    return Columns(np.pad(columns.values, ((0, 0), (0, spare))), columns.weights)
