"""What a variable's domain and bounds allow."""

from typing import Any

from pyomo import core

from ...models.arrays import Number
from .numbers import checked_limits, within


def is_countable(variable: Any) -> bool:
    """Whether the variable is 0 or 1 once it is in a sum of its like that equals 1."""
    if variable.domain is core.Binary:
        return True
    return bool(variable.is_integer() and variable.lb is not None and variable.lb >= 0)


def is_binary(variable: Any) -> bool:
    return is_countable(variable) and variable.ub is not None and variable.ub < 2


def has_range(variable: Any) -> bool:
    """Whether its domain is all reals, or all integers, between its bounds."""
    return bool(variable.is_continuous() or variable.is_integer())


def bounds_of(variable: Any) -> tuple[Number, Number]:
    return checked_limits(variable, *variable.bounds)


def has_valid_value(variable: Any) -> bool:
    if variable.value is None or variable.value not in variable.domain:
        return False
    return within(variable.value, *bounds_of(variable))


def family_of(variable: Any) -> str:
    """Entries of one `Var` share it, and so do `b[1].x` and `b[2].x`."""
    return str(variable.parent_component().local_name)
