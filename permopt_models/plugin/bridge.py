"""What `solve`, `conflict` and `cross_check` do with a Pyomo model."""

from functools import partial
from typing import Any

from ..algebraic.clashes import clashing_components
from ..algebraic.solving.entry import note_translation
from ..algebraic.translate.starts import sites_with_values
from ..errors import InputError
from ..models import arrays
from ..models.assignment_model import AnyModel
from ..result import Result
from .items import solve_for_items
from .loading import load
from .read.algebra import extract
from .released import listed_reading
from .resuming import extract_to_resume


def extracted_model(pyomo_model: Any) -> AnyModel:
    """The `Model` or `AssignmentModel` that the Pyomo model states."""
    return extract(pyomo_model).model


def conflict_of(pyomo_model: Any, time_limit: float | None, threads: int | None) -> list[Any]:
    return clashing_components(extract(pyomo_model), time_limit, threads)


def solve_and_load(pyomo_model: Any, solve_extracted: partial[Result]) -> Result:
    """Solves the extracted model, and loads the solution, if any, into the Pyomo variables.

    To the caller, x holds the positions' values whichever form the model takes: in the result,
    in what the callback receives, and in `start`.
    """
    arguments = dict(solve_extracted.keywords)
    extraction = extract_to_resume(pyomo_model, arguments)
    listed = listed_reading(extraction)
    if (start := arguments.get("start")) is not None:
        values = arrays.real_array("start", start, (listed.grid.items,))
        if (sites := sites_with_values(listed, values.tolist())) is None:
            raise InputError("start: is not an ordering of the model's values")
        if listed is not extraction:  # an infeasible start may have no point there, and is dropped
            sites = listed.sites_in(extraction, listed.form.slots_at(sites))
        arguments["start"] = extraction.form.point(sites)
    note_translation(arguments["method"])
    result, solutions = solve_for_items(extraction, solve_extracted.func, arguments, listed)
    for best in solutions[:1]:
        load(best)
    return result
