"""Names the components of an infeasible model that cannot all hold."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple

from ..errors import InputError
from ..models.assignment_model import AnyModel
from ..models.pairs import PairRow
from ..text.escaping import for_terminal
from .polynomial import Polynomial, Row
from .translate.assignment_form import assignment_form
from .translate.extraction import Extraction
from .translate.ordering_form import ordering_form
from .translate.problem import Problem
from .translate.tabulate.extremes import Terms

MOST_NAMES_SHOWN = 20


class Clash(NamedTuple):
    names: list[str]
    message: str


class _InRounds(InputError):
    pass


def find_clash(extraction: Extraction, seconds: float, threads: int | None) -> Clash:
    extraction = extraction.single or extraction
    try:
        owners = clashing_components(extraction, seconds, threads)
    except _InRounds as reason:
        return Clash([], str(reason).replace("model: any", "infeasible: the", 1))
    except (TimeoutError, KeyboardInterrupt, InputError):
        return Clash([], "infeasible; the search for the constraints that clash was cut short")
    names = [owner.name for owner in owners]
    sums = (
        extraction.algebra.symbols.family_name(owner)
        for row in extraction.grid.sums
        for owner in row.owners
    )
    if not (given := _listed(dict.fromkeys(sums))):
        given = _listed(statement.name for statement in extraction.algebra.statements)
    if not names:
        return Clash([], f"infeasible: with the binaries that exist, {given} cannot all hold")
    verb = "cannot all hold" if len(names) > 1 else "cannot hold"
    context = f", given {given}" if given else ""
    return Clash(names, f"infeasible: {_listed(map(_described, owners))} {verb}{context}")


def clashing_components(
    extraction: Extraction, seconds: float | None, threads: int | None
) -> list[Any]:
    """Constraints, and variables for their bounds. The sums of the grid are taken as given."""
    extraction = extraction.single or extraction
    conditions = extraction.levels.tables.conditions
    rows = conditions.rows + conditions.exclusions
    contradictions = [row for row in rows if not row.body.linear]
    clashing = contradictions[:1] or _conflict(extraction, rows, seconds, threads)
    if not clashing and extraction.problem.wide_rows:
        names = _listed(dict.fromkeys(row.owners[0].name for row in extraction.problem.wide_rows))
        raise _InRounds(f"model: any clash involves {names}, and cannot be narrowed down")
    return list({id(owner): owner for row in clashing for owner in row.owners}.values())


def _conflict(
    extraction: Extraction, rows: list[Row], seconds: float | None, threads: int | None
) -> list[Row]:
    """On a model in which bounds and fixings are rows too, so that each can be told."""
    from ..clashing import ModelRow, clashing_members  # SciPy's optimizers are slow to import

    nothing, usable = Terms(Polynomial(), {}), extraction.grid.usable
    problem = replace(extraction.problem, objective=nothing, allowed=usable, rows=rows)
    model, linear, on_binaries = _model_of(problem)
    clashing = []
    for member in clashing_members(model, seconds, threads):
        if isinstance(member, ModelRow) and member.index < len(linear):
            clashing.append(linear[member.index])
        elif isinstance(member, PairRow):
            clashing.append(on_binaries[model.pair_rows.index(member)])
    return clashing


def _model_of(problem: Problem) -> tuple[AnyModel, list[Row], list[Row]]:
    """The model, with the sources of its linear rows and of its rows on the assignment matrix."""
    for all_in_x in (True, False):
        for view in problem.views:
            if model := ordering_form(problem, view, all_in_x):
                in_x = dict.fromkeys(row for row in problem.rows if view.of_linear(row.body))
                return model, list(in_x), [row for row in problem.rows if row not in in_x]
    return assignment_form(problem), problem.rows, []


def _described(owner: Any) -> str:
    if not owner.is_variable_type():
        return str(owner.name)
    return f"the {'fixed value' if owner.fixed else 'domain'} of {owner.name}"


def _listed(names: Iterable[str]) -> str:
    shown = list(names)
    if len(shown) > MOST_NAMES_SHOWN:
        shown[MOST_NAMES_SHOWN - 1 :] = [f"{len(shown) - MOST_NAMES_SHOWN + 1} more"]
    return for_terminal(" and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]])))
