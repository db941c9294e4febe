"""What Gurobi and CPLEX share: the model that they get, and the caps of their free editions."""

import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ..errors import InputError
from ..models.assignment_model import AnyModel
from .backend import FLOATING, Backend
from .binary_form import BinaryForm
from .job import Job
from .structure import Shape, Structure, structure_of

# The finer trust in RLT was measured for HiGHS alone.
ARITHMETIC = FLOATING._replace(binary_resolution=FLOATING.resolution)
LARGEST_RLT = 950  # columns or rows: under the lower cap, with room for the model's own
LARGEST_NATURAL = 3 * LARGEST_RLT  # coefficients, of which its rows have three
_ENVIRONMENT = threading.Lock()


def backend_of(solve: Callable[[Job], bool]) -> Backend:
    return Backend(
        solve, ARITHMETIC, _formulation_for, _rlt_fits, _takes_natural, spares_columns=True
    )


def _takes_natural(structure: Structure) -> bool:
    """They choose for themselves how to deal with the products of two values."""
    is_small = structure.shape is not Shape.TWO_VALUES and structure.size <= LARGEST_NATURAL
    return structure.shape is Shape.LINEAR or is_small


def _formulation_for(problem: BinaryForm, _rows: int) -> str:
    return "products" if problem.sites == 2 else "quadratic"


def _rlt_fits(problem: BinaryForm) -> bool:
    pairs, sites = problem.pairs.shape[1], problem.sites
    columns = problem.allowed.size + pairs * (sites**2 - int((problem.room == 1).sum()))
    rows = 2 * pairs * sites + problem.items * sites**2
    return bool(max(columns, rows) <= LARGEST_RLT)


def require_few_binaries(model: AnyModel, most: int, cap: str) -> None:
    """Spares the build of a model that the solver is sure to refuse."""
    binaries = structure_of(model).binaries
    if binaries > most:
        raise InputError(f"model: {cap}; this needs at least {binaries:,} variables")


def past_the_cap(cap: str, variables: int, rows: int) -> InputError:
    return InputError(f"model: {cap}; this needs {variables:,} variables (rows: {rows:,})")


@contextmanager
def environment_with(name: str, value: str) -> Iterator[None]:
    """For the settings that a solver takes in no other way."""
    with _ENVIRONMENT:
        before, os.environ[name] = os.environ.get(name), value
        try:
            yield
        finally:
            if before is None:
                del os.environ[name]
            else:
                os.environ[name] = before
