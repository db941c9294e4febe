"""Distances between points are rounded, which can hide what tells two spreads apart."""

from dataclasses import replace

from ....models.arrays import Floats
from ....models.limits import EPSILON, ROUNDING
from ....models.precision.tolerance import DISCERNIBLE
from ....result import Result, Status, StopReason, relative_gap
from ...common.digits import small_difference


def within_precision(result: Result, points: Floats | None) -> Result:
    """No proof, if the nearest pair is so far apart that a step in a coordinate hardly shows."""
    if points is None or result.status is not Status.OPTIMAL or result.objective is None:
        return result
    if DISCERNIBLE * EPSILON * result.objective <= min(map(small_difference, points.T)):
        return result
    bound = result.objective * (1 + ROUNDING)
    return replace(
        result, status=Status.FEASIBLE, stop_reason=StopReason.PRECISION_LIMIT, bound=bound,
        gap=relative_gap(result.objective, bound),
    )  # fmt: skip
