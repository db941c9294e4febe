"""A grouping as an `AssignmentModel`, whose sites are the groups' seats.

A rule between two items would take a row for every group, each as large as the whole model. So
rules are fines in the flow, each larger than all that can be gained on a start that keeps them.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ...models.arrays import Floats, Ints
from ...models.assignment_model import AssignmentModel
from ...transposition.groups.totals_model import TotalsModel
from ..common.digits import lost_in_sum, rounding_in, small_difference
from .likings import Likings
from .rules import Ties
from .traits import Traits


class Posed(NamedTuple):
    """Where all rules hold, the model's objective plus `remainder` is `scale` times the job's."""

    model: AssignmentModel
    scale: float = 1.0
    remainder: float = 0.0  # of the constant, which the model holds as a float


def group_of_seat(seats: Ints) -> Ints:
    return np.repeat(np.arange(len(seats)), seats)


def sites_for(group_of: Ints, seats: Ints) -> Ints:
    """Each item on the first free seat of its group."""
    order, sizes = np.argsort(group_of, kind="stable"), np.bincount(group_of, minlength=len(seats))
    spare_before = np.cumsum(seats - sizes) - (seats - sizes)
    return np.asarray(np.argsort(order) + spare_before[group_of])


def rules_model(ties: Ties, seats: Ints) -> AssignmentModel:
    """Its objective is 0 where all rules hold, and positive elsewhere."""
    return AssignmentModel(_broken(ties), _distance(seats, np.ones(len(seats))))


def posed(goal: Traits | Likings, ties: Ties | None, seats: Ints, start: Ints) -> Posed:
    """`start` gives each item's group, within the rules."""
    if isinstance(goal, Likings):
        return _for_likings(goal, ties, seats, start)
    columns, weights, per_group, constant, scale, error, finest = goal.squares(seats)
    fines: Floats | float = 0.0
    if ties is not None:
        totals = columns @ np.eye(len(seats))[start]
        at_start = weights @ totals**2 @ per_group + float(constant)  # and none is under 0
        fines = _fine_over((at_start + 2 * error) / per_group.min()) * _broken(ties)
        error += 2 * lost_in_sum((columns.T * weights) @ columns, fines) * per_group.max()
    model = TotalsModel(
        columns, weights, fines, _distance(seats, per_group), constant=float(constant)
    )
    remainder = float(constant - Fraction(model.constant))
    return Posed(model.with_data_error(error, finest), scale, remainder)


def _for_likings(goal: Likings, ties: Ties | None, seats: Ints, start: Ints) -> Posed:
    flow, sign = np.triu(goal.weights), 1 if goal.are_distances else -1
    error = rounding_in(flow)
    if ties is not None:
        least = np.sort(np.minimum(sign * goal.weights, 0), axis=1)[:, : seats.max()].sum() / 2
        at_start = sign * flow[start[:, None] == start].sum()
        fines = sign * _fine_over(at_start - least, np.abs(flow).max() or 1.0) * _broken(ties)
        flow, error = flow + fines, error + lost_in_sum(flow, fines)
    sense = "min" if goal.are_distances else "max"
    model = AssignmentModel(flow, _distance(seats, np.ones(len(seats))), sense=sense)
    return Posed(model.with_data_error(error, small_difference(goal.weights)) if error else model)


def _fine_over(gain: float, least: float = 1.0) -> float:
    """A power of two, which keeps whole numbers whole. A broken rule costs two such fines."""
    return 2.0 ** math.ceil(math.log2(max(gain, least)))


def _broken(ties: Ties) -> Floats:
    """A flow that counts each broken pair twice. For a pair to keep together, it is the square of
    the difference between their presences in each group."""
    flow = ties.apart.astype(np.float64)
    flow -= ties.party_of[:, None] == ties.party_of
    np.fill_diagonal(flow, np.bincount(ties.party_of)[ties.party_of] - 1)
    return flow


def _distance(seats: Ints, per_group: Floats) -> Floats:
    group = group_of_seat(seats)
    return np.asarray((group[:, None] == group) * per_group[group])
