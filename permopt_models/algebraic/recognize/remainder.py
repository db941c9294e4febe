"""Sorts what the grid and its links leave of a model."""

import math
from dataclasses import replace

from ..algebra import Algebra
from ..polynomial import Polynomial, Row
from ..variables import bounds_of
from .definitions import Elimination, Remainder, solved_for
from .grid import Grid
from .links import Forms


def remainder_of(
    algebra: Algebra, grid: Grid, forms: Forms, rows: list[Row], in_rounds: bool
) -> Remainder:
    known = grid.place.keys() | forms.keys()
    objective, rows = algebra.objective, rows + algebra.nonlinear_rows
    if algebra.symbols.named.keys() - known:
        names = {a: body for a, body in algebra.symbols.expanded_names().items() if a not in known}
        objective = objective.substitute(names)
        rows = [replace(row, body=row.body.substitute(names)) for row in rows]
    rest = Remainder(objective, [], [], [atom for atom in algebra.variables if atom not in known])
    # Rounds take a linear total with bounds that bind. Over products they would be too slow.
    if not in_rounds or algebra.nonlinear_rows:
        rows = _without_epigraph(algebra, grid, forms, rest, rows)
    if rest.helpers and any(row.lb == row.ub and row.body.atoms() - known for row in rows):
        rows = Elimination(algebra, forms, rest, rows).run()
    for row in rows:
        is_plain = not row.body.quadratic and row.body.linear.keys() <= known
        (rest.plain_rows if is_plain and not row.must_be_idle else rest.other_rows).append(row)
    return rest


def _without_epigraph(
    algebra: Algebra, grid: Grid, forms: Forms, rest: Remainder, rows: list[Row]
) -> list[Row]:
    """To minimize t with the one row `t >= cost` is to minimize the cost, if t's bounds allow."""
    if rest.objective.quadratic or len(rest.objective.linear) != 1:
        return rows
    ((atom, cost),) = rest.objective.linear.items()
    symbols, variable = algebra.symbols, algebra.symbols.component(atom)
    if atom not in rest.helpers or not variable.is_continuous():
        return rows
    own = [row for row in rows if atom in row.body.atoms() | symbols.arguments(row.body)]
    if len(own) != 1 or atom in (body := own[0].body).multiplied_atoms() | symbols.arguments(body):
        return rows
    row, lowers_body = own[0], (cost * body.linear[atom] > 0) == (algebra.sense == "min")
    limit, other = (row.lb, row.ub) if lowers_body else (row.ub, row.lb)
    leaves = {a for each in body.atoms() for a in (forms[each].linear if each in forms else [each])}
    things = {grid.place[a][0] if a in grid.place else a for a in leaves - {atom}}
    if math.isinf(limit) or math.isfinite(other) or len(things) <= 2:
        return rows  # on two items it is an ordinary helper
    rest.definitions[atom] = definition = solved_for(atom, body, limit)
    rest.helpers.remove(atom)
    rest.objective = Polynomial(rest.objective.constant)
    rest.objective.add(definition, cost)
    bounds = Row(definition, *bounds_of(variable), (variable,), must_be_idle=True)
    return [*(each for each in rows if each is not row), bounds]
