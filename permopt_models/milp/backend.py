"""What an outside solver can be trusted with, and the program that is built for it."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from ..models.assignment_model import AnyModel
from . import rlt
from .algebra import linear, start_draft
from .binary_form import BinaryForm, Poll, binary_form_of
from .coefficients import EXACT_IN_A_FLOAT, Coefficients, as_integers
from .integer_rows import add_integer_rows
from .job import Job
from .program import Program, compile_program, normalized
from .reformulation import row_count, write_objective

# Up to this size, RLT replaces a formulation that would have to round too much.
LARGEST_RLT_FOR_PRECISION = 15_000
# The solvers' tolerances are absolute, 1e-6 at the widest, however small the objective is.
LEAST_FLOATING_MARGIN = 1e-5
WITHOUT_FLOWS_IN_ROWS = ("rlt", "products")


class Arithmetic(NamedTuple):
    factor_limit: int  # the largest flow, distance or value in a row
    row_limit: int  # the largest coefficient in the model's rows
    # A bound is trusted to this fraction of the objective's largest term,
    resolution: float
    rlt_resolution: float  # and to this in RLT, whose rows hold no flows or distances.


EXACT = Arithmetic(EXACT_IN_A_FLOAT, 2**36, 0.0, 0.0)
FLOATING = Arithmetic(10**6, 2**14, 1e-7, 2e-11)


def _rlt_is_small(problem: BinaryForm) -> bool:
    return rlt.size(problem) <= LARGEST_RLT_FOR_PRECISION


@dataclass(frozen=True)
class Backend:
    solve: Callable[[Job], bool]  # returns whether the search was finished
    arithmetic: Arithmetic
    formulation_for: Callable[[BinaryForm, int], str]  # given also the number of rows
    rlt_fits: Callable[[BinaryForm], bool] = _rlt_is_small
    spares_columns: bool = False  # its licence counts them


class Build(NamedTuple):
    problem: BinaryForm
    numbers: Coefficients
    program: Program
    margin: Fraction  # by how many units the solver's bound may be too high
    # Set if large numbers in the objective's rows could mislead the solver about feasibility.
    rows_alone: Callable[[], Program] | None


def build(model: AnyModel, backend: Backend, formulation: str | None, poll: Poll) -> Build:
    poll()
    problem, arithmetic = binary_form_of(model, poll), backend.arithmetic
    chosen = formulation or backend.formulation_for(problem, row_count(model))
    factor_limit = None if chosen in WITHOUT_FLOWS_IN_ROWS else arithmetic.factor_limit
    numbers = as_integers(problem, factor_limit, poll)
    may_change = factor_limit and not formulation and backend.rlt_fits(problem)
    if may_change and 4 * numbers.error > model.resolution_at(None).tolerance:
        chosen, numbers = "rlt", as_integers(problem, None, poll)

    draft, objective = write_objective(problem, numbers, chosen, poll)
    add_integer_rows(draft, model, arithmetic.row_limit, backend.spares_columns)
    program = compile_program(draft.block, objective, poll)
    only_binaries = chosen == "rlt" or not numbers.weight
    resolution = arithmetic.rlt_resolution if only_binaries else arithmetic.resolution
    if not resolution:
        return Build(problem, numbers, program, Fraction(0), None)
    margin = Fraction(max(resolution * program.largest_term, LEAST_FLOATING_MARGIN))
    rows_alone = partial(_rows_alone, model, problem, numbers, backend, poll)
    shrunk = normalized(program, poll)
    return Build(problem, numbers, shrunk, margin, None if only_binaries else rows_alone)


def _rows_alone(
    model: AnyModel, problem: BinaryForm, numbers: Coefficients, backend: Backend, poll: Poll
) -> Program:
    draft = start_draft(problem, numbers, poll)
    add_integer_rows(draft, model, backend.arithmetic.row_limit, backend.spares_columns)
    return compile_program(draft.block, linear([(0, draft.y[0, 0])]), poll)
