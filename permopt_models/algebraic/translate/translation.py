"""From algebra to one of our models."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from ...errors import InputError
from ..algebra import Algebra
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
from .tabulate.levels import Levels
from .tabulate.terms import Tabulated, tabulate


class _Attempt(NamedTuple):
    grid: Grid
    forms: Forms
    rest: Remainder


def translate(algebra: Algebra, stated: Reading | None = None) -> Extraction:
    """Raises `InputError` for a part that has no place. A `stated` reading is the only one.

    One model with the items that the user meant comes first. Next are rounds for rows alone, all
    binaries as one vector, and last whatever else takes rounds or does not factor.
    """
    refused, vector = [], None
    for reading in [stated] if stated else readings(algebra):
        try:
            vector = translate_strictly(algebra, reading)
        except InputError:
            refused.append(reading)
            continue
        if not reading.is_last_resort:
            return vector
        break
    if vector is None:
        return _first_that_fits(algebra, refused, is_lenient=True)
    if algebra.has_stored_proof:
        return vector
    has_helpers = [each for each in refused if _has_helpers(algebra, each)]
    with suppress(InputError):
        found = _first_that_fits(algebra, has_helpers, is_lenient=True) if has_helpers else vector
        if found.problem.wide_rows and not found.problem.maxima:
            problem = replace(found.problem, as_vector=vector.problem)
            return replace(found, form=replace(found.form, problem=problem), single=vector)
    return vector


def translate_strictly(algebra: Algebra, reading: Reading) -> Extraction:
    """Into one model, whose objective factors."""
    found = _first_that_fits(algebra, [reading], is_lenient=False)
    return replace(found, is_released=reading.is_released)


def _has_helpers(algebra: Algebra, reading: Reading) -> bool:
    return not algebra.countable.keys() <= reading.grid.place.keys()


def _first_that_fits(algebra: Algebra, options: list[Reading], is_lenient: bool) -> Extraction:
    refusals = []
    for reading in options:
        for attempt in _attempts(algebra, reading, is_lenient):
            try:
                return _translate(algebra, attempt, is_lenient)
            except InputError as refusal:
                refusals.append(refusal)
    raise refusals[0]  # it is about the reading that the user most likely meant


def _attempts(algebra: Algebra, reading: Reading, is_lenient: bool) -> Iterator[_Attempt]:
    forms, rows = resolve_links(algebra, reading.grid, reading.rows)
    rest = remainder_of(algebra, reading.grid, forms, rows, in_rounds=is_lenient)
    grid = choose_items(reading.grid, forms, rest.objective.multiplied_atoms())
    yield _Attempt(grid, forms, rest)
    # What is on many of a square matrix's rows may be on only two of its columns.
    if grid.is_transposable and _needs_tables(algebra, rest):
        yield _Attempt(grid.transposed(), forms, rest)


def _needs_tables(algebra: Algebra, rest: Remainder) -> bool:
    return bool(rest.other_rows or rest.helpers or rest.whole or algebra.symbols.functions)


def _translate(algebra: Algebra, attempt: _Attempt, is_lenient: bool) -> Extraction:
    grid, forms, rest = attempt
    views = choose_positions(grid, forms, rest.objective.multiplied_atoms())
    conditions = Conditions(views[0])
    apply_domains(algebra.symbols, conditions)
    for row in rest.plain_rows:
        conditions.add(row)
    tables = Tables(algebra.symbols, grid, forms, conditions)
    levels, found = Levels(tables), Tabulated(Terms(rest.objective, {}), [], None)
    if _needs_tables(algebra, rest):
        found = tabulate(algebra, tables, rest, levels if is_lenient else None)
    problem = Problem(
        algebra.objective_name, algebra.sense, found.objective, views, grid.usable, [],
        must_factor=not is_lenient, merges_sites=not (is_lenient or algebra.lists_solutions),
        keeps_assignment=algebra.has_stored_proof, wide_rows=found.wide_rows,
        levels=found.levels,
        maxima=[level.maximum for level in levels.known.values()],
    ).restricted(conditions.allowed, conditions.rows)  # fmt: skip
    return Extraction(fastest_form(problem), algebra, levels, rest.definitions)
