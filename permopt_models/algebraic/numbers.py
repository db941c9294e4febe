"""Checks the numbers of a model as they are read."""

import math
from typing import Any

from ..errors import InputError
from ..models import arrays, limits
from ..models.arrays import Number
from ..models.row_tolerance import loses_a_margin, outcomes_holding
from .polynomial import Polynomial, Row, contradiction

TOO_BIG_M = "is so large that the terms beside it pass the precision limit; make it smaller"


def checked_number(owner: Any, number: Any) -> Number:
    """A finite Python number: an int whenever it is whole."""
    if type(number) is int:
        return number
    if type(number) is float and abs(number) < limits.LARGEST_EXACT_INTEGER:
        return int(number) if number.is_integer() else number
    return arrays.real_number(owner.name, number)


def checked_limits(owner: Any, lower: Any, upper: Any) -> tuple[Number, Number]:
    return (
        -math.inf if lower is None else checked_number(owner, lower),
        math.inf if upper is None else checked_number(owner, upper),
    )


def checked_row(
    owner: Any, body: Polynomial, lb: Number, ub: Number, constants: list[Number]
) -> Row | None:
    """None if it has no variables, and holds. `constants` add up to the body's."""
    if not body.linear and not body.quadratic:
        return None if all(outcomes_holding([0], lb, ub, body.constant)) else contradiction(owner)
    if any(constants):
        finest = min(map(abs, [*body.linear.values(), *body.quadratic.values()]))
        if loses_a_margin([*constants, *filter(math.isfinite, (lb, ub))], finest):
            raise InputError(f"{owner.name}: a big-M in it {TOO_BIG_M}")
    return Row(body, lb, ub, (owner,))
