"""Runs jobs one at a time, each method in a worker process that it keeps until that fails."""

import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Self

from permopt_models import InputError, Status

from ..any_model import relaxed, translated
from ..certificates import check_certificate
from ..checker import check, tolerance_at
from ..text import counted
from . import environment
from .child import Child, ChildDied
from .execution import execute, warm_up
from .job import Failure, Job, Run, failed_run
from .methods import AS_WRITTEN, CERTIFIED

WARM_UP_TIMEOUT = 600.0


class Runner:
    def __init__(self) -> None:
        self._workers: dict[tuple[str, int], Child] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        while self._workers:
            self._workers.popitem()[1].kill()

    def run(self, job: Job) -> Run:
        run = _checked(
            job, self._certified(job) if job.method == CERTIFIED else self._isolated(job)
        )
        return replace(run, machine=environment.machine(), software=environment.software())

    def _certified(self, job: Job) -> Run:
        """The check has no time limit: it cannot hang, but takes longer than the solve."""
        with tempfile.TemporaryDirectory(prefix="permopt-") as folder:
            path = Path(folder, "proof.cert")
            if (run := self._isolated(job, path)).failed:
                return run
            try:
                found = check_certificate(job.model, path)
            except InputError:
                return failed_run(job, Failure.LOST, f"no certificate could be kept in {folder}")
        faults = [f"the certificate is rejected: {fault}" for fault in found.faults]
        if found and (found.x != run.x or (run.claims_proof and found.proven != run.status)):
            faults.append(f"the status is {run.status}, but the certificate has only {found}")
        message = "" if faults else f"{counted(found.nodes, 'node')} checked"
        return replace(run, faults=(*run.faults, *faults), message=message)

    def _isolated(self, job: Job, certificate: Path | None = None) -> Run:
        worker, settings = self._worker_for(job), job.settings
        if hasattr(job.model, "extraction"):  # its answer is held against the file out here
            job = replace(job, model=translated(job.model.extraction))
        job = job if job.method == AS_WRITTEN else replace(job, written=None)
        patience = WARM_UP_TIMEOUT
        try:
            form = type(relaxed(job.model))
            worker.call(warm_up, job.method, form, settings.threads, timeout=patience)
            patience = settings.time_limit + settings.grace
            run = worker.call(execute, job, certificate, timeout=patience)
        except TimeoutError:
            run = failed_run(job, Failure.HUNG, f"killed after {patience:g} s without an answer")
        except ChildDied as death:
            run = failed_run(job, Failure.CRASHED, str(death))
        if run.status in (Failure.HUNG, Failure.CRASHED):
            worker.kill()  # even after a mere exception, its state is not to be trusted
        return run

    def _worker_for(self, job: Job) -> Child:
        key = job.method, job.settings.threads
        if key in self._workers and not self._workers[key].alive:
            self._workers.pop(key).kill()
        if key not in self._workers:
            self._workers[key] = Child(job.settings.threads)
        return self._workers[key]


def _checked(job: Job, run: Run) -> Run:
    """The run with the checker's findings, made outside the method's process."""
    run = replace(run, faults=(*run.faults, *_status_faults(run)))
    if run.x is None or job.method == AS_WRITTEN:  # whose x was checked on the rows as written
        return run
    found = check(job.model, run.x, run.objective)
    if found.feasible:
        run = replace(
            run, exact_objective=found.objective, tolerance=tolerance_at(job.model, run.x)
        )
    return replace(run, faults=run.faults + found.faults)


def _status_faults(run: Run) -> Iterator[str]:
    has_solution = run.status in (Status.OPTIMAL, Status.FEASIBLE)
    if has_solution and (run.x is None or run.objective is None):
        yield f"the status is {run.status}, but x or the objective is missing"
    if not has_solution and (run.x is not None or run.objective is not None):
        yield f"the status is {run.status}, but a solution is given"
