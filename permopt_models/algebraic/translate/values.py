"""The value of each of the user's variables, once each item has its site."""

from collections.abc import Mapping
from functools import cached_property

from ...models.arrays import Number
from ...models.row_tolerance import allowance_of, finest_of, rounding_of
from ..algebra import Algebra
from ..polynomial import Polynomial
from ..recognize.links import Forms
from ..variables import member_near
from .convex import Evaluation
from .tabulate.levels import Levels


class Values:
    """A `Point`. `tolerance` is that of the translated model's objective."""

    def __init__(
        self,
        algebra: Algebra,
        levels: Levels,
        definitions: Forms,
        sites: list[int],
        tolerance: float,
    ) -> None:
        tables = levels.tables
        self._algebra, self._tables, self._definitions = algebra, tables, definitions
        self._sites, self._tolerance = sites, tolerance
        grid = tables.grid
        chosen = set(grid.at(sites))
        values: dict[int, Number] = {a: table.at(sites) for a, table in tables.known.items()}
        values |= {atom: int(atom in chosen) for atom in grid.place}
        for atom, form in tables.forms.items():
            terms = (term for cell, term in form.linear.items() if cell in chosen)
            values[atom] = sum(terms, form.constant)
        at = Evaluation([level.maximum for level in levels.known.values()], sites)
        self._level_blurs = {}
        for atom, (sign, maximum) in levels.known.items():
            value, self._level_blurs[atom] = at.maximum(maximum)
            values[atom] = sign * value
        for atom, definition in reversed(definitions.items()):
            values[atom] = definition.at(values)
        self.values = values
        for atom, variable in algebra.symbols.components.items():
            if atom in algebra.symbols.named:
                continue
            if variable.fixed:
                values[atom] = variable.value
            elif not isinstance(values[atom], int) and not variable.is_continuous():
                member = member_near(variable, values[atom], self.blur(atom))
                values[atom] = values[atom] if member is None else member

    @cached_property
    def free(self) -> dict[int, Number]:
        variables = self._algebra.variables.items()
        return {atom: self.values[atom] for atom, variable in variables if not variable.fixed}

    def blur(self, atom: int) -> float:
        return 0.0 if atom in self._tables.grid.place else self._blurs.get(atom, 0.0)

    def objective_blur(self) -> float:
        own = _blur_of(self._algebra.objective, self.values, self._blurs)
        return self._tolerance + own

    @cached_property
    def _blurs(self) -> dict[int, float]:
        tables, values = self._tables, self.values
        blurs = {atom: tables.blur(table, self._sites) for atom, table in tables.known.items()}
        blurs |= dict.fromkeys(tables.grid.place, 0.0) | self._level_blurs
        for atom, form in tables.forms.items():
            is_exact = isinstance(sum(form.linear.values(), form.constant), int)
            size = abs(form.constant) + sum(abs(v) for c, v in form.linear.items() if values[c])
            finest = finest_of(form.linear.values())
            blurs[atom] = 0.0 if is_exact else allowance_of(finest) + _rounding(form, size)
        for atom, definition in reversed(self._definitions.items()):
            blurs[atom] = _blur_of(definition, values, blurs)
        return blurs


def _blur_of(
    polynomial: Polynomial, values: Mapping[int, Number], blurs: Mapping[int, float]
) -> float:
    """What it inherits from its atoms, and the rounding of its own sum unless that is whole."""
    size, blur = abs(polynomial.constant), 0.0
    for atom, factor in polynomial.linear.items():
        size += abs(factor * values.get(atom, 0))
        blur += abs(factor) * blurs.get(atom, 0)
    for (a, b), factor in polynomial.quadratic.items():
        first, second = abs(values.get(a, 0)), abs(values.get(b, 0))
        size += abs(factor) * first * second
        blur += abs(factor) * (first * blurs.get(b, 0) + second * blurs.get(a, 0))
    return blur if isinstance(size, int) else blur + _rounding(polynomial, size)


def _rounding(polynomial: Polynomial, size: Number) -> float:
    return float(rounding_of(size) * (1 + len(polynomial.linear) + len(polynomial.quadratic)))
