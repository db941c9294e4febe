"""Evaluates any Pyomo expression on tables, with Pyomo's own operations."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from pyomo.core import expr, value

from ...algebraic.translate.tabulate.table import Items, PastPrecision, Table, given, joint_items
from ...models import limits
from ...models.row_tolerance import NEGLIGIBLE, rounding_of


class Functions:
    def __init__(
        self, of_variable: Callable[[int], Table | None], shared: Callable[[Table], Table]
    ) -> None:
        self._of_variable, self._shared = of_variable, shared
        self._applied: dict[tuple[Any, ...], Table] = {}
        self._named: dict[int, Table] = {}

    def table(self, node: Any) -> Table | None:
        """None if the expression depends on more than two items."""
        if not expr.is_potentially_variable(node) or (node.is_variable_type() and node.fixed):
            return self._shared(given((), np.full((1, 1), _exact(value(node)))))
        if node.is_variable_type():
            return self._of_variable(id(node))
        if isinstance(node, expr.MonomialTermExpression) and value(node.args[0]) == 0:
            return self.table(0)
        if node.is_named_expression_type():
            if id(node) not in self._named and (body := self.table(node.expr)):
                self._named[id(node)] = body
            return self._named.get(id(node))
        found = [self.table(argument) for argument in node.args]
        if (items := joint_items(found)) is None:
            return None
        arguments = [table for table in found if table]
        if isinstance(node, expr.SumExpression):
            return self._shared(_sum(arguments, items))
        # abs(x[i] - x[j]) is the same table for every i and j.
        places = ((id(t.values), *map(items.index, t.items)) for t in arguments)
        key = (_operation(node), *places)
        if key not in self._applied:
            self._applied[key] = self._shared(_applied(node, arguments, items))
        return self._applied[key]._replace(items=items)


def _operation(node: Any) -> tuple[Any, ...]:
    """Equal for nodes that compute the same. Of other packages' nodes that cannot be told."""
    if not type(node).__module__.startswith(expr.__name__):
        return (id(node),)
    return type(node), getattr(node, "_fcn", None), getattr(node, "_strict", None)


def _sum(arguments: list[Table], items: Items) -> Table:
    total = size = error = np.zeros((1, 1))
    for values, own_error in (table.over(items) for table in arguments):
        total, size, error = total + values, size + np.abs(values), error + own_error
    if np.any(size >= limits.LARGEST_EXACT_INTEGER):
        raise PastPrecision
    return Table(items, total, error + rounding_of(size) * (error > 0))


def _applied(node: Any, arguments: list[Table], items: Items) -> Table:
    def apply(*numbers: float) -> float:
        if any(map(math.isnan, numbers)):
            return math.nan
        try:
            return _exact(node._apply_operation([int(x) if x.is_integer() else x for x in numbers]))
        except (ValueError, ArithmeticError, TypeError):  # the last for a complex root
            return math.nan

    parts = [table.over(items) for table in arguments]
    columns = np.broadcast_arrays(*(values for values, _ in parts))
    results = map(apply, *(column.ravel().tolist() for column in columns))
    own = given(items, np.reshape(list(results), columns[0].shape))
    if isinstance(node, expr.AbsExpression | expr.NegationExpression):
        return own._replace(error=parts[0][1])
    relative = sum(error / np.where(values, np.abs(values), 1) for values, error in parts)
    passed_on = np.minimum(2 * relative, NEGLIGIBLE) * np.abs(own.values)
    return own._replace(error=4 * own.error + passed_on)


def _exact(number: Any) -> float:
    if isinstance(number, int) and abs(number) > limits.LARGEST_EXACT_INTEGER:
        raise PastPrecision
    return float(number) if math.isfinite(number) else math.nan
