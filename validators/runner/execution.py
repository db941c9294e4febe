"""What happens inside a worker process: the warm-up, and a job with its measurements."""

import math
import numbers
import time
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from permopt_models import AssignmentModel, InputError, Model, Result, Status
from permopt_models.formats.families import generate
from permopt_models.methods import METHODS
from permopt_models.models.arrays import Number
from permopt_models.models.assignment_model import AnyModel

from . import environment
from .job import Failure, Job, Run, failed_run
from .methods import AS_WRITTEN, solver_for

WARM_UP_SECONDS = 0.05
WARM_UP_FAMILIES = {"constrained": 12, "seriation": 12, "selection": 24}
WARM_UP_SITES = 9


@cache
def warm_up(method: str, form: type[AnyModel], threads: int) -> None:
    """Imports and compiles the method, by running it briefly on small models of the job's form."""
    models: list[AnyModel]
    if issubclass(form, Model):
        models = [generate(family, n) for family, n in WARM_UP_FAMILIES.items()]
    else:
        flow, distance = np.random.default_rng(0).integers(
            10, size=(2, WARM_UP_SITES, WARM_UP_SITES)
        )
        # A flow of rank one is solved by the kernels for orderings.
        flows = [flow, *(np.outer(row, row) for row in (flow[0], flow[0] > 4))]
        models = [AssignmentModel(each, distance) for each in flows]
    for model in models:
        with suppress(Exception):  # the job itself reports what is wrong
            solver_for(method)(
                model, time_limit=WARM_UP_SECONDS, threads=threads, seed=0, prove=True,
                callback=lambda _: False,
            )  # fmt: skip


def execute(job: Job, certificate: Path | None = None) -> Run:
    if job.method == AS_WRITTEN:
        from .as_written import run_as_written

        return run_as_written(job)
    if not isinstance(job.model, AnyModel) and job.method not in METHODS:
        return failed_run(job, Failure.REFUSED, "takes no model that is solved in rounds")
    try:
        solver = solver_for(job.method)
    except ImportError as error:
        return failed_run(job, Failure.NOT_INSTALLED, str(error))
    if certificate is not None:
        solver = partial(solver, certificate=certificate)
    watch, settings = _Improvements(job), job.settings
    environment.reset_peak_memory()
    started = time.perf_counter()
    try:
        result = solver(
            job.model, time_limit=settings.time_limit, threads=settings.threads, seed=job.seed,
            prove=settings.prove, callback=watch,
        )  # fmt: skip
        return _as_run(job, result, watch, time.perf_counter() - started)
    except InputError as error:
        return failed_run(job, Failure.REFUSED, str(error))
    except Exception as error:
        return failed_run(job, Failure.CRASHED, f"{type(error).__name__}: {error}")


class _Improvements:
    """A callback that notes when values were found, and stops at the reference if asked to."""

    def __init__(self, job: Job) -> None:
        self._job = job
        self._best: Number | None = None
        self.best_seconds: float | None = None
        self.reference_seconds: float | None = None

    def __call__(self, state: Result) -> bool:
        objective = _finite(state.objective)
        if objective is not None and objective != self._best:
            self._best, self.best_seconds = objective, float(state.seconds)
        if self.reference_seconds is None and self._job.instance.reaches_reference(objective):
            self.reference_seconds = float(state.seconds)
        return self._job.settings.stop_at_reference and self.reference_seconds is not None


def _as_run(job: Job, result: Result, watch: _Improvements, wall_seconds: float) -> Run:
    watch(result)  # a method that never called back found its answer at the end
    status, bound = Status(result.status), _finite(result.bound)
    knows_nothing = result.bound == -job.instance.sign * math.inf
    impossible = bound is None and not knows_nothing and status != Status.INFEASIBLE
    return Run(
        method=job.method,
        seed=job.seed,
        status=status.value,
        stop_reason=str(result.stop_reason),
        x=None if result.x is None else _finite_list(result.x),
        objective=_finite(result.objective),
        bound=bound,
        nodes=int(result.nodes),
        seconds=float(result.seconds),
        build_seconds=float(result.build_seconds),
        best_seconds=watch.best_seconds,
        reference_seconds=watch.reference_seconds,
        wall_seconds=wall_seconds,
        peak_memory_mb=environment.peak_memory_mb(),
        faults=(f"the status is {status}, but the bound is {result.bound}",) if impossible else (),
    )


def _finite_list(x: Any) -> list[Number]:
    """What is not a finite number is dropped, and the checker then finds x too short."""
    return [entry for entry in map(_finite, np.ravel(x).tolist()) if entry is not None]


def _finite(value: Any) -> Number | None:
    if isinstance(value, numbers.Integral):
        return int(value)
    return float(value) if value is not None and math.isfinite(value) else None
