"""The compact linearization: one variable for each y, bounded by rearrangement."""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from ..models.arrays import Array
from .algebra import Draft, Terms, add_centered_values, linear, neighbours, terms_of
from .binary_form import BinaryForm


def size(problem: BinaryForm) -> int:
    """About how many coefficients it has."""
    choices, flows = problem.allowed.size, problem.pairs.size
    if problem.values is not None:
        return 10 * choices + flows
    return 8 * choices + (choices + flows) * problem.sites


def quadratic_part(draft: Draft) -> Any:
    block, values = draft.block, draft.numbers.values
    block.w = pyo.Var(block.I, block.S, dense=False)
    block.products = pyo.ConstraintList()
    return linear(_for_distances(draft) if values is None else _for_values(draft, values))


def _for_values(draft: Draft, values: Array) -> Terms:
    """w[i, s] = y[i, s] * (Qd)[i]. The w of one position add up to (Qd)[i]."""
    d, rows, objective = add_centered_values(draft, values), draft.block.products, []
    room = draft.problem.room
    everyone = _native(values).repeat(room)
    others = np.array([np.delete(everyone, last) for last in room.cumsum() - 1])
    for item, (targets, flows) in enumerate(neighbours(draft)):
        if not targets:
            continue
        least, most = _least_product(others, flows), -_least_product(others, -flows)
        w = draft.new_variables(draft.block.w, item, np.minimum(least, 0), np.maximum(most, 0))
        total = terms_of(-flows, (d[target] for target in targets))
        draft.add_row(rows, 0, [(1, part) for part in w] + total, 0)
        for part, y, low, high in zip(w, draft.y[item], least.tolist(), most.tolist(), strict=True):
            draft.add_row(rows, 0, [(1, part), (-low, y)], None)
            draft.add_row(rows, None, [(1, part), (-high, y)], 0)
        objective += terms_of(draft.numbers.weighted(values), w)
    return objective


def _for_distances(draft: Draft) -> Terms:
    """w[i, s] >= y[i, s] * (the flows of i times their distances from s)."""
    distance, rows, objective = _native(draft.numbers.distance), draft.block.products, []
    away = _add_distances_from_sites(draft, distance)
    to_others = np.sort([np.delete(row, site) for site, row in enumerate(distance)], axis=1)
    to_all = np.sort(distance, axis=1)
    for item, (targets, flows) in enumerate(neighbours(draft)):
        if not targets:
            continue
        least, most = _least_product(to_others, flows), -_least_product(to_all, -flows)
        w = draft.new_variables(draft.block.w, item, np.minimum(least, 0), np.maximum(most, 0))
        for site, (low, high) in enumerate(zip(least.tolist(), most.tolist(), strict=True)):
            y, total = draft.y[item, site], terms_of(-flows, (away[j][site] for j in targets))
            draft.add_row(rows, 0, [(1, w[site]), (-low, y)], None)
            draft.add_row(rows, -high, [(1, w[site]), (-high, y), *total], None)
        objective += terms_of(draft.numbers.weighted(np.ones(len(w), distance.dtype)), w)
    return objective


def _add_distances_from_sites(draft: Draft, distance: Array) -> list[list[Any]]:
    """away[j, s]: the distance from site s to where item j is. It keeps the rows short."""
    block, away = draft.block, []
    block.away, block.define_away = pyo.Var(block.I, block.S, dense=False), pyo.ConstraintList()
    for item, choices in enumerate(draft.y):
        away.append(draft.new_variables(block.away, item, distance.min(1), distance.max(1)))
        for variable, row in zip(away[item], distance, strict=True):
            draft.add_row(block.define_away, 0, [(-1, variable), *terms_of(row, choices)], 0)
    return away


def _least_product(ascending: Array, flows: Array) -> Array:
    """For each row, the least sum of the flows times different entries of it."""
    flows = np.sort(_native(flows))[::-1]
    positive, negative = flows[flows > 0], flows[flows < 0]
    highest = ascending[:, ascending.shape[1] - len(negative) :]
    least: Array = ascending[:, : len(positive)] @ positive + highest @ negative
    return least


def _native(array: Array) -> Array:
    return array.astype(np.int64) if array.dtype == object else array
