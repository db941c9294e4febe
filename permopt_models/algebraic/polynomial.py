"""Polynomials of degree two in plain Python numbers, so that integers stay exact.

Their unknowns are called atoms. An atom is an int that stands for a variable, a named linear
expression, or a function such as `abs(x - y)`.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from ..models import limits
from ..models.arrays import Number
from ..models.row_tolerance import nearly_whole, restores_decimals, written_sum

MAX_EXPANDED_TERMS = 5_000_000


@dataclass
class Polynomial:
    constant: Number = 0
    linear: dict[int, Number] = field(default_factory=dict)
    quadratic: dict[tuple[int, int], Number] = field(default_factory=dict)

    def add(self, other: "Polynomial", factor: Number = 1) -> None:
        """Adds a multiple of another polynomial."""
        self.constant = written_sum(self.constant, factor * other.constant)
        linear = self.linear
        for atom, coefficient in other.linear.items():
            term = factor * coefficient
            linear[atom] = written_sum(linear[atom], term) if atom in linear else term
        for pair, coefficient in other.quadratic.items():
            self.quadratic[pair] = written_sum(self.quadratic.get(pair, 0), factor * coefficient)

    def copy(self) -> "Polynomial":
        return Polynomial(self.constant, dict(self.linear), dict(self.quadratic))

    def at(self, values: Mapping[int, Number]) -> Number:
        linear = sum(factor * values[atom] for atom, factor in self.linear.items())
        products = (factor * values[a] * values[b] for (a, b), factor in self.quadratic.items())
        return self.constant + linear + sum(products)

    def substitute(self, forms: Mapping[int, "Polynomial"]) -> "Polynomial":
        """A copy with each atom that has a linear form replaced by it."""
        result = Polynomial(self.constant)
        for atom, coefficient in self.linear.items():
            if atom in forms:
                result.add(forms[atom], coefficient)
            elif atom in result.linear:
                result.linear[atom] = written_sum(result.linear[atom], coefficient)
            else:
                result.linear[atom] = coefficient
        of = {atom: forms.get(atom) or Polynomial(0, {atom: 1}) for atom in self.multiplied_atoms()}
        for (first, second), coefficient in self.quadratic.items():
            result._add_product(of[first], of[second], coefficient)
        result.linear = {atom: value for atom, value in result.linear.items() if value}
        return result

    def atoms(self) -> set[int]:
        return self.linear.keys() | self.multiplied_atoms() if self.quadratic else set(self.linear)

    def multiplied_atoms(self) -> set[int]:
        return {atom for pair in self.quadratic for atom in pair}

    def _add_product(self, left: "Polynomial", right: "Polynomial", factor: Number) -> None:
        # Pyomo orders two factors by their addresses in memory. Rounding must not follow that, as
        # stored files name a model by a hash. It did in release 0.2.0.
        goes_by_size = restores_decimals.get()
        if goes_by_size and right.constant < left.constant:
            left, right = right, left
        if left.constant:
            self.add(right, factor * left.constant)
        if right.constant:
            self.add(Polynomial(0, left.linear), factor * right.constant)
        quadratic = self.quadratic
        for a, first in left.linear.items():
            for b, second in right.linear.items():
                pair = (a, b) if a <= b else (b, a)
                is_swapped = goes_by_size and second < first
                term = factor * second * first if is_swapped else factor * first * second
                quadratic[pair] = quadratic.get(pair, 0) + term


@dataclass(eq=False)
class Row:
    """`lb <= body <= ub`. Messages name its `owners`: the user's rows and variables behind it."""

    body: Polynomial
    lb: Number
    ub: Number
    owners: tuple[Any, ...] = ()
    must_be_idle: bool = False  # the model is read rightly only if this row can never bind


def multiplied_out(
    name: str, polynomial: Polynomial, forms: Mapping[int, Polynomial]
) -> Polynomial:
    """Its products alone, with each atom that has a linear form replaced by it."""
    widths = {atom: len(form.linear) for atom, form in forms.items()}
    added = sum(widths.get(a, 1) * widths.get(b, 1) - 1 for a, b in polynomial.quadratic)
    limits.require_at_most(f"{name} (terms over the binaries)", added, MAX_EXPANDED_TERMS)
    return Polynomial(quadratic=polynomial.quadratic).substitute(forms)


def contradiction(*owners: Any) -> Row:
    """A row that nothing meets: how infeasibility found early still ends as a status."""
    return Row(Polynomial(), 1, 1, owners)


def ratio(numerator: Number, denominator: Number) -> Number:
    """The quotient: an int if it is one, or if only rounding says otherwise."""
    if isinstance(numerator, int) and isinstance(denominator, int):
        quotient, remainder = divmod(numerator, denominator)
        return numerator / denominator if remainder else quotient
    if abs(denominator) == 1:
        return numerator * denominator
    return nearly_whole(numerator / denominator, finest=0)


def all_whole(numbers: Iterable[Number]) -> bool:
    return all(isinstance(number, int) or number.is_integer() for number in numbers)
