"""method="cplex": the model with its objective left quadratic, solved by CPLEX's free edition."""

import math
import os
from typing import Any

from ..errors import InputError
from ..models.assignment_model import AnyModel
from ..result import Result
from ..running.monitor import Monitor
from .commercial import backend_of, environment_with, past_the_cap, require_few_binaries
from .job import STALL_NODES, Job
from .rounds import run_backend

try:
    with environment_with("CPLEX_PY_DISABLE_SIGHANDLER", "1"):  # Ctrl-C is the monitor's
        import cplex
except ImportError:
    raise InputError("method: 'cplex' needs CPLEX: pip install cplex") from None

MOST_VARIABLES = 1000
CAP = f"CPLEX's free licence takes {MOST_VARIABLES:,} variables and rows"
INFINITE_BOUND = 1e20
SENSES = {"<": "L", "=": "E", ">": "G"}


def run(model: AnyModel, monitor: Monitor, formulation: str | None = None) -> Result:
    if os.environ.get("CPLEX_STUDIO_KEY"):
        raise InputError("method: 'cplex' runs offline only: unset CPLEX_STUDIO_KEY")
    require_few_binaries(model, MOST_VARIABLES, CAP)
    return run_backend(BACKEND, model, monitor, formulation)


def _solve(job: Job) -> bool:
    with cplex.Cplex() as solver:
        for stream in ("log", "results", "warning", "error"):
            getattr(solver, f"set_{stream}_stream")(None)
        _load(solver, job)
        _set_parameters(solver.parameters, job)
        solver.set_callback(_Reporter(job), cplex.callbacks.Context.id.global_progress)
        job.loaded()
        _optimize(solver)
        if solver.solution.is_primal_feasible():
            job.found(solver.solution.get_values(0, job.binaries - 1))
        return _read_outcome(solver.solution, job)


class _Reporter:
    def __init__(self, job: Job) -> None:
        self.job, self.best, self.improved_at = job, math.inf, 0

    def invoke(self, context: Any) -> None:
        job, info = self.job, context.info
        job.nodes = context.get_long_info(info.node_count)
        best = context.get_double_info(info.best_solution)
        if best < self.best and context.get_int_info(info.feasible):
            self.best, self.improved_at = best, job.nodes
            job.found(context.get_incumbent(0, job.binaries - 1))
        # Only the final status may say that the program is infeasible.
        if abs(bound := context.get_double_info(info.best_bound)) < INFINITE_BOUND:
            job.bound = min(bound, best - job.gap)
        stalled = job.ends_on_stall and job.nodes > self.improved_at + STALL_NODES
        if stalled or job.stopping.is_set():
            context.abort()


def _optimize(solver: Any) -> None:
    codes, target = cplex.exceptions.error_codes, solver.parameters.optimalitytarget
    try:
        solver.solve()
    except cplex.exceptions.CplexSolverError as error:
        if error.args[2] == codes.CPXERR_RESTRICTED_VERSION:
            sizes = solver.variables.get_num(), solver.linear_constraints.get_num()
            raise past_the_cap(CAP, *sizes) from None
        if error.args[2] != codes.CPXERR_Q_NOT_POS_DEF:
            raise
        target.set(target.values.optimal_global)  # rounding can leave it just short of convex
        solver.solve()


def _set_parameters(parameters: Any, job: Job) -> None:
    parameters.threads.set(job.threads)
    parameters.randomseed.set(job.seed % parameters.randomseed.max())
    parameters.timelimit.set(min(job.monitor.seconds_left, parameters.timelimit.max()))
    parameters.mip.tolerances.mipgap.set(0)
    parameters.mip.tolerances.absmipgap.set(job.gap)
    if not job.prove:
        parameters.emphasis.mip.set(parameters.emphasis.mip.values.feasibility)


def _read_outcome(solution: Any, job: Job) -> bool:
    status, known = solution.get_status(), solution.status
    job.nodes = max(job.nodes, solution.progress.get_num_nodes_processed())
    if status in (known.MIP_infeasible, known.MIP_infeasible_or_unbounded):  # columns are bounded
        job.bound = math.inf
    elif status in (known.MIP_optimal, known.optimal_tolerance):
        # Nodes within the gap of the incumbent were dropped, and the bound may not show it.
        job.bound = min(solution.MIP.get_best_objective(), solution.get_objective_value() - job.gap)
    else:
        return False
    return True


def _load(solver: Any, job: Job) -> None:
    program = job.program
    lower, upper, integer = zip(*program.each_column(), strict=True)
    kinds = "B" * job.binaries + "".join("CI"[whole] for whole in integer[job.binaries :])
    solver.variables.add(*(list(map(float, each)) for each in (program.costs, lower, upper)), kinds)
    for row in program.each_row():
        job.poll()
        body = cplex.SparsePair(row.columns, list(map(float, row.coefficients)))
        for sense, side in row.sides:
            solver.linear_constraints.add([body], SENSES[sense], [float(side)])
    if program.products:  # CPLEX halves x'Qx, and mirrors each entry
        entries = [(i, j, float(cost) * (1 + (i == j))) for i, j, cost in program.products]
        solver.objective.set_quadratic_coefficients(entries)
    if job.start is not None:
        start = cplex.SparsePair(range(job.binaries), list(map(float, job.start)))
        solver.MIP_starts.add(start, solver.MIP_starts.effort_level.solve_MIP)


BACKEND = backend_of(_solve)
