"""method="scip": the model with its objective left quadratic, solved by SCIP."""

import math
from typing import Any

from ..errors import InputError
from ..models.assignment_model import AnyModel
from ..result import Result
from ..running.monitor import Monitor
from .backend import FLOATING, Backend
from .job import STALL_NODES, Job
from .rounds import run_backend

try:
    import pyscipopt
except ImportError:
    raise InputError("method: 'scip' needs PySCIPOpt: pip install pyscipopt") from None


def run(model: AnyModel, monitor: Monitor, formulation: str | None = None) -> Result:
    return run_backend(BACKEND, model, monitor, formulation)


def _solve(job: Job) -> bool:
    scip = pyscipopt.Model()
    scip.hideOutput()
    y = _load(scip, job)[: job.binaries]
    if job.start is not None:
        start = scip.createPartialSol()
        for variable, value in zip(y, job.start.tolist(), strict=True):
            scip.setSolVal(start, variable, value)
        scip.addSol(start)
    _set_parameters(scip, job)
    events = pyscipopt.SCIP_EVENTTYPE

    def report_best() -> None:
        best = scip.getBestSol()
        job.found([scip.getSolVal(best, variable) for variable in y])

    def report(_: Any, event: Any) -> None:
        if event.getType() == events.BESTSOLFOUND:
            report_best()
        else:
            _report_progress(scip, job)
        if job.stopping.is_set():
            scip.interruptSolve()

    scip.attachEventHandlerCallback(
        report, [events.BESTSOLFOUND, events.NODESOLVED, events.LPSOLVED]
    )
    job.loaded()
    scip.optimizeNogil()
    if scip.getNSols():
        report_best()
    return _read_outcome(scip, job)


def _report_progress(scip: Any, job: Job) -> None:
    bound = scip.getDualbound()
    job.nodes = scip.getNTotalNodes()
    job.bound = -math.inf if scip.isInfinity(abs(bound)) else bound


def _read_outcome(scip: Any, job: Job) -> bool:
    _report_progress(scip, job)
    if scip.getStatus() == "infeasible":
        job.bound = math.inf
    return scip.getStatus() in ("optimal", "gaplimit", "infeasible")


def _set_parameters(scip: Any, job: Job) -> None:
    scip.setParam("randomization/randomseedshift", job.seed)
    scip.setParam("limits/time", min(job.monitor.seconds_left, scip.infinity()))
    scip.setParam("limits/absgap", job.gap)
    scip.setParam("misc/catchctrlc", False)
    scip.setParam("nlp/disable", True)  # its heuristics take seconds, and cannot be interrupted
    if not job.prove:
        scip.setHeuristics(pyscipopt.SCIP_PARAMSETTING.AGGRESSIVE)
    if job.ends_on_stall:
        scip.setParam("limits/stallnodes", STALL_NODES)


def _load(scip: Any, job: Job) -> list[Any]:
    program, variables = job.program, []
    for (lower, upper, integer), cost in zip(
        program.each_column(), program.costs.tolist(), strict=True
    ):
        job.poll()
        variables.append(scip.addVar(vtype="I" if integer else "C", lb=lower, ub=upper, obj=cost))
    for columns, coefficients, lower, upper in program.each_row():
        job.poll()
        terms = zip(coefficients, columns, strict=True)
        body = pyscipopt.quicksum(a * variables[j] for a, j in terms)
        sides = [None if math.isinf(side) else side for side in (lower, upper)]
        scip.addCons(pyscipopt.ExprCons(body, *sides))
    if program.products:  # SCIP takes only a linear objective
        products = (cost * variables[i] * variables[j] for i, j, cost in program.products)
        scip.addCons(pyscipopt.quicksum(products) <= scip.addVar(lb=None, obj=1))
    return variables


# SCIP takes numbers that agree to 1e-9 for equal, even in a program of binaries alone.
ARITHMETIC = FLOATING._replace(binary_resolution=FLOATING.resolution)
BACKEND = Backend(_solve, ARITHMETIC, lambda *_: "quadratic")
