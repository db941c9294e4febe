"""Solves an extracted Pyomo model, and gives the result in terms of the user's items."""

from dataclasses import replace
from typing import Any, TypeVar

from pyomo.common.collections import ComponentMap

from ..algebraic.solving.k_best import solve_form
from ..algebraic.solving.rounds import Solve
from ..algebraic.translate.extraction import Extraction
from ..result import Result, Solution

Answer = TypeVar("Answer", Result, Solution)


def solve_for_items(
    extraction: Extraction, solve: Solve, arguments: dict[str, Any]
) -> tuple[Result, list[Any]]:
    """The result, and a `ComponentMap` of the free variables for each of its solutions.

    Here, and for the callback, x holds the items' values whichever form the model takes.
    """
    if callable(callback := arguments.get("callback")):
        arguments = arguments | {"callback": lambda state: callback(_for_items(extraction, state))}
    result, variables = solve_form(extraction.form, solve, arguments), extraction.algebra.variables
    solutions = [
        ComponentMap((variables[atom], value) for atom, value in values.items())
        for values in extraction.checked_values(result)
    ]
    return _for_items(extraction, result), solutions


def _for_items(extraction: Extraction, result: Result) -> Result:
    def translated(answer: Answer) -> Answer:
        if answer.permutation is None:
            return answer
        slots = extraction.form.slots(answer.permutation)
        return replace(answer, x=extraction.slot_values[slots], permutation=slots)

    return replace(translated(result), solutions=list(map(translated, result.solutions)))
