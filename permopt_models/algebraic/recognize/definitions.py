"""Writes out the variables that equalities define through helpers, products or functions.

`total == sum(w * z)` with the objective `total` becomes the objective `sum(w * z)`, and
`up - down == a - b` leaves one helper where there were two.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace

from ...models.arrays import Number
from ...models.row_tolerance import written_sum
from ..algebra import Algebra
from ..polynomial import Polynomial, Row, all_whole, ratio
from ..variables import bounds_of, has_range
from .links import Forms


@dataclass
class Remainder:
    """A model over cells, linked atoms, functions and helpers."""

    objective: Polynomial
    plain_rows: list[Row]  # linear in cells and linked atoms
    other_rows: list[Row]
    helpers: list[int]  # the variables that nothing has defined yet
    definitions: Forms = field(default_factory=dict)  # each may use those after it
    whole: list[Row] = field(default_factory=list)  # their bodies must turn out to be integers


class Elimination:
    """Moves helpers to the remainder's definitions. `run` returns the rows that are then left."""

    def __init__(self, algebra: Algebra, forms: Forms, rest: Remainder, rows: list[Row]) -> None:
        self.symbols, self.forms, self.rest = algebra.symbols, forms, rest
        self.rows = dict.fromkeys(replace(row, body=row.body.copy()) for row in rows)
        rest.objective = rest.objective.copy()
        bodies = [rest.objective, *(row.body for row in rows)]
        self.nested = {a for b in bodies for a in b.multiplied_atoms() | self.symbols.arguments(b)}
        self.open = set(rest.helpers)
        self.rows_of: dict[int, dict[Row, None]] = defaultdict(dict)
        for row in self.rows:
            self._index(row)
        self.inequalities = Counter(
            a
            for row in rows
            if row.lb != row.ub and len(row.body.linear) > 1
            for a in row.body.linear
        )

    def run(self) -> list[Row]:
        pending = [row for row in self.rows if row.lb == row.ub and not row.must_be_idle]
        while len(left := [row for row in pending if not self._defines(row)]) < len(pending):
            pending = left
        self.rest.helpers = [atom for atom in self.rest.helpers if atom in self.open]
        return list(self.rows)

    def _index(self, row: Row) -> None:
        for atom in filter(self.open.__contains__, row.body.linear):
            self.rows_of[atom][row] = None

    def _defines(self, row: Row) -> bool:
        """Only a variable with the fewest inequalities may go: the others are pinned by theirs."""
        atoms = [atom for atom in row.body.linear if atom in self.open]
        fewest = min((self.inequalities[atom] for atom in atoms), default=0)
        for atom in (a for a in atoms if self.inequalities[a] == fewest and a not in self.nested):
            # Put into other equalities it would make them longer, unless it only has two names.
            is_alias = len(row.body.linear) == len(atoms) == 2 and not row.body.quadratic
            if is_alias or sum(other.lb == other.ub for other in self.rows_of[atom]) == 1:
                definition, variable = (
                    solved_for(atom, row.body, row.lb),
                    self.symbols.component(atom),
                )
                in_doubt = variable.is_integer() and not self._whole(definition)
                # On its own, such a one is better left a helper, which can rule fractions out.
                if has_range(variable) and not (in_doubt and len(atoms) == 1):
                    bounds = self._replace(atom, row, definition)
                    self.rest.whole += [bounds] if in_doubt else []
                    return True
        return False

    def _whole(self, polynomial: Polynomial) -> bool:
        numbers = [polynomial.constant, *polynomial.linear.values(), *polynomial.quadratic.values()]
        return all_whole(numbers) and all(map(self._is_integer, polynomial.atoms()))

    def _is_integer(self, atom: int) -> bool:
        if atom in self.forms:
            return self._whole(self.forms[atom])
        return atom < 0 or (
            atom not in self.symbols.functions and self.symbols.component(atom).is_integer()
        )

    def _replace(self, atom: int, source: Row, definition: Polynomial) -> Row:
        """Returns the row that takes over the variable's bounds."""
        variable = self.symbols.component(atom)
        self.open.remove(atom)
        self.rest.definitions[atom] = definition
        del self.rows[source]
        for other in source.body.linear:
            self.rows_of[other].pop(source, None)
        bounds = Row(Polynomial(0, {atom: 1}), *bounds_of(variable), (variable,))
        self.rows[bounds] = None
        _substitute(self.rest.objective, atom, definition)
        for row in [*self.rows_of.pop(atom), bounds]:
            for cancelled in _substitute(row.body, atom, definition):
                self.rows_of[cancelled].pop(row, None)
            row.owners += source.owners
            self._index(row)
        return bounds


def solved_for(atom: int, body: Polynomial, total: Number) -> Polynomial:
    divisor = -body.linear[atom]
    return Polynomial(
        ratio(written_sum(body.constant, -total), divisor),
        {other: ratio(value, divisor) for other, value in body.linear.items() if other != atom},
        {pair: ratio(value, divisor) for pair, value in body.quadratic.items()},
    )


def _substitute(polynomial: Polynomial, atom: int, definition: Polynomial) -> list[int]:
    """In place, as a copy for each of many definitions would be slow. Returns what cancels."""
    if atom not in polynomial.linear:
        return []
    polynomial.add(definition, polynomial.linear.pop(atom))
    cancelled = [other for other in definition.linear if not polynomial.linear[other]]
    for other in cancelled:
        del polynomial.linear[other]
    return cancelled
