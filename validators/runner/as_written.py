"""Gives a linear model to HiGHS as its author wrote it: an opinion that shares no translation."""

import math
import time
from dataclasses import replace
from fractions import Fraction
from typing import Any

import highspy
import numpy as np

from permopt_models import Status, StopReason
from permopt_models.algebraic.program import OBJECTIVE, Program, plain
from permopt_models.models.arrays import Floats, Number
from permopt_models.models.row_tolerance import is_whole, nearly_whole

from .job import Failure, Job, Run, failed_run

Outcome = highspy.HighsModelStatus
OPTIONS = {"output_flag": False, "mip_rel_gap": 0.0, "mip_abs_gap": 0.0}
# HiGHS's own tolerance of 1e-6, as a share of the largest cost.
TOLERANCE = 1e-6


def run_as_written(job: Job) -> Run:
    program = job.written
    if program is None or not program.is_linear:
        return failed_run(job, Failure.REFUSED, "takes only a linear Pyomo model or file")
    started, (low, high, integer) = time.perf_counter(), _domains(program)
    highs = _solved(job, program, low, high, integer)
    outcome, info = highs.getModelStatus(), highs.getInfo()
    reason = StopReason.TIME_LIMIT if outcome == Outcome.kTimeLimit else StopReason.FINISHED
    run = Run(job.method, job.seed, Status.UNKNOWN.value, stop_reason=reason.value)
    if outcome == Outcome.kInfeasible:
        run = replace(run, status=Status.INFEASIBLE.value)
    elif outcome not in (Outcome.kOptimal, Outcome.kTimeLimit):
        return failed_run(job, Failure.REFUSED, f"HiGHS: {highs.modelStatusToString(outcome)}")
    elif integer.any() and math.isfinite(info.mip_dual_bound):
        run = replace(run, bound=info.mip_dual_bound, tolerance=_tolerance(program, integer))
    if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
        run = _with_point(run, job, program, highs, outcome == Outcome.kOptimal)
    seconds = time.perf_counter() - started
    return replace(
        run,
        nodes=max(0, info.mip_node_count),
        seconds=seconds,
        build_seconds=0.0,
        wall_seconds=seconds,
    )


def _with_point(run: Run, job: Job, program: Program, highs: Any, is_optimal: bool) -> Run:
    """A point that only HiGHS's tolerance admits, as a big-M row does, refutes nobody."""
    low, high, integer = _domains(program)
    found = np.array(highs.getSolution().col_value)
    found[integer] = np.rint(found[integer])
    if not integer.all():
        least, most = (np.where(integer, found, limit) for limit in (low, high))
        rest = _solved(job, program, least, most, np.zeros_like(integer))
        if rest.getModelStatus() == Outcome.kOptimal:
            found = np.array(rest.getSolution().col_value).clip(low, high)
    for x in ([*map(plain, found)], [nearly_whole(value) for value in found.tolist()]):
        if not (broken := list(program.broken(x))):
            return _feasible(run, program, x, is_optimal, _tolerance(program, integer))
    return replace(run, message=f"its point is left out: {broken[0]}")


def _feasible(
    run: Run, program: Program, x: list[Number], is_optimal: bool, tolerance: float
) -> Run:
    objective = program.objective(x)
    is_proven = is_optimal and (run.bound is None or abs(objective - run.bound) <= tolerance)
    status = Status.OPTIMAL if is_proven else Status.FEASIBLE
    return replace(
        run, status=status.value, x=x, objective=objective, exact_objective=Fraction(objective),
        bound=objective if is_proven else run.bound, tolerance=tolerance,
    )  # fmt: skip


def _domains(program: Program) -> tuple[Floats, Floats, Any]:
    low, high = np.array([each.bounds for each in program.columns], dtype=np.float64).T
    integer = np.array([each.integer for each in program.columns])
    return np.where(np.isnan(low), -np.inf, low), np.where(np.isnan(high), np.inf, high), integer


def _costs(program: Program) -> Floats:
    costs: Floats = program.A[[OBJECTIVE]].toarray()[0]
    return costs


def _tolerance(program: Program, integer: Any) -> float:
    costs = _costs(program)
    tolerance = TOLERANCE * float(np.abs(costs).max()) + math.ulp(program.constants[OBJECTIVE])
    takes_steps = is_whole(costs).all() and not costs[~integer].any()
    return min(tolerance, 0.25) if takes_steps else max(tolerance, TOLERANCE)


def _solved(job: Job, program: Program, low: Floats, high: Floats, integer: Any) -> Any:
    lp, rows, constants = highspy.HighsLp(), program.A[1:].tocsc(), program.constants[1:]
    lp.num_row_, lp.num_col_ = rows.shape
    lp.sense_ = highspy.ObjSense.kMinimize if program.sense == "min" else highspy.ObjSense.kMaximize
    lp.col_cost_, lp.offset_ = _costs(program), program.constants[OBJECTIVE]
    lp.col_lower_, lp.col_upper_ = low, high
    lp.row_lower_, lp.row_upper_ = program.lb[1:] - constants, program.ub[1:] - constants
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = (
        rows.indptr,
        rows.indices,
        rows.data,
    )
    lp.integrality_ = [highspy.HighsVarType(int(each)) for each in integer]
    highs, settings = highspy.Highs(), job.settings
    limits = {"time_limit": float(settings.time_limit), "threads": settings.threads}
    for option, value in (OPTIONS | limits | {"random_seed": job.seed % 2**31}).items():
        highs.setOptionValue(option, value)
    highs.passModel(lp)
    highs.run()
    return highs
