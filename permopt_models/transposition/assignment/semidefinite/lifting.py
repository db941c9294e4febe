"""A node's objective as y'Ly, where y is a 1 followed by a 0/1 variable for each open pair.

Where sites are left over, one more row of variables says which of them stay empty.
"""

import math
from typing import NamedTuple

import numpy as np

from ....models.arrays import Floats, Ints
from ...kernels.jit import inlined, kernel
from ...kernels.lanes import Singles
from ..terms import Terms
from ..tree.sampler import NodeView


class Lifting(NamedTuple):
    """The first entry of `row`, `column` and `linear` belongs to the leading 1."""

    row: Ints
    column: Ints
    linear: Floats
    flows: Floats  # by layer, among the rows, and halved: L holds each pair twice
    distances: Floats
    places: Ints  # how many columns each row takes
    variable: Ints  # by place and column, so square; 0 where the pair is not open


def lifting_of(terms: Terms, node: NodeView) -> Lifting:
    items, sites = node.linear.shape
    extra_row = ((0, int(sites > items)), (0, 0))
    linear, is_open = node.linear, node.is_open
    flows = terms.flows.take(node.items, axis=1).take(node.items, axis=2) / 2
    if sites > items:
        linear, is_open = np.pad(linear, extra_row), np.pad(is_open, extra_row, constant_values=1)
        flows = np.pad(flows, ((0, 0), (0, 1), (0, 1)))
    places = np.ones(len(linear), np.int64)
    places[items:] = sites - items
    row, column = np.nonzero(is_open)
    variable = np.zeros(linear.shape, np.int64)
    variable[row, column] = np.arange(1, len(row) + 1)
    return Lifting(
        row=np.append(0, row),
        column=np.append(0, column),
        linear=np.append(node.constant, linear[row, column]),
        flows=flows,
        distances=terms.distances.take(node.sites, axis=1).take(node.sites, axis=2),
        places=places,
        variable=variable.repeat(places, axis=0),
    )


def equations_of(lifting: Lifting) -> Floats:
    """B, in whole numbers, with By = 0: each row fills its places, and each column is taken."""
    rows, variables = len(lifting.places), np.arange(1, len(lifting.row))
    equations = np.zeros((rows + len(lifting.variable), len(lifting.row)))
    equations[lifting.row[1:], variables] = equations[rows + lifting.column[1:], variables] = 1
    equations[:rows, 0], equations[rows:, 0] = -lifting.places, -1
    return equations


@inlined
def pair_cost(lifting: Lifting, p: int, q: int) -> float:
    """L[p, q] for two variables. It is infinite if they cannot both be 1, and on the diagonal."""
    i, j, k, m = lifting.row[p], lifting.row[q], lifting.column[p], lifting.column[q]
    cost = lifting.flows[0, i, j] * lifting.distances[0, k, m]
    if len(lifting.flows) > 1:
        cost += lifting.flows[1, i, j] * lifting.distances[1, k, m]
    return math.inf if k == m or (i == j and lifting.places[i] == 1) else float(cost)


@kernel
def write_costs(lifting: Lifting, factor: Floats, costs: Singles) -> None:
    """L, with its rows and columns multiplied by `factor`."""
    costs[0, 0] = lifting.linear[0] * factor[0] * factor[0]
    for p in range(1, len(factor)):
        for q in range(1, len(factor)):
            costs[p, q] = pair_cost(lifting, p, q) * factor[p] * factor[q]
        costs[p, p] = 0.0
        costs[0, p] = costs[p, 0] = lifting.linear[p] / 2 * factor[p] * factor[0]
