"""The small model that is left when all but a few items stay where they are.

Its objective is the whole one less a constant, up to rounding.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ..milp.view import View
from ..models.arrays import Array, Ints
from ..models.assignment_model import AnyModel, AssignmentModel
from ..models.model import Model
from ..models.pairs import PairRow
from ..models.rows import Constraint


class Part(NamedTuple):
    model: AnyModel  # in it, the identity is the point that it was cut from
    permutation: Ints  # that point
    items: Ints
    sites: Ints

    def whole_permutation(self, own: Ints) -> Ints:
        whole = self.permutation.copy()
        whole[self.items] = self.sites[own]
        return whole


def part_of(view: View, permutation: Ints, items: Ints, empty_sites: Ints) -> Part:
    """The items may trade their sites, and take the empty ones."""
    model, sites = view.model, np.concatenate([permutation[items], empty_sites])
    x = model.point(permutation)
    if isinstance(model, Model):
        return Part(_ordering(model, view.linear_rows, x, items), permutation, items, sites)
    return Part(_assignment(model, view.linear_rows, x, items, sites), permutation, items, sites)


def _ordering(model: Model, rows: Any, x: Array, items: Ints) -> Model:
    rest, values = x.astype(np.float64), x[items]
    rest[items] = 0
    outward = model.Q[items]
    c = model.c[items] + outward @ rest + rest @ model.Q[:, items]
    number, labels = _numbers(items), {value: value for value in values.tolist()}
    return Model(
        values,
        outward[:, items],
        c,
        constraints=_rows(model, rows[:, items], rows @ rest)
        + _pair_rows(model, x, number, labels),
        sense=model.sense,
        forbidden=_within(model.forbidden, number, labels),
    )


def _assignment(
    model: AssignmentModel, rows: Any, p: Ints, items: Ints, sites: Ints
) -> AssignmentModel:
    rest = np.setdiff1d(np.arange(model.n), items)
    cost = model.cost[np.ix_(items, sites)].astype(np.float64)
    for flow, distance in ((model.flow, model.distance), (model.flow.T, model.distance.T)):
        to_rest = flow[np.ix_(items, rest)].astype(np.float64)
        linked = to_rest.any(axis=0)
        # A sparse product rounds equal columns alike, so that twin sites stay twins.
        cost += sparse.csr_array(to_rest[:, linked]) @ distance[np.ix_(sites, p[rest[linked]])].T
    entries = sparse.coo_array(rows)
    item, site = np.divmod(entries.col, model.sites)
    item_number, site_number = np.full(model.n, -1), np.full(model.sites, -1)
    item_number[items], site_number[sites] = np.arange(len(items)), np.arange(len(sites))
    is_used = (item_number[item] < 0) & (p[item] == site)
    used = np.bincount(entries.row[is_used], entries.data[is_used], rows.shape[0])
    is_open = (item_number[item] >= 0) & (site_number[site] >= 0)
    places = entries.row[is_open], (item_number[item] * len(sites) + site_number[site])[is_open]
    own = sparse.csr_array((entries.data[is_open], places), (rows.shape[0], cost.size))
    number, labels = _numbers(items), _numbers(sites)
    return AssignmentModel(
        model.flow[np.ix_(items, items)],
        model.distance[np.ix_(sites, sites)],
        cost,
        sense=model.sense,
        forbidden=_within(model.forbidden, number, labels),
        constraints=_rows(model, own, used) + _pair_rows(model, p, number, labels),
    )


def _numbers(chosen: Ints) -> dict[Any, int]:
    return {whole: own for own, whole in enumerate(chosen.tolist())}


def _within(pairs: Any, number: dict[Any, int], labels: dict[Any, Any]) -> list[Any]:
    return [(number[i], labels[label]) for i, label in pairs if i in number and label in labels]


def _rows(model: AnyModel, matrix: Any, used: Array) -> list[Any]:
    concerned = np.diff(matrix.indptr) > 0
    lb, ub = ((limit - used)[concerned] for limit in (model.rows.lb, model.rows.ub))
    return [Constraint(matrix[concerned], lb, ub)] if concerned.any() else []


def _pair_rows(
    model: AnyModel, x: Array, number: dict[Any, int], labels: dict[Any, Any]
) -> list[Any]:
    rows = []
    for row in model.pair_rows:
        is_free = np.isin(row.positions, list(number))
        used = int(row.coefficients @ (~is_free & (x[row.positions] == row.values)))
        is_open = is_free & np.isin(row.values, list(labels))
        if is_open.any():
            pairs = zip(row.positions[is_open].tolist(), row.values[is_open].tolist(), strict=True)
            positions, values = zip(*_within(pairs, number, labels), strict=True)
            limits = row.least - used, row.most - used
            rows.append(PairRow(positions, values, row.coefficients[is_open], *limits))
    return rows
