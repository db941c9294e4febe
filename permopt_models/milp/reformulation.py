"""Writes a model's program in Pyomo, with the numbers as the user gave them."""

import math
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.core.expr import LinearExpression, MonomialTermExpression
from scipy import sparse

from ..errors import InputError
from ..models.arrays import Array, Ints
from ..models.assignment_model import AnyModel
from ..models.model import Model
from . import model_rows
from .binary_form import binary_form_of
from .coefficients import as_floats
from .draft import Draft
from .formulations import linearization_for, natural_for, require_buildable, write_objective
from .model_rows import Limited
from .sheet import terms_of
from .structure import plain_structure, structure_of
from .view import View

FORMULATIONS = ("natural", "compact", "rlt")
# Of these variables' indices, which are an item with a class.
CELLS_IN_INDEX = {"y": [0], "w": [0], "away": [0], "p": [0, 2]}


def to_pyomo(model: AnyModel, formulation: str | None = None) -> Any:
    """The model as a mixed-integer linear `pyomo.environ.ConcreteModel`.

    Parameters
    ----------
    model
        A `Model` or an `AssignmentModel`.
    formulation
        "compact", "rlt" (level-1 RLT), or None for the one of these that suits the model.
        "natural" is the program that its structure calls for, and may have fewer binaries.

    Returns
    -------
    ConcreteModel
        Its `objective` has the model's own sense and optimum. The binary `y[i, s]` is 1 when item i
        is at site s. For a `Model` that means that position i holds the s-th smallest distinct
        value, and `x[i]` is that value. Indices start at 0.
        The manual's page on the verifiers lists the variables of the natural programs.

    Raises
    ------
    InputError
        For an unknown formulation, or a model too large to build.
    """
    if not isinstance(model, AnyModel):
        kind = type(model).__name__
        raise InputError(f"model: expected a Model or an AssignmentModel, got a {kind}")
    if formulation not in (None, *FORMULATIONS):
        expected = "'natural', 'compact' or 'rlt'"
        raise InputError(f"formulation: expected {expected}, got {formulation!r}")
    is_natural = formulation == "natural"
    structure = structure_of(model) if is_natural else plain_structure(model)
    require_buildable(structure)
    view, problem = structure.view, binary_form_of(structure.view, _never_stop)
    chosen = natural_for(structure) if is_natural else formulation
    chosen = chosen or linearization_for(problem, model_rows.row_count(model))
    over_x = isinstance(model, Model) and not is_natural
    rows, pair_rows = _rows_as_given(view, over_x)
    every_row = None if over_x else model_rows.stacked([rows, pair_rows])
    draft = write_objective(problem, as_floats(problem), chosen, every_row, _never_stop)
    draft.sheet.add_matrix(
        "rows", _over_x(draft, model, rows) if over_x else draft.over_columns(rows)
    )
    draft.sheet.add_matrix("pair_rows", draft.over_columns(pair_rows))
    return _as_block(draft, view)


def _rows_as_given(view: View, over_x: bool) -> tuple[Limited, Limited]:
    model, pairs = view.model, model_rows.pair_rows(view.model)
    matrix = view.over_cells(view.linear_rows)
    if isinstance(model, Model) and not over_x:
        matrix = _times_values(matrix, model)
    rows = Limited(matrix, model.rows.lb, model.rows.ub)
    return rows, pairs._replace(matrix=view.over_cells(pairs.matrix))


def _times_values(matrix: Any, model: Model) -> Any:
    return sparse.csr_array(sparse.kron(matrix, sparse.csr_array(model.distinct[None] * 1.0)))


def _over_x(draft: Draft, model: Any, rows: Limited) -> Limited:
    sheet, values, least = draft.sheet, model.distinct, model.distinct[0].item()
    x = sheet.add_columns("x", np.arange(model.n)[:, None], least, values[-1], False)
    for column, choices in zip(x, draft.y, strict=True):
        sheet.add_row("define_x", least, [(1, column), *terms_of(least - values, choices)], least)
    parts = rows.matrix.data, x[rows.matrix.indices], rows.matrix.indptr
    return rows._replace(matrix=sparse.csr_array(parts, (len(rows.lower), sheet.width)))


def _as_block(draft: Draft, view: View) -> Any:
    model, program, block = view.model, draft.sheet.program(), pyo.ConcreteModel("permopt")
    sites = view.classes if isinstance(model, Model) else model.sites
    block.I, block.S = pyo.RangeSet(0, model.n - 1), pyo.RangeSet(0, sites - 1)
    variables, limits = np.empty(len(program.costs), object), list(program.each_column())
    for name, parts in draft.sheet.columns.items():
        indices, columns = map(np.concatenate, zip(*parts, strict=True))
        keys = [
            tuple(key) if len(key) > 1 else key[0] for key in _named(view, name, indices).tolist()
        ]
        block.add_component(name, family := pyo.Var(keys))
        for key, column in zip(keys, columns.tolist(), strict=True):
            variables[column] = variable = family[key]
            lower, upper, integer = limits[column]
            variable.domain, variable.bounds = pyo.Binary if integer else pyo.Reals, (lower, upper)

    def linear(entries: Array, columns: Ints) -> Any:
        # Pyomo refuses a row without variables, and such a row may be what is infeasible.
        terms = terms_of(entries, variables[columns]) or [(0, variables[0])]
        return LinearExpression([MonomialTermExpression(term) for term in terms])

    def each_body(matrix: Any) -> list[Any]:
        spans = map(slice, matrix.indptr, matrix.indptr[1:])
        return [linear(matrix.data[span], matrix.indices[span]) for span in spans]

    for name, (matrix, lower, upper) in draft.sheet.families().items():
        block.add_component(name, rows := pyo.ConstraintList())
        for body, *sides in zip(each_body(matrix), lower.tolist(), upper.tolist(), strict=True):
            low, high = (side if math.isfinite(side) else None for side in sides)
            rows.add((body, low) if low == high else (low, body, high))
    if isinstance(model, Model) and "x" not in draft.sheet.columns:
        matrix, at_zero = draft.layout.over_binaries(
            _times_values(sparse.eye_array(model.n), model)
        )
        bodies = zip(each_body(matrix), at_zero.tolist(), strict=True)
        block.x = pyo.Expression(block.I, initialize=dict(enumerate(a + b for a, b in bodies)))
    used, constant = (
        np.flatnonzero(program.costs),
        draft.sheet.constant + float(draft.problem.constant),
    )
    block.objective = pyo.Objective(
        expr=model.sign * (linear(program.costs[used], used) + constant),
        sense=pyo.minimize if model.sense == "min" else pyo.maximize,
    )
    return block


def _named(view: View, name: str, indices: Ints) -> Ints:
    """In the model's own items and sites. A class goes by its first site."""
    for item in [] if view.has_values else CELLS_IN_INDEX.get(name, []):
        cells = np.c_[indices[:, item], view.first[indices[:, item + 1]]]
        indices[:, item : item + 2] = cells[:, ::-1] if view.traded else cells
    return indices


def _never_stop() -> None:
    """The poll of a build that has no time limit."""
