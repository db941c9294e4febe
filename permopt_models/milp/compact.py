"""The compact linearization: one variable for each y, bounded by rearrangement."""

import numpy as np

from ..models.arrays import Array
from .binary_form import BinaryForm
from .draft import Draft, add_centered_values, neighbours
from .sheet import terms_of


def size(problem: BinaryForm) -> int:
    """About how many coefficients it has."""
    choices, flows = problem.allowed.size, problem.pairs.size
    if problem.values is not None:
        return 10 * choices + flows
    return 8 * choices + (choices + flows) * problem.sites


def add_products(draft: Draft) -> None:
    if draft.numbers.values is None:
        _for_distances(draft)
    else:
        _for_values(draft, draft.numbers.values)


def _for_values(draft: Draft, values: Array) -> None:
    """w[i, s] = y[i, s] * (Qd)[i]. The w of one position add up to (Qd)[i]."""
    d, sheet, room = add_centered_values(draft, values), draft.sheet, draft.problem.room
    everyone = _native(values).repeat(room)
    others = np.array([np.delete(everyone, last) for last in room.cumsum() - 1])
    for item, (targets, flows) in enumerate(neighbours(draft)):
        if not targets:
            continue
        least, most = _least_product(others, flows), -_least_product(others, -flows)
        w = draft.new_variables("w", item, np.minimum(least, 0), np.maximum(most, 0))
        total = terms_of(-flows, (d[target] for target in targets))
        sheet.add_row("products", 0, [(1, part) for part in w] + total, 0)
        for part, y, low, high in zip(w, draft.y[item], least.tolist(), most.tolist(), strict=True):
            sheet.add_row("products", 0, [(1, part), (-low, y)], None)
            sheet.add_row("products", None, [(1, part), (-high, y)], 0)
        sheet.add_costs(draft.numbers.weighted(values), w)


def _for_distances(draft: Draft) -> None:
    """w[i, s] >= y[i, s] * (the flows of i times their distances from s)."""
    distance, sheet, room = _native(draft.numbers.distance), draft.sheet, draft.problem.room
    away = _add_distances_from_sites(draft, distance)
    to_places = distance.repeat(room, axis=1)
    to_others = np.sort(list(map(np.delete, to_places, room.cumsum() - 1)), axis=1)
    to_all = np.sort(to_places, axis=1)
    for item, (targets, flows) in enumerate(neighbours(draft)):
        if not targets:
            continue
        least, most = _least_product(to_others, flows), -_least_product(to_all, -flows)
        w = draft.new_variables("w", item, np.minimum(least, 0), np.maximum(most, 0))
        for site, (low, high) in enumerate(zip(least.tolist(), most.tolist(), strict=True)):
            y, total = draft.y[item, site], terms_of(-flows, (away[j][site] for j in targets))
            sheet.add_row("products", 0, [(1, w[site]), (-low, y)], None)
            sheet.add_row("products", -high, [(1, w[site]), (-high, y), *total], None)
        sheet.add_costs(draft.numbers.weighted(np.ones(len(w), distance.dtype)), w)


def _add_distances_from_sites(draft: Draft, distance: Array) -> list[list[int]]:
    """away[j, s]: the distance from site s to where item j is. It keeps the rows short."""
    sheet, away = draft.sheet, []
    for item, choices in enumerate(draft.y):
        away.append(draft.new_variables("away", item, distance.min(1), distance.max(1)))
        for variable, row in zip(away[item], distance, strict=True):
            sheet.add_row("define_away", 0, [(-1, variable), *terms_of(row, choices)], 0)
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
