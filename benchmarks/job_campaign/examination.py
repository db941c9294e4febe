"""One seed: draws a job, runs it, and judges the answer."""

import time
from collections.abc import Callable, Collection
from decimal import localcontext
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from ..campaign.chance import weighted
from . import assignments, choices, groups, layouts, orders, rankings, rotors
from .exact import CONTEXT
from .judge import faults_of
from .question import Question

JOBS: dict[Callable[[Generator, bool], Question], float] = {
    rotors.least_residual: 3,
    rotors.fewest_moves: 4,
    rotors.fewest_moves_of_many: 1,
    orders.order: 3,
    orders.rectangle: 1,
    choices.choice: 5,
    groups.balanced_groups: 3,
    groups.liked_groups: 2,
    assignments.assignment: 1,
    layouts.placement: 3,
    rankings.ranking: 3,
}
SHARE_PLANTED = 0.12
# A small job needs milliseconds, so it uses up its time only if it never ends.
SECONDS_IF_SMALL, SECONDS_IF_PLANTED = 20, 0.15


class Report(NamedTuple):
    job: str
    kind: str
    end: str
    faults: list[str]
    arguments: dict[str, Any]


def examine(seed: int, modules: Collection[str] = ()) -> Report:
    """`modules` keeps to the jobs of these, such as "rotors"."""
    rng = np.random.default_rng(seed)
    kept = {job: JOBS[job] for job in JOBS if job.__module__.rpartition(".")[2] in modules}
    job = weighted(rng, kept if modules else JOBS)
    with localcontext(CONTEXT):
        question = job(rng, rng.random() >= SHARE_PLANTED)
        arguments = question.arguments | {
            "method": weighted(
                rng, {"auto": 6, "transposition": 3, "enumerate": question.is_complete}
            ),
            "time_limit": SECONDS_IF_SMALL if question.is_complete else SECONDS_IF_PLANTED,
            "threads": 1,
            "seed": seed,
        }
        name = job.__name__ + ", planted" * (not question.is_complete)
        began = time.process_time()
        try:
            answer = question.call(**arguments)
        except Exception as error:  # all of these inputs are good
            return Report(name, question.kind, "error", [repr(error)], arguments)
        end = str(answer.status if answer.stop_reason == "finished" else answer.stop_reason)
        # By the processor's time, as a busy machine can use up the limit too.
        is_endless = end == "time_limit" and time.process_time() - began > SECONDS_IF_SMALL / 4
        faults = [*faults_of(question, answer), *["a small job used up its time"] * is_endless]
        return Report(name, question.kind, end, faults, arguments)
