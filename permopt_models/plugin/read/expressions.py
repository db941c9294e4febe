"""Turns Pyomo expressions into polynomials."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any

from pyomo.core import expr

from ...algebraic.algebra import Symbols
from ...algebraic.polynomial import Polynomial
from ...errors import InputError
from .functions import Functions
from .numbers import polynomial_of, restore_decimals
from .visitor import Visitor


class Reader(Symbols):
    """Reads the expressions of one model. An atom is the id of what it stands for.

    The variables in `kept` stay atoms although they are fixed: an assignment matrix would be hard
    to recognize with its fixed entries gone.
    """

    WAYS_TO_CHOOSE = "add a Permutation(x, values) or an all_different, or choose with binaries"

    def __init__(self, kept: Sequence[Any]) -> None:
        super().__init__()
        self._visitors = [Visitor(self, kept)] + ([Visitor(self, ())] if kept else [])

    def variables(self, first: Sequence[Any]) -> dict[int, Any]:
        """Those mentioned so far, in the order of `first`. Any of another model come last."""
        seen = self.components
        ordered = {id(entry): entry for entry in first if id(entry) in seen} | seen
        return {atom: entry for atom, entry in ordered.items() if atom not in self.named}

    def arguments(self, polynomial: Polynomial) -> set[int]:
        atoms = self.functions.keys() & polynomial.atoms() if self.functions else ()
        nodes = (self.functions[atom] for atom in atoms)
        return {id(v) for node in nodes for v in expr.identify_variables(node, include_fixed=False)}

    def tabulator(self, tables: Any) -> Callable[[int], Any]:
        functions = Functions(tables.of, tables.shared)
        return lambda atom: functions.table(self.functions[atom])

    def inside_absolute(self, atom: int) -> Polynomial | None:
        node = self.functions[atom]
        if not isinstance(node, expr.AbsExpression):
            return None
        inside = self.read(node, node.args[0], degree=1)
        restore_decimals(inside, node.args[0], self.named)
        return inside if self.has_degree(inside, 1) else None

    def address(self, atom: int) -> tuple[Hashable, ...]:
        return _address(self.components[atom])

    def family(self, atom: int) -> str:
        return str(self.components[atom].parent_component().local_name)

    def family_name(self, owner: Any) -> str:
        return str(owner.parent_component().name)

    def read(self, owner: Any, expression: Any, degree: int) -> Polynomial:
        """Fixed variables give way to their values if the result would exceed this degree."""
        for visitor in self._visitors:
            try:
                polynomial = polynomial_of(owner, visitor.walk_expression(expression))
            except InputError:
                raise
            except (ValueError, ArithmeticError) as error:
                raise InputError(f"{owner.name}: cannot be evaluated: {error}") from None
            if self.has_degree(polynomial, degree):
                break
        return polynomial


def _address(component: Any) -> tuple[Hashable, ...]:
    block, index = component.parent_block(), component.index()
    if block is None:
        return ()
    own = index if isinstance(index, tuple) else (index,)
    return (*_address(block), component.parent_component().local_name, *own)
