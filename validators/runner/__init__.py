"""Runs each method in a process of its own, here or on a Dask cluster, and checks its answers."""

from collections.abc import Generator, Iterable
from typing import Any

from permopt_models.running.cores import available_cores

from .job import Job, Run
from .local import Runner


def run_jobs(jobs: Iterable[Job], client: Any = None) -> Generator[tuple[Job, Run], None, None]:
    """Each job with its outcome, as it ends. Close the generator to stop early."""
    if client is not None:
        from .cluster import run_on_cluster

        yield from run_on_cluster(jobs, client)
        return
    with Runner() as runner:
        for job in jobs:
            yield job, runner.run(job)


def default_threads(client: Any = None) -> int:
    """Every core here; on a cluster, what its smallest worker has."""
    if client is None:
        return available_cores()
    from .cluster import fewest_threads

    return fewest_threads(client)
