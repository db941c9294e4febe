"""Pyomo's quadratic visitor, with functions and linear named expressions kept whole as atoms."""

from collections.abc import Sequence
from typing import Any

from pyomo.core import expr
from pyomo.repn.quadratic import QuadraticRepnVisitor
from pyomo.repn.util import ExprType

from ...algebraic.algebra import Symbols
from .numbers import polynomial_of, restore_decimals

DEGREE = {ExprType.CONSTANT: 0, ExprType.LINEAR: 1, ExprType.QUADRATIC: 2}


class _Recorder:
    """Pyomo's own recorders take in a whole indexed `Var` once they see one entry."""

    def __init__(self, components: dict[int, Any]) -> None:
        self.var_map: dict[int, Any] = {}
        self.var_order: dict[int, int] = {}
        self._components = components

    def add(self, component: Any) -> None:
        atom = id(component)
        self.var_map[atom] = self._components[atom] = component
        self.var_order[atom] = atom


class Visitor(QuadraticRepnVisitor):  # type: ignore[misc]
    """With its named positions multiplied out, x'Qx would have n^4 terms."""

    def __init__(self, symbols: Symbols, kept: Sequence[Any]) -> None:
        super().__init__({}, var_recorder=_Recorder(symbols.components))
        self.symbols = symbols
        for variable in kept:
            self.var_recorder.add(variable)

    def beforeChild(self, node: Any, child: Any, index: int) -> Any:
        descend, result = self.before_child_dispatcher[child.__class__](self, child)
        if not descend and result[0] is ExprType.GENERAL:  # an external function
            for variable in expr.identify_variables(child, include_fixed=False):
                self.var_recorder.add(variable)
            return False, self._function(child)
        return descend, result

    def exitNode(self, node: Any, data: Any) -> Any:
        if data.__class__ is list and not _stays_polynomial(node, data):
            return self._function(node)
        result = super().exitNode(node, data)
        if result[0] is not ExprType.LINEAR or not node.is_named_expression_type():
            return result
        if not self.symbols.functions.keys().isdisjoint(result[1].linear):
            return result
        body = polynomial_of(node, self.finalizeResult(result))
        restore_decimals(body, node.expr, self.symbols.named)
        if not body.linear:
            return ExprType.CONSTANT, body.constant
        self.symbols.named.setdefault(id(node), body)
        self.var_recorder.add(node)
        self.subexpression_cache[id(node)] = self._atom(node)
        return self._atom(node)

    def _function(self, node: Any) -> Any:
        self.symbols.functions[id(node)] = node
        self.var_recorder.var_order[id(node)] = id(node)
        return self._atom(node)

    def _atom(self, node: Any) -> Any:
        atom = self.Result()
        atom.linear[id(node)] = 1
        return ExprType.LINEAR, atom


def _stays_polynomial(node: Any, arguments: list[Any]) -> bool:
    degrees = [DEGREE[kind] for kind, _ in arguments]
    if isinstance(node, expr.ProductExpression):
        return sum(degrees) <= 2
    if isinstance(node, expr.DivisionExpression):
        return not degrees[1]
    if isinstance(node, expr.PowExpression) and degrees[0]:
        exponent = None if degrees[1] else arguments[1][1]
        return exponent in (0, 1) or (exponent == 2 and degrees[0] == 1)
    if isinstance(node, expr.Expr_ifExpression):
        return not degrees[0]
    passes_on = isinstance(node, expr.NegationExpression) or node.is_named_expression_type()
    return passes_on or not any(degrees)
