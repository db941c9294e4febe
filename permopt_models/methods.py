"""The methods by name, and `solve` for our own two models."""

import os
from collections.abc import Callable
from dataclasses import replace
from importlib import import_module
from typing import Any

from numpy.typing import ArrayLike

from .errors import InputError
from .models.assignment_model import AnyModel
from .result import Result, Status
from .running.cores import available_cores
from .running.options import Options
from .running.run import run_method

# Each module has `run(model, monitor) -> Result`, and is imported only when asked for.
METHODS = {
    "transposition": ".transposition.driver",
    "auto": ".auto.method",
    "transposition-paper": ".paper.method",
    "enumerate": ".enumeration",
    "highs": ".milp.highs",
    "cpsat": ".milp.cpsat",
    "scip": ".milp.scip",
    "gurobi": ".milp.gurobi",
    "cplex": ".milp.cplex",
}
# Those that take a checkpoint, a cluster or a certificate.
WITH_OWN_TREE = ("transposition", "auto")


def solve_model(
    model: Any,
    method: str = "transposition",
    time_limit: float | None = None,
    threads: int | None = None,
    seed: int = 0,
    gap: float = 0.0,
    prove: bool = True,
    start: ArrayLike | None = None,
    callback: Callable[[Result], object] | None = None,
    progress: bool | Callable[[Result], object] = False,
    *,
    checkpoint: str | os.PathLike[str] | None = None,
    client: Any = None,
    solutions: int = 1,
    certificate: str | os.PathLike[str] | None = None,
    advises: bool = False,
) -> Result:
    """`advises` allows a notice that `auto` would suit. A step of a larger search gives none."""
    require_method(method)
    if not isinstance(model, AnyModel):
        kind = type(model).__name__
        raise InputError(f"model: expected a Model, AssignmentModel or Pyomo model, got a {kind}")
    special = {"checkpoint": checkpoint, "client": client, "certificate": certificate}
    for name, value in special.items():
        if value is not None and method not in WITH_OWN_TREE:
            raise InputError(f"{name}: only the transposition method takes one")
    options = Options(
        time_limit=time_limit,
        threads=available_cores() if threads is None else threads,
        seed=seed,
        gap=gap,
        prove=prove,
        start=None if start is None else model.permutation_of(start, "start"),
        callback=callback,
        progress=progress,
        checkpoint=checkpoint,
        client=client,
        solutions=solutions,
        certificate=certificate,
    )
    result = run_method(import_module(METHODS[method], __package__).run, model, options)
    if result.status in (Status.OPTIMAL, Status.INFEASIBLE):
        return replace(result, proved_by=result.proved_by or method)
    if advises and method == "transposition":
        from .auto.fit import suggest_auto

        suggest_auto(model, options, result)
    return result


def require_method(method: object) -> None:
    if not isinstance(method, str) or method not in METHODS:
        raise InputError(f"method: expected one of {', '.join(METHODS)}; got {method!r}")
