"""method="highs": a linear program for the model, solved by HiGHS."""

from typing import Any

from ..models.assignment_model import AnyModel
from ..result import Result
from ..running.monitor import Monitor
from .backend import FLOATING, Backend
from .formulations import GENERAL, linearization_for
from .highs_task import News, Orders, Task
from .job import STALL_NODES, Job
from .rounds import run_backend


def run(model: AnyModel, monitor: Monitor, formulation: str | None = None) -> Result:
    return run_backend(BACKEND, model, monitor, formulation)


def task_for(job: Job, **options: Any) -> Task:
    program, (matrix, *row_limits) = job.program, job.program.rows
    options |= {"random_seed": job.seed, "mip_rel_gap": 0.0, "mip_abs_gap": job.gap}
    if job.formulation in GENERAL:
        options["mip_lp_solver"] = "ipm"  # the simplex method can stall for minutes on RLT's root
    if not job.prove:
        options["mip_heuristic_effort"] = 0.8
    if job.ends_on_stall:
        options["mip_max_stall_nodes"] = STALL_NODES
    return Task(
        program.costs,
        (program.lower, program.upper),
        program.integer,
        (row_limits[0], row_limits[1]),
        (matrix.indptr, matrix.indices, matrix.data),
        job.binaries,
        options,
    )


def record(job: Job, news: News) -> None:
    if news.point is not None:
        job.found(news.point)
    job.nodes, job.bound = max(job.nodes, news.nodes), max(job.bound, news.bound)


def _solve(job: Job) -> bool:
    from .highs_run import run_highs  # `auto` loads HiGHS only in another process

    def report(news: News) -> Orders:
        record(job, news)
        return Orders(stop=job.stopping.is_set())

    task = task_for(job, threads=job.threads, time_limit=float(job.monitor.seconds_left))
    job.loaded()
    record(job, outcome := run_highs(task, job.start, report))
    return bool(outcome.finished)


BACKEND = Backend(_solve, FLOATING, linearization_for)
