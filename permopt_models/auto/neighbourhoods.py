"""Improves the best point of a large model by solving for a few of its items at a time."""

import math
from collections.abc import Generator
from functools import partial

import numpy as np

from ..errors import InputError
from ..milp.backend import build
from ..milp.highs import BACKEND
from ..milp.job import stepping
from ..milp.rounds import new_job, poll
from ..milp.structure import Structure, structure_of
from ..running.monitor import Monitor
from .highs_process import HighsProcess
from .parts import Part, part_of
from .related import Relations

FIRST_ITEMS, FEWEST_ITEMS, GROWTH = 30, 6, 1.25
# A part grows while it is solved within this work, and never past this many coefficients.
WORK_OF_A_PART, LARGEST_PART = 0.5, 50_000
WORK_OF_A_BUILD = 0.02
FAILURES_TO_STALL = 25  # in a row. It ends the phase only if there is no time limit.


def improve_by_neighbourhoods(
    structure: Structure, monitor: Monitor, process: HighsProcess
) -> Generator[None, None, None]:
    """The monitor has a point."""
    relations = Relations(structure, np.random.default_rng(monitor.options.seed))
    count, failures = float(FIRST_ITEMS), 0
    while failures < FAILURES_TO_STALL or monitor.seconds_left < math.inf:
        process.work += WORK_OF_A_BUILD
        before, permutation = monitor.threshold, monitor.permutation
        assert permutation is not None
        try:
            part = part_of(structure.view, permutation, *relations.draw(permutation, int(count)))
        except InputError:  # it is empty, or past one of a model's limits
            solved = False
        else:
            solved = yield from _solve(part, monitor, process)
        count = min(
            max(count * GROWTH if solved else count / GROWTH, FEWEST_ITEMS), monitor.model.n
        )
        failures = 0 if monitor.threshold < before else failures + 1
        yield


def _solve(part: Part, monitor: Monitor, process: HighsProcess) -> Generator[None, None, bool]:
    """Returns whether it was solved. Only its points are used, and the whole model judges them."""
    structure = structure_of(part.model)
    if structure.size > LARGEST_PART:
        return False
    built = build(structure, BACKEND, None, partial(poll, monitor))
    job = new_job(built, monitor, [])
    job.start = built.layout.binaries_at(built.view.classes_at(np.arange(part.model.n)))

    def offer_points() -> None:
        for sites in job.unseen_points()[-1:]:
            monitor.offer(part.whole_permutation(built.view.permutation_at(sites)))

    return (yield from stepping(process.run(job, WORK_OF_A_PART), offer_points))
