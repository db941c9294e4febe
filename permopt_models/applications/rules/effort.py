"""A model of thousands of items takes seconds to build. Then a job solves parts of it instead."""

from typing import Any

import numpy as np

from ...methods import WITH_OWN_TREE
from ..common.job import Job

ALWAYS_AFFORDED = 0.1  # seconds


def can_afford(job: Job, seconds: float, at_most: float) -> bool:
    """Whether to spend this long on setting up the whole model.

    A checkpoint, a cluster and any other method than our own are for the whole model.
    """
    is_needed = job.checkpoint or job.client or job.method not in WITH_OWN_TREE
    return bool(is_needed or seconds <= max(ALWAYS_AFFORDED, at_most))


def step_options(rng: np.random.Generator) -> dict[str, Any]:
    """For a short solve of a part, whose proof would say nothing about the whole."""
    seed = int(rng.integers(2**31))
    return {
        "method": "transposition", "prove": False, "gap": 0, "seed": seed, "progress": False,
        "checkpoint": None, "client": None,
    }  # fmt: skip
