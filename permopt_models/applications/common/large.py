"""Thousands of items: the solver is used only if setting it up leaves time to search."""

import numpy as np

from ...models.arrays import Array, Ints
from ...result import Result, Status, StopReason, relative_gap
from ...tables.grid import logger
from ..rules.effort import MOST_ITEMS_OF_A_SMALL_JOB, allow_for_the_solver, can_afford
from .job import Job
from .wording import plain

# Seconds for each entry of an n by n matrix, from profiles of benchmarks/job_limits.py.
ASSIGNMENT_SETUP, DENSE_SETUP = 1.4e-7, 2.6e-7
SECONDS_TO_ANSWER = 0.4  # to start Python before the job, and to check and print after it


def start_if_large(job: Job, items: int) -> None:
    """From here on a large job's clock runs, so that building its model counts too."""
    if items > MOST_ITEMS_OF_A_SMALL_JOB:
        job.start_clock()
        job.reserved = SECONDS_TO_ANSWER


def solver_fits(job: Job, items: int, seconds_an_entry: float) -> bool:
    if items <= MOST_ITEMS_OF_A_SMALL_JOB:
        return True
    affordable = can_afford(job, seconds_an_entry * items**2, job.seconds_left / 2)
    return affordable and not job.interrupted and allow_for_the_solver(job)


def without_solver(
    job: Job, x: Array, permutation: Ints, figure: float, bound: float, is_done: bool = False
) -> Result:
    """A point that the job found itself, because time was short or its own search `is_done`."""
    why = StopReason.INTERRUPTED if job.interrupted else StopReason.TIME_LIMIT
    why = StopReason.FINISHED if is_done else why
    if not (is_done or job.interrupted or job.skipped_the_solver):
        logger.warning("The time limit is too short to set up the solver at this size.")
    job.skipped_the_solver = True
    gap = relative_gap(figure, bound)
    return Result(
        Status.FEASIBLE, why, x, np.asarray(permutation), plain(figure), bound, gap, job.seconds, 0
    )
