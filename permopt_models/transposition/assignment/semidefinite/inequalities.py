"""A node's rows as h'y <= 0. Each may be multiplied by any variable, which is never negative."""

import numpy as np

from ....models.arrays import Floats
from ....models.limits import EPSILON
from ..terms import Terms
from ..tree.sampler import NodeView
from .lifting import Lifting


def inequalities_of(terms: Terms, node: NodeView, lifting: Lifting) -> Floats:
    """One h for each finite limit. Every feasible point meets it without any rounding."""
    table = np.zeros((len(terms.lower), len(lifting.row)))
    if not len(table):
        return table
    real = 1 + np.flatnonzero(lifting.row[1:] < len(node.items))
    table[:, real] = terms.G[node.items[lifting.row[real]], node.sites[lifting.column[real]]].T
    table[:, 0] = node.activity
    limits = np.append(terms.upper, -terms.lower)
    finite = np.isfinite(limits)
    sides, limits = np.vstack([table, -table])[finite], limits[finite]
    size = np.tile(terms.row_sizes, 2)[finite] + np.abs(limits)
    sides[:, 0] -= limits + (2 * terms.items + 8) * EPSILON * size
    return sides
