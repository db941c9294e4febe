"""Keeps the time limit at thousands of items, where setting up takes seconds."""

import sys
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module
from typing import Any

import numpy as np

from ...methods import WITH_OWN_TREE
from ..common.job import Job

MOST_ITEMS_OF_A_SMALL_JOB = 1000
ALWAYS_AFFORDED = 0.1  # seconds
# To load the solver, and the part of that during which a solve's clock stands still.
SECONDS_TO_LOAD, SECONDS_FOR_KERNELS = 1.3, 0.8
SECONDS_TO_ANSWER = 0.45
_SOLVER = "permopt_models.transposition.driver"


def allow_for_answering(job: Job, items: int) -> None:
    """Takes the time to list thousands of items, and to start the command, off the limit."""
    if items > MOST_ITEMS_OF_A_SMALL_JOB and job.time_limit:
        job.time_limit -= min(SECONDS_TO_ANSWER, job.time_limit / 2)


def allow_for_the_solver(job: Job) -> bool:
    """Counts its loading against the limit. False if that would take most of the time left."""
    if _SOLVER in sys.modules or job.time_limit is None or _needs_the_whole_model(job):
        return True
    if job.seconds_left < 2 * SECONDS_TO_LOAD:
        return False
    # On the main thread, Ctrl-C within an import would end the command, and lose its answer.
    with ThreadPoolExecutor(1) as pool:
        pool.submit(import_module, _SOLVER).result()
    job.time_limit -= SECONDS_FOR_KERNELS
    return True


def can_afford(job: Job, seconds: float, at_most: float) -> bool:
    """Whether to spend this long on setting up the whole model."""
    return _needs_the_whole_model(job) or seconds <= max(ALWAYS_AFFORDED, at_most)


def _needs_the_whole_model(job: Job) -> bool:
    return bool(job.checkpoint or job.client or job.method not in WITH_OWN_TREE)


def step_options(rng: np.random.Generator) -> dict[str, Any]:
    """For a short solve of a part, whose proof would say nothing about the whole."""
    seed = int(rng.integers(2**31))
    return {
        "method": "transposition", "prove": False, "gap": 0, "seed": seed, "progress": False,
        "checkpoint": None, "client": None,
    }  # fmt: skip
