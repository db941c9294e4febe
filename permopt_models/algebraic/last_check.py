"""Before an answer is reported, it is held against the model as its author wrote it."""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from ..models.arrays import Number
from ..models.row_tolerance import widest_slack
from .variables import Variable


class Summand(NamedTuple):
    """One term of a row at a point."""

    value: Number
    size: float = 0  # as large as rounding can be about it; 0 for a constant
    blur: float = 0


def variable_summand(factor: Number, value: Number, blur: float) -> Summand:
    """A whole value, 0 among them, counts as at least one step."""
    size = abs(value) if value % 1 else max(1, abs(value))
    return Summand(factor * value, abs(factor) * size, abs(factor) * blur)


def missed(summands: Iterable[Summand], lb: Number, ub: Number, blur: float = 0) -> Number | None:
    """Their sum, if it is outside the limits by more than a row may be."""
    terms = list(summands)
    values = [term.value for term in terms]
    limits = [limit for limit in (lb, ub) if math.isfinite(limit)]
    if all(isinstance(number, int) for number in values + limits):
        return None if lb - blur <= sum(values) <= ub + blur else sum(values)
    total, size = math.fsum(values), sum(max(abs(term.value), term.size) for term in terms)
    slack = widest_slack([term.size for term in terms], size) + blur + sum(t.blur for t in terms)
    return None if lb - slack <= total <= ub + slack else total


def limit_faults(name: str, summands: Iterable[Summand], lb: Number, ub: Number) -> Iterator[str]:
    if (total := missed(summands, lb, ub)) is not None:
        side, limit = ("below", lb) if total < lb else ("above", ub)
        yield f"{name} is {_shown(total)}, {side} its limit of {_shown(limit)}"


def objective_faults(summands: Iterable[Summand], stated: Number, blur: float) -> Iterator[str]:
    if (total := missed(summands, stated, stated, blur)) is not None:
        yield f"the stated objective is {stated}, but the variables give {total}"


def variable_faults(variable: Variable, value: Number, blur: Callable[[], float]) -> Iterator[str]:
    """Its bounds, and whether it is whole."""
    lower, upper = variable.bounds
    lb, ub = -math.inf if lower is None else lower, math.inf if upper is None else upper
    if not lb <= value <= ub:
        yield from limit_faults(variable.name, [variable_summand(1, value, blur())], lb, ub)
    if value % 1 and variable.is_integer():
        yield f"{variable.name} is {_shown(value)}, but must be an integer"


def _shown(number: Number) -> str:
    return str(number) if isinstance(number, int) else f"{number:.15g}"
