"""Rules that cannot all be kept: as few as can be found, in the user's words."""

import math
from collections.abc import Callable, Sequence
from itertools import takewhile
from typing import Any, NamedTuple, TypeVar

from ...result import Result, Status, StopReason
from ..common.job import Job

MOST_RULES_SIFTED, SECONDS_PER_SIFTED_RULE = 60, 0.5
MOST_RULES_SHOWN = 12
R = TypeVar("R")


class Stated(NamedTuple):
    """A rule as its user put it."""

    option: str
    value: Any
    words: str


class Failure(NamedTuple):
    """There is no answer that keeps the rules, or none was found."""

    clash: Sequence[Stated]  # empty if it is not known that there is none
    reason: StopReason = StopReason.FINISHED

    def result(self, job: Job, sign: int = 1) -> Result:
        status = Status.INFEASIBLE if self.clash else Status.UNKNOWN
        bound = sign * (math.inf if self.clash else -math.inf)
        return Result(status, self.reason, None, None, None, bound, math.inf, job.seconds, 0)

    def summary(self) -> dict[str, str | list[str]]:
        lines = [rule.words for rule in self.clash]
        if len(lines) > MOST_RULES_SHOWN:
            lines[MOST_RULES_SHOWN - 1 :] = [f"and {len(lines) - MOST_RULES_SHOWN + 1} more rules"]
        return {"Clash": lines} if lines else {}

    def field(self) -> list[dict[str, Any]]:
        return [{rule.option: rule.value} for rule in self.clash]


def sifted(job: Job, clash: list[R], clash_among: Callable[[list[R], float], list[R]]) -> list[R]:
    """Drops each rule in turn, if the others clash without it.

    `clash_among(rules, seconds)` gives some of them that are proven to clash, or none.
    """
    with job.searching():
        for rule in takewhile(lambda _: job.seconds_left, clash[: MOST_RULES_SIFTED + 1]):
            others = [other for other in clash if other is not rule]
            if 0 < len(others) < min(len(clash), MOST_RULES_SIFTED):
                clash = clash_among(others, SECONDS_PER_SIFTED_RULE) or clash
    return clash


def why_stopped(job: Job) -> StopReason:
    """For a search of the job's own that ended without a proof."""
    if job.interrupted:
        return StopReason.INTERRUPTED
    return StopReason.FINISHED if job.seconds_left else StopReason.TIME_LIMIT
