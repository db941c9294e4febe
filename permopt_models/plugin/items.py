"""Solves an extracted Pyomo model, and gives the result in terms of the user's items."""

from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from pyomo.common.collections import ComponentMap

from ..algebraic.solving.k_best import solve_form
from ..algebraic.solving.rounds import Solve
from ..algebraic.translate.extraction import Extraction
from ..result import Result, Solution

Answer = TypeVar("Answer", Result, Solution)


def solve_for_items(
    extraction: Extraction, solve: Solve, arguments: dict[str, Any], listed: Extraction
) -> tuple[Result, list[Any]]:
    """The result, and a `ComponentMap` of the free variables for each of its solutions.

    Here, and for the callback, x holds the values of the `listed` reading's items.
    """
    for_items = partial(_for_items, extraction, listed)
    if callable(callback := arguments.get("callback")):
        arguments = arguments | {"callback": lambda state: callback(for_items(state))}
    result, variables = solve_form(extraction.form, solve, arguments), extraction.algebra.variables
    solutions = [
        ComponentMap((variables[atom], value) for atom, value in values.items())
        for values in extraction.checked_values(result)
    ]
    return for_items(result), solutions


def _for_items(extraction: Extraction, listed: Extraction, result: Result) -> Result:
    def translated(answer: Answer) -> Answer:
        if answer.permutation is None:
            return answer
        if listed is extraction:
            slots = extraction.form.slots(answer.permutation)
        else:
            sites = extraction.sites_in(listed, answer.permutation)
            slots = listed.form.slots_at(sites)[: len(sites)]
        return replace(answer, x=listed.slot_values[slots], permutation=slots)

    return replace(translated(result), solutions=list(map(translated, result.solutions)))
