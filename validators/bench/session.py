"""Runs the jobs that a results file lacks."""

import logging
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

from ..comparison import Comparison
from ..progress import Progress
from ..runner import environment, run_jobs
from ..runner.job import Settings
from ..sources import Source
from ..text import counted
from .results import recording

logger = logging.getLogger("permopt")


def run_benchmark(
    sources: Sequence[Source],
    methods: Sequence[str],
    settings: Settings,
    path: Path,
    client: Any = None,
) -> list[Comparison]:
    """A comparison for each source, from the runs kept in the file and those made now."""
    keys = [key for source in sources for key in source.keys(methods)]
    with recording(path, settings) as recorder:
        recorder.add_instances([source.instance for source in sources])
        runs, kept = recorder.results.runs, recorder.results.done.intersection(keys)
        logger.info(
            "%s to run, %d kept from before in %s",
            counted(len(keys) - len(kept), "job"),
            len(kept),
            path,
        )
        progress = Progress(len(keys), len(kept))
        jobs = (job for source in sources for job in source.jobs(methods, settings, kept))
        with closing(run_jobs(jobs, client)) as outcomes:
            for job, run in outcomes:
                recorder.add_run(job.instance, run)
                progress(job, run)
    measured = {(run.machine, run.software) for key in keys if (run := runs[key]).machine}
    if client is None and kept and measured - {(environment.machine(), environment.software())}:
        logger.warning("%s: some results were measured on other hardware or other versions", path)
    return [
        Comparison(s.instance, tuple(map(runs.__getitem__, s.keys(methods))), s.is_translated)
        for s in sources
    ]
