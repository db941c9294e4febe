"""Takes the numbers that Pyomo has added up for the decimals that were written."""

from collections import defaultdict
from collections.abc import Container, Iterator
from typing import Any

from pyomo.common.numeric_types import native_types
from pyomo.core import expr, value
from pyomo.repn.util import InvalidNumber

from ...algebraic.numbers import checked_number
from ...algebraic.polynomial import Polynomial
from ...errors import InputError
from ...models.arrays import Number
from ...models.row_tolerance import as_written

# Beside a constant under this, floats keep every fraction that a row's allowance does not excuse.
LARGEST_HARMLESS_CONSTANT = 2**20


def polynomial_of(owner: Any, repn: Any) -> Polynomial:
    products = {pair: _number(owner, v) for pair, v in (repn.quadratic or {}).items()}
    return Polynomial(
        _number(owner, repn.constant),
        {atom: _number(owner, factor) for atom, factor in repn.linear.items()},
        {pair: factor for pair, factor in products.items() if factor},
    )


def restore_decimals(body: Polynomial, expression: Any, named: Container[int]) -> list[Number]:
    """Mends the body where terms have cancelled. Returns the terms of its constant."""
    is_whole = isinstance(sum(body.linear.values(), body.constant), int)
    if is_whole and abs(body.constant) < LARGEST_HARMLESS_CONSTANT:
        return []
    sizes: dict[int, Number] = defaultdict(int)
    constants = []
    for factor, leaf in summands(expression, named):
        if id(leaf) in body.linear:
            sizes[id(leaf)] += abs(factor)
        elif is_constant(leaf):
            constants.append(factor * value(leaf))
    mended = ((atom, as_written(factor, sizes[atom])) for atom, factor in body.linear.items())
    body.linear = {atom: factor for atom, factor in mended if factor}
    body.constant = as_written(body.constant, sum(map(abs, constants)))
    return constants


def summands(expression: Any, named: Container[int] = ()) -> Iterator[tuple[Number, Any]]:
    """The terms as they were written: each a factor, and a number, a variable or a function.

    The `named` expressions stay whole.
    """
    stack: list[tuple[Number, Any]] = [(1, expression)]
    while stack:
        factor, node = stack.pop()
        if type(node) in native_types or not node.is_expression_type() or id(node) in named:
            yield factor, node
        elif isinstance(node, expr.SumExpression) or node.is_named_expression_type():
            stack += [(factor, term) for term in node.args]
        elif isinstance(node, expr.NegationExpression):
            stack.append((-factor, node.args[0]))
        elif scaled := _scaled(node):
            stack += [(factor * scaled[0], scaled[1])] if scaled[0] else []
        else:
            yield factor, node


def is_constant(node: Any) -> bool:
    """Pyomo's `is_fixed` also says so of `0 * x`, which it then cannot evaluate."""
    if type(node) in native_types or not node.is_potentially_variable():
        return True
    if node.is_variable_type():
        return bool(node.fixed)
    return next(expr.identify_variables(node, include_fixed=False), None) is None


def _scaled(node: Any) -> tuple[Number, Any] | None:
    if isinstance(node, expr.ProductExpression):
        for scale, rest in (node.args, node.args[::-1]):
            if is_constant(scale):
                return value(scale), rest
    elif isinstance(node, expr.DivisionExpression) and is_constant(node.args[1]):
        return 1 / value(node.args[1]), node.args[0]
    return None


def _number(owner: Any, number: Any) -> Number:
    if isinstance(number, InvalidNumber):
        raise InputError(
            f"{owner.name}: has a coefficient that is not a number; "
            "give every Param and fixed variable in it a finite value"
        )
    return checked_number(owner, number)
