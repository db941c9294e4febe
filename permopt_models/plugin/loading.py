"""Puts a solution into the Pyomo variables."""

from typing import Any

from pyomo.common.collections import ComponentMap
from pyomo.core.staleflag import StaleFlagManager

from ..algebraic.translate.extraction import Extraction
from ..result import Result


def checked_solutions(extraction: Extraction, result: Result) -> list[Any]:
    """A `ComponentMap` of the free variables for each, once all have passed the last check."""
    variables = extraction.algebra.variables
    return [
        ComponentMap((variables[atom], value) for atom, value in values.items())
        for values in map(extraction.checked_values, result.solutions)
    ]


def load(values: Any) -> None:
    """Sets the variables of a `ComponentMap`, and marks all others as stale."""
    StaleFlagManager.mark_all_as_stale()
    for variable, value in values.items():
        variable.set_value(value, skip_validation=True)
    StaleFlagManager.mark_all_as_stale(delayed=True)
