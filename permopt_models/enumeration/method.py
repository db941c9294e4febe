"""`method="enumerate"`.

The proof: a point is passed over only if it surely breaks a constraint, or is surely no better
than the last one that the monitor keeps. Every other point is judged by the model.
"""

import math
from fractions import Fraction

import numpy as np

from ..errors import InputError
from ..models.arrays import Array
from ..models.assignment_model import AnyModel
from ..models.base_model import MOST_EXACT_TERMS
from ..result import Result
from ..running.monitor import Monitor
from .points import batches, log_count
from .screening import exact_scores, in_form_of_x, may_be_feasible, scores_of

MAX_POINTS_WITHOUT_TIME_LIMIT = 10**9


def run(model: AnyModel, monitor: Monitor) -> Result:
    too_many = log_count(model) > math.log(MAX_POINTS_WITHOUT_TIME_LIMIT)
    if too_many and monitor.seconds_left == math.inf:
        raise InputError(
            f"method: 'enumerate' is limited to {MAX_POINTS_WITHOUT_TIME_LIMIT:,} points; "
            "pass a time_limit, or use 'transposition'"
        )
    for labels in batches(model):
        if reason := monitor.stop_reason:
            return monitor.unproven(reason)
        monitor.nodes += len(labels)
        if len(candidates := labels[may_be_feasible(model, labels)]):
            _offer_best(monitor, in_form_of_x(model, candidates))
    return monitor.proven(exactly=_is_evaluated_exactly(model))


def _is_evaluated_exactly(model: AnyModel) -> bool:
    """A larger model rounds an objective of floats, and so is held to its tolerance."""
    return model.integral or model.n**2 <= MOST_EXACT_TERMS


def _offer_best(monitor: Monitor, X: Array) -> None:
    """In rising order, and in ever larger groups, as the first point usually rules out the rest."""
    base, least = scores_of(monitor.model, X)
    waiting, count = np.argsort(least, kind="stable"), 1
    while len(waiting := waiting[least[waiting] < _rounded_up(monitor.threshold - base)]):
        for x in _without_ties(monitor, X[waiting[:count]]):
            monitor.offer(monitor.model.permutation_of(x))
        waiting, count = waiting[count:], 4 * count


def _without_ties(monitor: Monitor, X: Array) -> Array:
    """Floats cannot rule out a point that ties with the threshold, and all points may tie."""
    model, threshold = monitor.model, monitor.threshold
    if len(X) == 1 or threshold == math.inf or model.n**2 > MOST_EXACT_TERMS:
        return X
    totals, unit = exact_scores(model, X)
    limit = math.ceil((threshold - model.sign * Fraction(model.constant)) / unit)
    order = np.argsort(totals, kind="stable")
    return X[order[totals[order] < limit]]


def _rounded_up(number: Fraction | float) -> float:
    nearest = float(number)
    return nearest if nearest >= number else math.nextafter(nearest, math.inf)
