"""method="highs": the linearized model, solved by HiGHS."""

import math
from itertools import chain
from typing import Any

import highspy
import numpy as np

from ..models.assignment_model import AnyModel
from ..result import Result
from ..running.monitor import Monitor
from .backend import FLOATING, Backend
from .job import STALL_NODES, Job
from .program import Program
from .reformulation import linearization_for
from .rounds import run_backend


def run(model: AnyModel, monitor: Monitor, formulation: str | None = None) -> Result:
    return run_backend(BACKEND, model, monitor, formulation)


def _solve(job: Job) -> bool:
    highs = highspy.Highs()
    highs.silent()
    if highs.passModel(_as_lp(job.program)) == highspy.HighsStatus.kError:
        raise RuntimeError("HiGHS refused the reformulation")
    if job.start is not None:
        highs.setSolution(job.choices, np.arange(job.choices, dtype=np.int32), np.array(job.start))
    for name, value in _options(job).items():
        highs.setOptionValue(name, value)

    def report(event: Any) -> None:
        job.nodes, job.bound = event.data_out.mip_node_count, _finite(event.data_out.mip_dual_bound)
        event.interrupt(job.stopping.is_set())

    highs.cbMipInterrupt += report
    highs.cbMipImprovingSolution += lambda event: job.found(event.data_out.mip_solution)
    job.loaded()
    try:
        highs.run()
    finally:
        highspy.Highs.resetGlobalScheduler(True)  # or the next solve could not choose its threads
    return _read_outcome(highs, job)


def _options(job: Job) -> dict[str, object]:
    options: dict[str, object] = {
        "threads": job.threads,
        "random_seed": job.seed,
        "time_limit": float(job.monitor.seconds_left),
        "mip_rel_gap": 0.0,
        "mip_abs_gap": job.gap,
        "mip_lp_solver": "ipm",  # the simplex method can stall for minutes on RLT's first LP
    }
    if not job.prove:
        options["mip_heuristic_effort"] = 0.8
    if job.ends_on_stall:
        options["mip_max_stall_nodes"] = STALL_NODES
    return options


def _read_outcome(highs: Any, job: Job) -> bool:
    status, info = highs.getModelStatus(), highs.getInfo()
    job.nodes = max(job.nodes, info.mip_node_count)
    if info.primal_solution_status == highspy.kSolutionStatusFeasible:
        job.found(highs.getSolution().col_value)
    if status == highspy.HighsModelStatus.kInfeasible:
        job.bound = math.inf
    elif status == highspy.HighsModelStatus.kOptimal:
        # Nodes within the gap of the incumbent were dropped, and the dual bound may not show it.
        job.bound = min(info.mip_dual_bound, info.objective_function_value - job.gap)
    else:
        return False
    return True


def _finite(bound: float) -> float:
    """Only the final status may say that the program is infeasible."""
    return bound if math.isfinite(bound) else -math.inf


def _as_lp(program: Program) -> Any:
    lp: Any = highspy.HighsLp()
    rows, kinds = program.rows, highspy.HighsVarType
    lp.num_col_, lp.num_row_ = len(program.columns), len(rows)
    lp.col_cost_ = program.costs
    lp.col_lower_, lp.col_upper_, integer = zip(*program.columns, strict=True)
    lp.integrality_ = [kinds.kInteger if whole else kinds.kContinuous for whole in integer]
    lp.row_lower_, lp.row_upper_ = [row.lower for row in rows], [row.upper for row in rows]
    lp.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    lp.a_matrix_.start_ = np.cumsum([0] + [len(row.columns) for row in rows]).tolist()
    lp.a_matrix_.index_ = list(chain.from_iterable(row.columns for row in rows))
    lp.a_matrix_.value_ = list(chain.from_iterable(row.coefficients for row in rows))
    return lp


BACKEND = Backend(_solve, FLOATING, linearization_for)
