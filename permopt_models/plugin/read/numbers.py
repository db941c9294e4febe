"""Checks the numbers that Pyomo hands over."""

import math
from typing import Any

from pyomo.repn.util import InvalidNumber

from ...errors import InputError
from ...models import arrays
from ...models.arrays import Number
from .polynomial import Polynomial, close


def checked_number(owner: Any, number: Any) -> Number:
    """A finite Python number: an int whenever it is whole."""
    if type(number) is int:
        return number
    if type(number) is float and abs(number) < 2**53:
        return int(number) if number.is_integer() else number
    if isinstance(number, InvalidNumber):
        raise InputError(
            f"{owner.name}: has a coefficient that is not a number; "
            "give every Param and fixed variable in it a finite value"
        )
    return arrays.real_number(owner.name, number)


def polynomial_of(owner: Any, repn: Any) -> Polynomial:
    products = {pair: checked_number(owner, v) for pair, v in (repn.quadratic or {}).items()}
    return Polynomial(
        checked_number(owner, repn.constant),
        {atom: checked_number(owner, value) for atom, value in repn.linear.items()},
        {pair: value for pair, value in products.items() if value},
    )


def checked_limits(owner: Any, lower: Any, upper: Any) -> tuple[Number, Number]:
    return (
        -math.inf if lower is None else checked_number(owner, lower),
        math.inf if upper is None else checked_number(owner, upper),
    )


def within(number: Number, lb: Number, ub: Number, size: Number = 0) -> bool:
    return lb <= ub and close(number, min(max(number, lb), ub), size)
