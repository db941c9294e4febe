"""What a variable's domain and bounds allow."""

import math
from typing import Any, Protocol

from ..models.arrays import Number
from ..models.row_tolerance import nearly_whole
from .numbers import checked_limits


class Variable(Protocol):
    """The part of a Pyomo variable that we use. A file's columns have it too."""

    @property
    def name(self) -> str: ...

    @property
    def fixed(self) -> bool: ...

    @property
    def value(self) -> Any: ...

    @property
    def bounds(self) -> tuple[Any, Any]: ...

    def is_integer(self) -> bool: ...

    def is_continuous(self) -> bool: ...


def bounds_of(variable: Variable) -> tuple[Number, Number]:
    """An integer's are whole."""
    lb, ub = checked_limits(variable, *variable.bounds)
    if isinstance(lb + ub, int) or not variable.is_integer():
        return lb, ub
    return -_floor(-lb), _floor(ub)


def is_countable(variable: Variable) -> bool:
    """Whether the variable is 0 or 1 once it is in a sum of its like that equals 1."""
    return variable.is_integer() and bounds_of(variable)[0] >= 0


def is_binary(variable: Variable) -> bool:
    if not variable.is_integer():
        return False
    lb, ub = bounds_of(variable)
    return lb >= 0 and ub <= 1


def has_range(variable: Variable) -> bool:
    """Whether its domain is all reals, or all integers, between its bounds."""
    return variable.is_continuous() or variable.is_integer()


def member_near(variable: Any, number: Number, slack: float) -> Number | None:
    """The member of a discrete domain that is within `slack` of the number, if there is one."""
    if math.isfinite(number) and abs(number - round(number)) <= slack:
        number = round(number)
    if variable.is_integer():
        return None if number % 1 else number
    if number in variable.domain:
        return number
    members = variable.domain if variable.domain.isdiscrete() and variable.domain.isfinite() else ()
    nearest = min(members, key=lambda member: abs(member - number), default=math.inf)
    return nearest if abs(nearest - number) <= slack else None


def _floor(limit: Number) -> Number:
    return limit if math.isinf(limit) else math.floor(nearly_whole(limit))
