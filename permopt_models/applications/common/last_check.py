"""The last check: no answer is reported unless the table itself bears it out.

Each job has a `recount.py`, which works from the table and shares no code with the model.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ...errors import InternalError
from ...models import limits
from ...result import Result, Status, relative_gap


class Recount(NamedTuple):
    """What the table says of an answer."""

    name: str  # of the figure
    figure: float
    rounding: float  # how far the table's own figure may be from that
    rules: Mapping[str, Any]  # whether each holds, by its words


def recount_of_sum(name: str, terms: Any, rules: Mapping[str, Any]) -> Recount:
    """For a figure that is the sum of these terms."""
    terms = np.asarray(terms, np.float64)
    return Recount(name, float(terms.sum()), limits.ROUNDING * float(np.abs(terms).sum()), rules)


def require(rules: Mapping[str, Any]) -> None:
    for words, holds in rules.items():
        if not holds:
            raise InternalError(f"the answer fails the check that {words}")


def checked(result: Result, recount: Recount, sign: int = 1, tolerance: float = 0.0) -> Result:
    """The result, with the table's figure where the model's is less precise.

    `sign` and `tolerance` are the model's, the latter in the figure's unit.
    """
    assert result.objective is not None
    require(recount.rules)
    name, figure, rounding, _ = recount
    off, allowed = abs(result.objective - figure), rounding + tolerance
    if not off <= allowed:
        raise InternalError(
            f"the {name} came out as {result.objective!r}, but is {figure!r} by the table"
        )
    if math.isnan(result.bound) or sign * (result.bound - figure) > allowed:
        raise InternalError(f"the bound {result.bound!r} rules out the {name} found, {figure!r}")
    if off <= rounding:
        return result
    is_closed = result.status is Status.OPTIMAL or sign * result.bound > sign * figure
    bound = figure if is_closed else result.bound
    gap = relative_gap(figure, bound)
    return replace(result, objective=figure, bound=bound, gap=gap, solutions=())
