"""What an outside solver can be trusted with, and the program that is built for it."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from . import rlt
from .binary_form import BinaryForm, Poll, binary_form_of, without_objective
from .coefficients import EXACT_IN_A_FLOAT, Coefficients, as_integers
from .formulations import natural_for, write_objective
from .integer_rows import IntegerRows, add_integer_rows, integer_rows
from .job import Job
from .layouts import Layout
from .model_rows import row_count
from .program import Program, normalized
from .structure import Shape, Structure
from .view import View

# Up to this size, RLT replaces a formulation that would have to round too much.
LARGEST_RLT_FOR_PRECISION = 15_000
# The solvers' tolerances are absolute, 1e-6 at the widest, however small the objective is.
LEAST_FLOATING_MARGIN = 1e-5
WITH_FLOWS_IN_ROWS = ("compact", "quadratic")


class Arithmetic(NamedTuple):
    factor_limit: int  # the largest flow, distance or value in a row
    row_limit: int  # the largest coefficient in the model's rows
    # A bound is trusted to this fraction of the objective's largest term,
    resolution: float
    binary_resolution: float  # and to this if it is linear, and no row holds a flow or a distance.


EXACT = Arithmetic(EXACT_IN_A_FLOAT, 2**35, 0.0, 0.0)
FLOATING = Arithmetic(10**6, 2**14, 1e-7, 2e-11)


def _rlt_is_small(problem: BinaryForm) -> bool:
    return rlt.size(problem) <= LARGEST_RLT_FOR_PRECISION


def _unless_dense_with_two_values(structure: Structure) -> bool:
    return structure.shape is not Shape.TWO_VALUES or structure.is_sparse


@dataclass(frozen=True)
class Backend:
    solve: Callable[[Job], bool]  # returns whether the search was finished
    arithmetic: Arithmetic
    # Where there is no natural program. It is given also the number of rows.
    formulation_for: Callable[[BinaryForm, int], str]
    rlt_fits: Callable[[BinaryForm], bool] = _rlt_is_small
    takes_natural: Callable[[Structure], bool] = _unless_dense_with_two_values
    spares_columns: bool = False  # its licence counts them


class Build(NamedTuple):
    """`constant` plus the program's objective over its scale is that of `numbers`."""

    view: View
    problem: BinaryForm
    numbers: Coefficients
    formulation: str
    layout: Layout
    program: Program
    constant: int
    has_objective: bool = True
    margin: Fraction = Fraction(0)  # by how many units the solver's bound may be too high
    # Set if large numbers in the objective's rows could mislead the solver about feasibility.
    rows_alone: Callable[[], "Build"] | None = None


def build(structure: Structure, backend: Backend, formulation: str | None, poll: Poll) -> Build:
    poll()
    view, arithmetic = structure.view, backend.arithmetic
    problem = binary_form_of(view, poll)
    natural = natural_for(structure) if backend.takes_natural(structure) else None
    chosen = formulation or natural or backend.formulation_for(problem, row_count(view.model))
    factor_limit = arithmetic.factor_limit if chosen in WITH_FLOWS_IN_ROWS else None
    numbers = as_integers(problem, factor_limit, poll)
    may_change = factor_limit and not formulation and backend.rlt_fits(problem)
    if may_change and 4 * numbers.error > view.model.resolution_at(None).tolerance:
        chosen, numbers = "rlt", as_integers(problem, None, poll)

    rows = integer_rows(view, arithmetic.row_limit, poll)
    built = _written(view, problem, numbers, chosen, rows, backend, poll)
    only_binaries = chosen not in (*WITH_FLOWS_IN_ROWS, "products") or not numbers.has_products
    resolution = arithmetic.binary_resolution if only_binaries else arithmetic.resolution
    if not resolution:
        return built
    return built._replace(
        program=normalized(built.program),
        margin=Fraction(max(resolution * built.program.largest_term, LEAST_FLOATING_MARGIN)),
        rows_alone=None if only_binaries else partial(build_rows_alone, view, backend, poll),
    )


def build_rows_alone(view: View, backend: Backend, poll: Poll) -> Build:
    """The constraints with no objective."""
    problem, rows = without_objective(view), integer_rows(view, backend.arithmetic.row_limit, poll)
    built = _written(view, problem, as_integers(problem, None, poll), "linear", rows, backend, poll)
    return built._replace(has_objective=False)


def _written(
    view: View,
    problem: BinaryForm,
    numbers: Coefficients,
    formulation: str,
    rows: IntegerRows,
    backend: Backend,
    poll: Poll,
) -> Build:
    draft = write_objective(problem, numbers, formulation, None if rows.long else rows.short, poll)
    add_integer_rows(draft, rows, backend.spares_columns)
    program, constant = draft.sheet.program(), int(draft.sheet.constant)
    return Build(view, problem, numbers, formulation, draft.layout, program, constant)
