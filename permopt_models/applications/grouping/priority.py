"""Goals in order of priority: a later one only chooses among the best groupings for the earlier.

Each rank is searched as one weighted sum with those before it. If the best of that sum gives up
nothing on them, it is the best for this rank too, whatever the weights. If it does, they go up.
"""

import math
from dataclasses import replace
from typing import Any

from ...errors import InputError
from ...models.arrays import Ints
from ...result import Result, Status, StopReason
from ...tables.names import listed
from ..common.job import Job
from ..common.last_check import Recount, checked
from .recount import recount_groups
from .roster import Roster
from .search import Search
from .sizes import Seats

# A rank starts at this weight over the next: one swap seldom changes a goal by more. A weight
# that was too light grows at least by the second factor, until floats cannot hold the sum.
FIRST_FACTOR, LEAST_FACTOR, HEAVIEST = 16.0, 4.0, 2.0**53


def ranks_of(priority: Any, goals: list[str]) -> list[list[str]]:
    """Those that are not named come last, as one sum."""
    named = list(dict.fromkeys(name.casefold().replace("_", "-") for name in listed(priority)))
    for name in named:
        if name not in goals:
            there = f"the goals are {', '.join(goals)}" if goals else "there is none"
            raise InputError(f"--priority: {name!r} is not a goal of this grouping; {there}")
    rest = [goal for goal in goals if goal not in named]
    return [[name] for name in named] + [rest] * bool(rest or not named)


class RankedSearch:
    """Its result has the figure and the bound of the first rank, and is proven once all are."""

    def __init__(
        self, job: Job, roster: Roster, seats: Seats, ranks: list[list[str]], start: Ints
    ) -> None:
        self._job, self._roster, self._seats, self._ranks = job, roster, seats, ranks
        self._weights = [
            [FIRST_FACTOR**power for power in range(n, -1, -1)] for n in range(len(ranks))
        ]
        self.first = Search(job, roster, seats, dict.fromkeys(ranks[0], 1.0), start)
        self._ended: list[Result] = []  # the searches of the leading ranks that no time improves
        self._later_nodes = 0

    @property
    def is_over(self) -> bool:
        return len(self._ended) == len(self._ranks) or (
            self.first.is_over and len(self._ranks) == 1
        )

    def advance(self, seconds: float, swaps_first: bool) -> None:
        job, end, count = self._job, self._job.seconds + seconds, len(self._ranks)
        for rank in range(len(self._ended), count):
            share = max(0.0, end - job.seconds) / (count - rank)
            if rank:
                ended = self._advance_a_later(rank, job.seconds + share, swaps_first)
            else:
                if not self.first.is_over:
                    self.first.advance(share, swaps_first)
                ended = self.first.result if self.first.is_over else None
            if ended is not None and len(self._ended) == rank:
                self._ended.append(ended)

    def result(self) -> Result:
        result, sign = self.first.result, self._roster.sign_of(self._ranks[0])
        recount = self._recount(0, self.first.group_of)
        # Unless a model gave it, and was checked, the figure is a second recount.
        result = checked(result, recount, sign, recount.rounding)
        assert result.objective is not None
        result = replace(result, bound=sign * min(sign * result.bound, sign * result.objective))
        if len(self._ranks) == 1:
            return result
        unproven = [each.stop_reason for each in self._ended if each.status is not Status.OPTIMAL]
        if unproven or not self.is_over:
            reason = unproven[0] if self.is_over else StopReason.RUNNING
            result = replace(result, status=Status.FEASIBLE, stop_reason=reason)
        return replace(result, nodes=result.nodes + self._later_nodes)

    def _advance_a_later(self, rank: int, end: float, swaps_first: bool) -> Result | None:
        """The result of its search, if that has ended."""
        job, weights = self._job, self._weights[rank]
        share = 0.5  # which leaves time for heavier weights
        while job.seconds < end and job.seconds_left:
            by_goal = {
                goal: w for w, goals in zip(weights, self._ranks, strict=False) for goal in goals
            }
            search = Search(job, self._roster, self._seats, by_goal, self.first.group_of)
            search.advance(share * max(0.0, end - job.seconds), swaps_first)
            self._later_nodes += search.result.nodes
            losses = [self._loss(each, search.group_of) for each in range(rank + 1)]
            level, loss = next(((n, loss) for n, loss in enumerate(losses) if loss), (rank, 0.0))
            if loss < 0:
                self.first.move_to(search.group_of)
            if loss <= 0 or level == rank:
                if search.is_over:
                    return search.result
                share = 1.0
                continue
            gained = -sum(
                w * each for w, each in zip(weights[level + 1 :], losses[level + 1 :], strict=True)
            )
            factor = 2.0 ** math.ceil(
                math.log2(max(LEAST_FACTOR, 2 * gained / weights[level] / loss))
            )
            if factor * weights[0] > HEAVIEST:
                return replace(
                    search.result, status=Status.FEASIBLE, stop_reason=StopReason.PRECISION_LIMIT
                )
            weights[: level + 1] = [factor * weight for weight in weights[: level + 1]]
        return None

    def _loss(self, rank: int, group_of: Ints) -> float:
        """On one rank, against the best grouping. It is 0 if rounding could explain it."""
        new, best = self._recount(rank, group_of), self._recount(rank, self.first.group_of)
        loss = self._roster.sign_of(self._ranks[rank]) * (new.figure - best.figure)
        return loss if abs(loss) > new.rounding + best.rounding else 0.0

    def _recount(self, rank: int, group_of: Ints) -> Recount:
        weights = dict.fromkeys(self._ranks[rank], 1.0)
        return recount_groups(self._roster, self._seats, weights, group_of)
