"""Where a linear row's limits are, once its constant and the rounding of floats are allowed for."""

import math
from collections.abc import Iterable
from itertools import pairwise

from ...models import limits
from ...models.arrays import Number
from ..read.polynomial import ROUNDING, Polynomial, Row, all_whole, close


def moved_limits(row: Row, constant: Number, whole: bool) -> tuple[Number, Number]:
    """The row's limits less its constant. If the rest is an integer, 103.1 - 100.1 means 3."""
    lb, ub = (
        0 if math.isfinite(limit) and close(limit, constant) else limit - constant
        for limit in (row.lb, row.ub)
    )
    return (_nearly_whole(lb), _nearly_whole(ub)) if whole else (lb, ub)


def has_whole_terms(form: Polynomial) -> bool:
    return any(form.linear.values()) and all_whole(form.linear.values())


def holds(row: Row, constant: Number, outcomes: Iterable[Number]) -> list[bool]:
    """Whether the row holds when its terms add up to each outcome.

    As in the models, the tolerance follows the finest step: one huge outcome excuses no other.
    """
    terms = list(outcomes)
    distinct = sorted(set(terms))
    lb, ub = moved_limits(row, constant, whole=all_whole(terms) and len(distinct) > 1)
    if all_whole([constant, *terms]):
        return [lb <= term <= ub for term in terms]
    steps = [high - low for low, high in pairwise(distinct)]
    allowance = 0 if all_whole(terms) else limits.RELATIVE_TOLERANCE * min(steps, default=0)
    slacks = (allowance + ROUNDING * (abs(constant) + abs(term)) for term in terms)
    return [lb - slack <= term <= ub + slack for term, slack in zip(terms, slacks, strict=True)]


def _nearly_whole(limit: Number) -> Number:
    near = math.isfinite(limit) and abs(limit - round(limit)) <= limits.RELATIVE_TOLERANCE
    return round(limit) if near else limit
