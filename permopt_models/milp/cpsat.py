"""method="cpsat": the linearized model, solved in integers by OR-Tools' CP-SAT."""

import math
from typing import Any

from ..errors import InputError
from ..models.assignment_model import AnyModel
from ..result import Result
from ..running.monitor import Monitor
from .backend import EXACT, Backend
from .formulations import linearization_for
from .job import Job
from .rounds import run_backend

try:
    from ortools.sat.python import cp_model
except ImportError:
    raise InputError("method: 'cpsat' needs OR-Tools: pip install ortools") from None

# CP-SAT has no limit on stalling. This one is in its own repeatable measure of work.
WORK_WITHOUT_PROOF = 5.0
LARGEST_TERM_FOR_A_FULL_LP = 2**20
# Left to itself, CP-SAT may go through the range of a wider column one number at a time.
WIDEST_COLUMN_TO_BRANCH_ON = 2**30


def run(model: AnyModel, monitor: Monitor, formulation: str | None = None) -> Result:
    backend = Backend(_solve, EXACT, linearization_for)
    return run_backend(backend, model, monitor, formulation)


class _Reporter(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
    def __init__(self, job: Job) -> None:
        super().__init__()
        self.job = job

    def on_solution_callback(self) -> None:
        self.job.nodes = self.num_branches
        self.job.found(list(self.response_proto.solution))


def _solve(job: Job) -> bool:
    cp, solver = _as_cp_model(job), cp_model.CpSolver()
    _set_parameters(solver.parameters, job)
    solver.best_bound_callback = lambda bound: setattr(job, "bound", _safely_under(bound))
    job.loaded(solver.stop_search)
    status = solver.solve(cp, _Reporter(job))
    job.nodes = solver.num_branches
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(f"CP-SAT refused the reformulation: {solver.solution_info()}")
    if status == cp_model.INFEASIBLE:
        job.bound = math.inf
    elif status != cp_model.UNKNOWN:
        job.found(list(solver.response_proto.solution))
        job.bound = solver.response_proto.inner_objective_lower_bound  # an exact integer
    return status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)


def _safely_under(bound: float) -> float:
    """CP-SAT rescales its bounds in floats, and one just over an integer would be rounded up."""
    return bound - 0.5 - 1e-12 * abs(bound)


def _set_parameters(parameters: Any, job: Job) -> None:
    """No time limit is set, as CP-SAT gives up ahead of one: the job stops it instead."""
    parameters.num_workers = job.threads
    parameters.random_seed = job.seed
    parameters.absolute_gap_limit = job.gap
    parameters.catch_sigint_signal = False
    only_booleans = job.program.reach.max() <= 1
    if only_booleans and job.program.largest_term <= LARGEST_TERM_FOR_A_FULL_LP:
        parameters.linearization_level = 2  # or most of RLT's rows stay out of the LP
    if _has_wide_columns(job) and job.threads == 1:
        parameters.search_branching = cp_model.FIXED_SEARCH
    if job.ends_on_stall:
        parameters.max_deterministic_time = WORK_WITHOUT_PROOF


def _has_wide_columns(job: Job) -> bool:
    return bool(job.program.reach.max() > WIDEST_COLUMN_TO_BRANCH_ON)


def _as_cp_model(job: Job) -> Any:
    """Continuous columns become integers, which they are at every point of the model."""
    cp, weighted_sum, variables = cp_model.CpModel(), cp_model.LinearExpr.weighted_sum, []
    for lower, upper, _ in job.program.each_column():
        job.poll()
        variables.append(cp.new_int_var(int(lower), int(upper), ""))
    for row in job.program.each_row():
        job.poll()
        body = weighted_sum([variables[j] for j in row.columns], list(map(int, row.coefficients)))
        lower, upper = max(row.lower, cp_model.INT_MIN), min(row.upper, cp_model.INT_MAX)
        cp.add_linear_constraint(body, int(lower), int(upper))
    cp.minimize(weighted_sum(variables, list(map(int, job.program.costs))))
    if _has_wide_columns(job):
        choices, others = variables[: job.binaries], variables[job.binaries :]
        cp.add_decision_strategy(choices, cp_model.CHOOSE_FIRST, cp_model.SELECT_MAX_VALUE)
        cp.add_decision_strategy(others, cp_model.CHOOSE_FIRST, cp_model.SELECT_MIN_VALUE)
    for variable, value in zip(variables, [] if job.start is None else job.start, strict=False):
        cp.add_hint(variable, int(value))
    return cp
