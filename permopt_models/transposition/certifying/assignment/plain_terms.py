"""An `AssignmentModel` as `Terms` with the problem's values, but neither centered nor presolved.

Centering would shift the sites' prices against those of the user's data, which the checker has.
"""

from fractions import Fraction

import numpy as np

from ....models.arrays import Floats
from ....models.assignment_model import AssignmentModel
from ...assignment.terms import Terms
from ...engine import Units
from ..options import Tables, pair_tables


def plain_tables(model: AssignmentModel) -> Tables:
    rows, pairs = model.rows, pair_tables(model, np.arange(model.sites))
    linear = Tables(rows.G.reshape(len(rows), model.n, model.sites), rows.lower, rows.upper)
    return Tables(*(np.concatenate(both) for both in zip(linear, pairs, strict=True)))


def plain_terms(model: AssignmentModel, units: Units, tables: Tables) -> Terms:
    scale = float(units.scale)
    flow, distance = model.flow.astype(np.float64), model.distance.astype(np.float64)
    cost = (model.cost + np.outer(flow.diagonal(), distance.diagonal())) / scale
    np.fill_diagonal(flow, 0.0)
    np.fill_diagonal(distance, 0.0)
    flows, distances = _layers(flow, distance)
    return Terms(
        flows=np.array(flows, order="C") / scale,
        distances=np.array(distances, order="C"),
        cost=cost,
        allowed=model.allowed,
        G=np.ascontiguousarray(np.moveaxis(tables.terms, 0, 2)),
        lower=tables.lower,
        upper=tables.upper,
        constant=float((Fraction(model.constant) - units.constant) / units.scale),
        magnitude=model.magnitude / abs(scale),
    )


def _layers(flow: Floats, distance: Floats) -> tuple[list[Floats], list[Floats]]:
    if np.array_equal(distance, distance.T):
        return [flow + flow.T], [distance]
    if np.array_equal(flow, flow.T):
        return [flow], [distance + distance.T]
    return [flow, flow.T], [distance, distance.T]
