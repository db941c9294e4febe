"""What `solve` does with a model that was translated beforehand, as a file's is."""

import logging
from functools import partial

from ...result import Result
from ..file_models import FromFile
from ..in_rounds import ModelInRounds
from .k_best import solve_form

MIP_SOLVERS = ("highs", "cpsat", "scip", "gurobi", "cplex")

logger = logging.getLogger("permopt")


def solve_translated(model: FromFile | ModelInRounds, solve: partial[Result]) -> Result:
    if not isinstance(model, FromFile):
        return solve_form(model.form, solve.func, solve.keywords)
    note_translation(solve.keywords["method"])
    result = solve_form(model.extraction.form, solve.func, solve.keywords)
    model.extraction.checked_values(result)
    return result


def note_translation(method: str) -> None:
    """Another solver's answer looks like a second opinion on more than it is."""
    if method in MIP_SOLVERS:
        logger.info(
            "%s has only permopt's translation of the model; "
            "a cross-check also gives a linear model to HiGHS as it is written", method,
        )  # fmt: skip
