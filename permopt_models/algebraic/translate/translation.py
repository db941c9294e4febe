"""From algebra to one of our models."""

from collections.abc import Iterator

from ...errors import InputError
from ..algebra import Algebra
from ..polynomial import contradiction
from ..recognize.definitions import Remainder
from ..recognize.grid import Grid
from ..recognize.links import Forms, resolve_links
from ..recognize.recognition import readings
from ..recognize.remainder import remainder_of
from ..recognize.sizes import Reading
from .conditions import Conditions
from .domains import apply_domains
from .extraction import Extraction
from .forms import fastest_form
from .positions import choose_items, choose_positions
from .problem import Problem
from .tabulate.atoms import Tables
from .tabulate.extremes import Terms
from .tabulate.terms import tabulate


def translate(algebra: Algebra, stated: Reading | None = None) -> Extraction:
    """Raises `InputError` for a part that has no place. A `stated` reading is the only one."""
    refusals = []
    for grid, forms, rest in _attempts(algebra, stated):
        try:
            return _translate(algebra, grid, forms, rest)
        except InputError as refusal:
            refusals.append(refusal)
    raise refusals[0]  # it is about the reading that the user most likely meant


def _attempts(algebra: Algebra, stated: Reading | None) -> Iterator[tuple[Grid, Forms, Remainder]]:
    for grid, rows in [stated] if stated else readings(algebra):
        forms, rows = resolve_links(algebra, grid, rows)
        rest = remainder_of(algebra, grid, forms, rows)
        grid = choose_items(grid, forms, rest.objective.multiplied_atoms())
        yield grid, forms, rest
        # What is on many of a square matrix's rows may be on only two of its columns.
        if grid.is_transposable and _needs_tables(algebra, rest):
            yield grid.transposed(), forms, rest


def _needs_tables(algebra: Algebra, rest: Remainder) -> bool:
    return bool(rest.other_rows or rest.helpers or rest.whole or algebra.symbols.functions)


def _translate(algebra: Algebra, grid: Grid, forms: Forms, rest: Remainder) -> Extraction:
    views = choose_positions(grid, forms, rest.objective.multiplied_atoms())
    conditions = Conditions(views[0])
    apply_domains(algebra.symbols, conditions)
    for row in rest.plain_rows:
        conditions.add(row)
    tables, objective = Tables(algebra.symbols, grid, forms, conditions), Terms(rest.objective, {})
    if _needs_tables(algebra, rest):
        objective = tabulate(algebra, tables, rest)
    allowed, rows = conditions.allowed, conditions.rows
    if not allowed.any(axis=1).all():  # either form can say this
        allowed, rows = grid.usable, [contradiction()]
    problem = Problem(algebra.objective_name, algebra.sense, objective, views, allowed, rows)
    return Extraction(fastest_form(problem), problem, algebra, tables, rest.definitions)
