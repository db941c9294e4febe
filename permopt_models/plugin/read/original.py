"""The last check: Pyomo's own expressions at an answer, which need not be loaded for it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

from pyomo.common.numeric_types import native_types
from pyomo.core import expr, value
from pyomo.core.expr.visitor import ExpressionValueVisitor

from ...algebraic.algebra import Point, Symbols
from ...algebraic.last_check import (
    Summand,
    limit_faults,
    objective_faults,
    variable_faults,
    variable_summand,
)
from ...algebraic.numbers import checked_limits
from ...algebraic.variables import has_range
from ...models.arrays import Number
from .numbers import is_constant, summands


@dataclass
class PyomoOriginal:
    symbols: Symbols
    constraints: list[Any]
    all_different: list[Any]
    objectives: list[Any]

    def faults(self, point: Point, objective: Number) -> Iterator[str]:
        at = _Evaluation(point)
        for atom, variable in self.symbols.components.items():
            if atom not in self.symbols.named and not variable.fixed:
                yield from variable_faults(variable, point.values[atom], partial(point.blur, atom))
                if not has_range(variable) and point.values[atom] not in variable.domain:
                    yield f"{variable.name} is {point.values[atom]}, which is not in its domain"
        for constraint in self.constraints:
            lower, body, upper = constraint.to_bounded_expression(evaluate_bounds=True)
            lb, ub = checked_limits(constraint, lower, upper)
            if not lb <= at.value(body) <= ub:
                yield from limit_faults(constraint.name, at.summands(body), lb, ub)
        for constraint in self.all_different:
            if len(set(map(at.value, constraint.expr.args))) < constraint.expr.nargs():
                yield f"two arguments of {constraint.name} are equal"
        body = self.objectives[0].expr if self.objectives else 0
        if at.value(body) != objective:
            yield from objective_faults(at.summands(body), objective, point.objective_blur())


class _Evaluation(ExpressionValueVisitor):  # type: ignore[misc]
    def __init__(self, point: Point) -> None:
        self._point = point
        self._named: dict[int, Any] = {}  # or x'Qx would evaluate each x n times

    def value(self, expression: Any) -> Any:
        try:
            return self.dfs_postorder_stack(expression)
        except (ValueError, ArithmeticError):
            return math.nan

    def summands(self, expression: Any) -> Iterator[Summand]:
        for factor, leaf in summands(expression):
            number = self.value(leaf)
            if is_constant(leaf):
                yield Summand(factor * number)
            elif leaf.is_variable_type():
                yield variable_summand(factor, number, self._point.blur(id(leaf)))
            else:  # abs(a - b) is as blurred as a and b are
                inner = [self._point.values.get(id(v), 0) for v in expr.identify_variables(leaf)]
                size = max(map(abs, [number, *inner])) or 1
                yield Summand(factor * number, abs(factor) * size)

    def visit(self, node: Any, values: list[Any]) -> Any:
        number = node._apply_operation(values)
        if node.is_named_expression_type():
            self._named[id(node)] = number
        return number

    def visiting_potential_leaf(self, node: Any) -> tuple[bool, Any]:
        if type(node) is expr.LinearExpression:
            return True, sum(map(self._leaf, node.args))
        if type(node) in native_types or not node.is_expression_type():
            return True, self._leaf(node)
        return id(node) in self._named, self._named.get(id(node))

    def _leaf(self, node: Any) -> Any:
        if type(node) in native_types:
            return node
        if type(node) is expr.MonomialTermExpression:
            factor = self._leaf(node.args[0])
            return factor and factor * self._leaf(node.args[1])
        known = self._point.values.get(id(node)) if node.is_variable_type() else None
        return value(node) if known is None else known
