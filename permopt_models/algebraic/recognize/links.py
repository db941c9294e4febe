"""Expresses other variables through the grid's cells, by the equalities that define it."""

from ...models.row_tolerance import written_sum
from ..algebra import Algebra
from ..polynomial import Polynomial, Row, ratio
from .grid import Grid

Forms = dict[int, Polynomial]


def resolve_links(algebra: Algebra, grid: Grid, rows: list[Row]) -> tuple[Forms, list[Row]]:
    """A linear form over the cells for each atom that has one, and the rows left over."""
    symbols = algebra.symbols
    naming = [
        Row(Polynomial(body.constant, body.linear | {atom: -1}), 0, 0, (symbols.component(atom),))
        for atom, body in symbols.named.items()
    ]
    unknowns = {row: row.body.linear.keys() - grid.place.keys() for row in naming + rows}
    variables = {atom: v for atom, v in algebra.variables.items() if atom not in grid.place}
    forms = {atom: Polynomial(int(v.value)) for atom, v in variables.items() if v.fixed}

    equalities = [row for row in rows if row.lb == row.ub and unknowns[row]]
    equalities.sort(key=lambda row: _unlikeness_to_link(grid, row))
    used = _solve_in_turn(naming + equalities, unknowns, forms)
    if symbols.named and variables.keys() - forms.keys():
        # A variable inside a named expression and beside it looks like two unknowns.
        names = symbols.expanded_names()
        for row in set(equalities) - used:
            row.body = row.body.substitute(names)
            unknowns[row] = row.body.linear.keys() - grid.place.keys()
        pending = [row for row in naming + equalities if row not in used]
        used |= _solve_in_turn(pending, unknowns, forms)
    # A name that is left is written out wherever it stands, so the row that defines it can go.
    used |= {row for atom, row in zip(symbols.named, naming, strict=True) if atom not in forms}
    return forms, [row for row in naming + rows if row not in used]


def _solve_in_turn(pending: list[Row], unknowns: dict[Row, set[int]], forms: Forms) -> set[Row]:
    """Adds a form for each equality that has one unknown left. Returns those equalities."""
    used: set[Row] = set()
    while pending:
        for row in pending:
            if len(open_atoms := [atom for atom in unknowns[row] if atom not in forms]) == 1:
                forms[open_atoms[0]] = _solved_for(open_atoms[0], row, forms)
                used.add(row)
        if used.isdisjoint(pending):
            break
        pending = [row for row in pending if row not in used]
    return used


def _unlikeness_to_link(grid: Grid, row: Row) -> tuple[bool, int]:
    """Any equality would do, but `x[0] == 3` would hide that x[0] is a position."""
    items = {grid.place[atom][0] for atom in row.body.linear if atom in grid.place}
    return len(items) != 1, -len(row.body.linear)


def _solved_for(atom: int, row: Row, forms: Forms) -> Polynomial:
    rest = row.body.substitute(forms)
    divisor = -rest.linear.pop(atom)
    terms = {cell: ratio(coefficient, divisor) for cell, coefficient in rest.linear.items()}
    return Polynomial(ratio(written_sum(rest.constant, -row.lb), divisor), terms)
