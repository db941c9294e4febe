"""method="gurobi": the model with its objective left quadratic, solved by Gurobi's free edition."""

import math
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..models.assignment_model import AnyModel
from ..result import Result
from ..running.monitor import Monitor
from .commercial import backend_of, environment_with, past_the_cap, require_few_binaries
from .job import STALL_NODES, Job
from .rounds import run_backend

try:
    import gurobipy
    from gurobipy import GRB
except ImportError:
    raise InputError("method: 'gurobi' needs gurobipy: pip install gurobipy") from None

MOST_VARIABLES = 2000
CAP = (
    f"Gurobi's free licence takes {MOST_VARIABLES:,} variables and rows,"
    " and 200 variables if the objective is quadratic"
)


def run(model: AnyModel, monitor: Monitor, formulation: str | None = None) -> Result:
    require_few_binaries(model, MOST_VARIABLES, CAP)
    return run_backend(BACKEND, model, monitor, formulation)


def _solve(job: Job) -> bool:
    with _offline_environment() as environment, gurobipy.Model(env=environment) as gurobi:
        y = _load(gurobi, job)[: job.binaries]
        if job.start is not None:
            gurobi.setAttr("Start", y, job.start.tolist())
        for name, value in _parameters(job).items():
            gurobi.setParam(name, value)
        improved_at = 0

        def report(_: Any, where: int) -> None:
            nonlocal improved_at
            if where == GRB.Callback.MIPSOL:
                job.found(gurobi.cbGetSolution(y))
                improved_at = job.nodes
            elif where == GRB.Callback.MIP:
                job.nodes = int(gurobi.cbGet(GRB.Callback.MIP_NODCNT))
                job.bound = _finite(gurobi.cbGet(GRB.Callback.MIP_OBJBND))
            if job.stopping.is_set() or (
                job.ends_on_stall and job.nodes > improved_at + STALL_NODES
            ):
                gurobi.terminate()

        job.loaded()
        try:
            gurobi.optimize(report)
        except gurobipy.GurobiError as error:
            if error.errno == GRB.Error.SIZE_LIMIT_EXCEEDED:
                raise past_the_cap(CAP, gurobi.NumVars, gurobi.NumConstrs) from None
            raise
        if gurobi.SolCount:
            job.found(gurobi.getAttr("X", y))
        return _read_outcome(gurobi, job)


def _offline_environment() -> Any:
    """Silent, and on the package's own licence: any other may name a server."""
    if Path("gurobi.env").exists():
        raise InputError("method: 'gurobi' will not run beside gurobi.env, which may name a server")
    licence = next(Path(gurobipy.__file__).parent.rglob("gurobi.lic"), None)
    if licence is None:
        raise InputError("method: 'gurobi' needs the licence that pip installs with gurobipy")
    try:
        with environment_with("GRB_LICENSE_FILE", str(licence)):
            return gurobipy.Env(params={"OutputFlag": 0})
    except gurobipy.GurobiError as error:
        raise InputError(f"method: 'gurobi' cannot use its free licence: {error}") from None


def _parameters(job: Job) -> dict[str, float]:
    return {
        "Threads": job.threads,
        "Seed": job.seed % GRB.MAXINT,
        "TimeLimit": job.monitor.seconds_left,
        "MIPGap": 0,
        "MIPGapAbs": job.gap,
        "MIPFocus": 0 if job.prove else 1,
    }


def _read_outcome(gurobi: Any, job: Job) -> bool:
    job.nodes = max(job.nodes, int(gurobi.NodeCount))
    if gurobi.Status in (GRB.INFEASIBLE, GRB.INF_OR_UNBD):  # every column is bounded
        job.bound = math.inf
    elif gurobi.Status == GRB.OPTIMAL:
        # Nodes within the gap of the incumbent were dropped, and the bound may not show it.
        job.bound = min(gurobi.ObjBound, gurobi.ObjVal - job.gap)
    else:
        return False
    return True


def _finite(bound: float) -> float:
    """Only the final status may say that the program is infeasible."""
    return bound if abs(bound) < GRB.INFINITY else -math.inf


def _load(gurobi: Any, job: Job) -> list[Any]:
    program, variables = job.program, []
    for index, (lower, upper, integer) in enumerate(program.each_column()):
        kind = "B" if index < job.binaries else "I" if integer else "C"
        variables.append(gurobi.addVar(lower, upper, vtype=kind))
    for row in program.each_row():
        job.poll()
        body = gurobipy.LinExpr(row.coefficients, [variables[j] for j in row.columns])
        for sense, side in row.sides:
            gurobi.addLConstr(body, sense, side)
    objective = gurobipy.QuadExpr(gurobipy.LinExpr(program.costs.tolist(), variables))
    for i, j, cost in program.products:
        objective.addTerms(cost, variables[i], variables[j])
    gurobi.setObjective(objective)
    return variables


BACKEND = backend_of(_solve)
