"""What a model says, before any structure is seen in it."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Protocol

from ..models.arrays import Number
from .polynomial import Polynomial, Row
from .variables import Variable, is_countable


@dataclass
class Symbols:
    """What the atoms stand for. This is all that a file has; the Pyomo plugin adds the rest."""

    WAYS_TO_CHOOSE = "the choices must be made with binary variables"

    components: dict[int, Any] = field(default_factory=dict)  # variables and named expressions
    named: dict[int, Polynomial] = field(default_factory=dict)
    functions: dict[int, Any] = field(default_factory=dict)  # expressions that are no polynomials

    def component(self, atom: int) -> Any:
        """The variable or named expression, if something that was read mentions it."""
        return self.components.get(atom)

    def expanded_names(self) -> dict[int, Polynomial]:
        """Each named expression in terms of variables alone."""
        expanded: dict[int, Polynomial] = {}
        for atom, body in self.named.items():  # inner ones come first
            expanded[atom] = body.substitute(expanded)
        return expanded

    def has_degree(self, polynomial: Polynomial, degree: int) -> bool:
        if degree < 2 and polynomial.quadratic:
            return False
        return not self.functions or self.functions.keys().isdisjoint(polynomial.atoms())

    def arguments(self, polynomial: Polynomial) -> set[int]:
        """The variables inside its functions."""
        return set()

    def tabulator(self, tables: Any) -> Callable[[int], Any]:
        """Gives the `Table` of a function, or None if it depends on more than two items."""
        return self.functions.get

    def inside_absolute(self, atom: int) -> Polynomial | None:
        """The argument, if the function is the `abs` of something linear."""
        return None

    def address(self, atom: int) -> tuple[Hashable, ...] | None:
        """The names and indices that lead to a variable: `b[2].y[0, 1]` has "b", 2, "y", 0, 1."""
        return None

    def family(self, atom: int) -> str | None:
        """Entries of one `Var` share it, and so do `b[1].x` and `b[2].x`."""
        return None

    def family_name(self, owner: Any) -> str:
        """A row's name without its index."""
        return str(owner.name)


class Point(Protocol):
    """An answer, for the last check."""

    values: dict[int, Number]

    def blur(self, atom: int) -> float:
        """By how much the rows that give a variable its value let it be off."""

    def objective_blur(self) -> float: ...


class Original(Protocol):
    """The model as its author wrote it."""

    def faults(self, point: Point, objective: Number) -> Iterator[str]:
        """A sentence for each row, bound or domain that fails, and for another objective."""


@dataclass
class Algebra:
    original: Original
    symbols: Symbols
    variables: dict[int, Variable]  # those in use, in the order of declaration
    objective: Polynomial
    objective_name: str
    sense: str
    rows: list[Row]  # the linear constraints
    nonlinear_rows: list[Row]
    statements: list[Any]  # each active Permutation and all_different constraint
    constraint_count: int
    lists_solutions: bool = False  # then solutions of equal worth must be told apart too
    # A checkpoint or a certificate names its model, so it keeps the form that releases gave it.
    has_stored_proof: bool = False

    @cached_property
    def countable(self) -> dict[int, Variable]:
        return {atom: each for atom, each in self.variables.items() if is_countable(each)}
