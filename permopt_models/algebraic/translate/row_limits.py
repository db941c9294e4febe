"""The limits of a linear row, as our models take it: without a constant."""

import math

from ...models.arrays import Number
from ...models.row_tolerance import written_limits
from ..polynomial import Polynomial, Row, all_whole


def moved_limits(row: Row, body: Polynomial, step: float, whole: bool) -> tuple[Number, Number]:
    """`body` is the row's in other unknowns, whose finest is `step`, and which may be `whole`."""
    factors = [abs(factor) for factor in body.linear.values() if factor]
    is_whole = whole and bool(factors) and all_whole(factors)
    return written_limits(
        body.constant, row.lb, row.ub, step * min(factors, default=math.inf), is_whole
    )
