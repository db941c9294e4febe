"""Both model forms as one minimization over binaries y[item, site], in exact arithmetic.

A site here is a class of the `View`, with room for several items. For a `Model`, the distance
between two sites is the product of their values. Offsets that every point shares are
moved into the constant, so that they cannot drown what varies.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np
from scipy import sparse

from ..models.arrays import Array, Ints
from ..models.assignment_model import AssignmentModel
from ..models.large_matrices import is_symmetric
from ..models.model import Model
from .scaled import Scaled
from .view import View

# Called between the steps of a build. It raises to abandon the build.
Poll = Callable[[], None]


@dataclass(frozen=True)
class BinaryForm:
    """With item i at site s[i], and (i, j) running over `pairs`, the objective is

    constant + sum of cost[i, s[i]]
             + sum of flow[0] * distance[s[i], s[j]] + flow[1] * distance[s[j], s[i]]
    """

    room: Ints  # per site
    allowed: Array  # items by sites
    pairs: Ints  # two rows, i < j
    flow: Scaled  # two rows: from i to j, and back
    distance: Scaled
    cost: Scaled
    constant: Fraction
    values: Scaled | None = None  # of a Model: distance is their outer product
    diagonal: Scaled | None = None  # of a Model's Q; it is already counted in cost

    @property
    def items(self) -> int:
        return len(self.allowed)

    @property
    def sites(self) -> int:
        return len(self.room)

    @property
    def fills_every_site(self) -> bool:
        return bool(self.room.sum() == self.items)

    @property
    def symmetric(self) -> bool:
        flow, distance = self.flow.whole, self.distance.whole
        return np.array_equal(flow[0], flow[1]) and np.array_equal(distance, distance.T)

    def objective(self, sites: Ints) -> Fraction:
        ends = sites[self.pairs]
        quadratic = (self.flow * self.distance[ends, ends[::-1]]).sum()
        return self.constant + quadratic + self.cost[np.arange(self.items), sites].sum()


def binary_form_of(view: View, poll: Poll) -> BinaryForm:
    """Its objective is `model.sign` times the model's, exactly."""
    model = view.model
    problem = _of_orderings(model) if isinstance(model, Model) else _of_assignments(model, view)
    poll()
    problem = _without_common_flow(problem)
    poll()
    return _without_common_cost(problem)


def without_objective(view: View) -> BinaryForm:
    def zeros(*shape: int) -> Scaled:
        return Scaled(np.zeros(shape, object))

    allowed, no_pairs = view.allowed(), np.zeros((2, 0), np.int64)
    terms = zeros(2, 0), zeros(view.classes, view.classes), zeros(*allowed.shape)
    return BinaryForm(view.room, allowed, no_pairs, *terms, Fraction(0))


def _of_orderings(model: Model) -> BinaryForm:
    distinct, room = np.unique(model.values, return_counts=True)
    offset = Scaled.of(np.sort(model.values)[[(model.n - 1) // 2]])
    values = Scaled.of(distinct) - offset
    pairs, flow = _pairs_of(model.Q, model.sign, symmetrize=True)
    diagonal = Scaled.of(model.sign * model.Q.diagonal())

    row_sums = np.zeros(model.n, dtype=object)
    np.add.at(row_sums, pairs, flow.whole)
    shifted = (Scaled(row_sums, flow.unit) + diagonal) * offset
    c = Scaled.of(model.sign * model.c)
    slope = c + shifted + shifted
    return BinaryForm(
        room=room,
        allowed=model.allowed,
        pairs=pairs,
        flow=flow,
        distance=values[:, None] * values,
        cost=(diagonal[:, None] * values + slope[:, None]) * values,
        constant=model.sign * Fraction(model.constant) + (c + shifted).sum() * offset.sum(),
        values=values,
        diagonal=diagonal,
    )


def _of_assignments(model: AssignmentModel, view: View) -> BinaryForm:
    distance = Scaled.of(view.between_classes())
    if is_symmetric(view.flow):
        distance = Scaled(distance.whole + distance.whole.T, distance.unit / 2)
    symmetric = np.array_equal(distance.whole, distance.whole.T)
    pairs, flow = _pairs_of(view.flow, model.sign, symmetrize=symmetric)
    cost = Scaled.of(view.by_site(model.cost)[:, view.first])
    if view.flow.diagonal().any():
        own = Scaled.of(view.distance.diagonal()[view.first])
        cost += Scaled.of(view.flow.diagonal())[:, None] * own

    apart = ~np.diag(view.room == 1)
    nearest = min(distance.whole[apart], default=0)
    return BinaryForm(
        room=view.room,
        allowed=view.allowed(),
        pairs=pairs,
        flow=flow,
        distance=Scaled(np.where(apart, distance.whole - nearest, 0), distance.unit),
        cost=Scaled(model.sign * cost.whole, cost.unit),
        constant=model.sign * Fraction(model.constant) + flow.sum() * nearest * distance.unit,
    )


def _pairs_of(matrix: Any, sign: int, symmetrize: bool) -> tuple[Ints, Scaled]:
    entries = sparse.coo_array(matrix)
    apart = entries.row != entries.col
    i, j = entries.row[apart].astype(np.int64), entries.col[apart].astype(np.int64)
    n = matrix.shape[0]
    keys, pair = np.unique(np.minimum(i, j) * n + np.maximum(i, j), return_inverse=True)
    both_ways = np.zeros((2, len(keys)), dtype=entries.dtype)
    both_ways[(i > j).astype(np.int64), pair] = sign * entries.data[apart]
    flow = Scaled.of(both_ways)
    if symmetrize:
        flow = Scaled(flow.whole + flow.whole[::-1], flow.unit / 2)
    used = (flow.whole != 0).any(axis=0)
    return np.array(np.divmod(keys[used], n)), flow[:, used]


def _without_common_flow(problem: BinaryForm) -> BinaryForm:
    """When all pairs have flows of one sign, their median adds the same to every point."""
    flow, n = problem.flow.whole, problem.items
    complete = n > 1 and flow.size == n * (n - 1) and problem.fills_every_site
    if not complete or flow.min() <= 0 <= flow.max():
        return problem
    median = sorted(flow.flat)[flow.size // 2]
    room, distance = problem.room.astype(object), problem.distance.whole
    all_distances = (room @ distance @ room - room @ distance.diagonal()) * problem.distance.unit
    used = (flow != median).any(axis=0)
    return replace(
        problem,
        pairs=problem.pairs[:, used],
        flow=Scaled(flow[:, used] - median, problem.flow.unit),
        constant=problem.constant + median * problem.flow.unit * all_distances,
    )


def _without_common_cost(problem: BinaryForm) -> BinaryForm:
    cost, moved = problem.cost.whole, 0
    if problem.fills_every_site:
        # The first item's costs, and not the least ones, so that offsets of both kinds cancel.
        moved, cost = cost[0] @ problem.room.astype(object), cost - cost[0]
    least = cost.min(axis=1)
    return replace(
        problem,
        cost=Scaled(np.where(problem.allowed, cost - least[:, None], 0), problem.cost.unit),
        constant=problem.constant + (moved + least.sum()) * problem.cost.unit,
    )
