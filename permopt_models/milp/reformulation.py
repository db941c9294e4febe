"""Writes a model in Pyomo, and chooses the formulation."""

import math
from typing import Any

import numpy as np
import pyomo.environ as pyo

from ..errors import InputError
from ..models import arrays, limits
from ..models.assignment_model import AnyModel
from ..models.model import Model
from . import compact, products, quadratic, rlt
from .algebra import Draft, linear, start_draft, terms_of
from .binary_form import BinaryForm, Poll, binary_form_of, table_of
from .coefficients import Coefficients, as_floats

FORMULATIONS = {"compact": compact, "rlt": rlt, "quadratic": quadratic, "products": products}
LINEAR_FORMULATIONS = ("compact", "rlt")
MAX_COEFFICIENTS = 4_000_000
LARGEST_DEFAULT_RLT = 60_000


def to_pyomo(model: AnyModel, formulation: str | None = None) -> Any:
    """The model as a mixed-integer linear `pyomo.environ.ConcreteModel`.

    Parameters
    ----------
    model
        A `Model` or an `AssignmentModel`.
    formulation
        "compact", "rlt" (level-1 RLT), or None for the one that suits the model.

    Returns
    -------
    ConcreteModel
        Its `objective` has the model's own sense and optimum. The binary `y[i, s]` is 1 when item i
        is at site s. For a `Model` that means that position i holds the s-th smallest distinct
        value, and `x[i]` is that value. Indices start at 0.

    Raises
    ------
    InputError
        For an unknown formulation, or a model too large to build.
    """
    if not isinstance(model, AnyModel):
        kind = type(model).__name__
        raise InputError(f"model: expected a Model or an AssignmentModel, got a {kind}")
    if formulation not in (None, *LINEAR_FORMULATIONS):
        raise InputError(f"formulation: expected 'compact' or 'rlt', got {formulation!r}")
    require_buildable(model)
    problem = binary_form_of(model, _never_stop)
    formulation = formulation or linearization_for(problem, row_count(model))
    draft, varying = write_objective(problem, as_floats(problem), formulation, _never_stop)
    _add_rows_as_given(draft, model)
    draft.block.objective = pyo.Objective(
        expr=model.sign * (varying + float(problem.constant)),
        sense=pyo.minimize if model.sense == "min" else pyo.maximize,
    )
    return draft.block


def row_count(model: AnyModel) -> int:
    return len(model.rows) + len(model.pair_rows)


def linearization_for(problem: BinaryForm, rows: int) -> str:
    """RLT has the stronger bound and the dearer LP. The thresholds are in docs/verifiers.md."""
    bound_decides = 2 * rows < problem.items
    return "rlt" if bound_decides and rlt.size(problem) <= LARGEST_DEFAULT_RLT else "compact"


def write_objective(
    problem: BinaryForm, numbers: Coefficients, formulation: str, poll: Poll
) -> tuple[Draft, Any]:
    """A draft with all but the model's rows, and the expression to minimize."""
    module = FORMULATIONS[formulation]
    _require_size(f"the {formulation} formulation", module.size(problem))
    draft = start_draft(problem, numbers, poll)
    costs = linear(terms_of(numbers.cost, draft.y.flat))
    has_products = numbers.weight and numbers.flow.any() and numbers.distance.any()
    return draft, costs + module.quadratic_part(draft) if has_products else costs


def require_buildable(model: AnyModel) -> None:
    """Refuses, before anything is converted, a model that is too large in every formulation."""
    in_rows = int(np.count_nonzero(model.rows.G))
    if isinstance(model, Model):
        sites = len(np.unique(model.values))
        size = (5 * model.n + in_rows) * sites + np.count_nonzero(arrays.entries_of(model.Q))
    else:
        size = (5 * model.n + model.sites + np.count_nonzero(model.flow)) * model.sites + in_rows
    size += sum(len(row.positions) for row in model.pair_rows)
    _require_size("the reformulation", int(size))


def _require_size(what: str, size: int) -> None:
    limits.require_at_most(f"model (coefficients of {what})", size, MAX_COEFFICIENTS)


def _add_rows_as_given(draft: Draft, model: AnyModel) -> None:
    block, rows = draft.block, model.rows
    variables = _add_x(draft, model) if isinstance(model, Model) else draft.y.ravel().tolist()
    block.rows = pyo.ConstraintList()
    for g, lb, ub in zip(rows.G, rows.lb.tolist(), rows.ub.tolist(), strict=True):
        if math.isfinite(lb) or math.isfinite(ub):
            draft.add_row(block.rows, lb, terms_of(g, variables), ub)
    block.pair_rows = pyo.ConstraintList()
    for row in model.pair_rows:
        terms = terms_of(table_of(model, row), draft.y.flat)
        # Limits that cross are an error to most readers, so they go in two rows.
        crossed = [(row.least, None), (None, row.most)]
        for least, most in crossed if row.least > row.most else [(row.least, row.most)]:
            draft.add_row(block.pair_rows, least, terms, most)


def _add_x(draft: Draft, model: Model) -> list[Any]:
    block, values = draft.block, np.unique(model.values)
    block.x = pyo.Var(block.I, bounds=(values[0].item(), values[-1].item()))
    block.define_x = pyo.ConstraintList()
    least = values[0].item()
    for x, choices in zip(block.x.values(), draft.y, strict=True):
        draft.add_row(block.define_x, least, [(1, x), *terms_of(least - values, choices)], least)
    return list(block.x.values())


def _never_stop() -> None:
    """The poll of a build that has no time limit."""
