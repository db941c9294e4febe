"""The search for the best grouping of one roster, under one weighting of its goals."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from ...errors import InternalError
from ...models.arrays import Ints, entries_of
from ...result import Result, Status, StopReason, relative_gap
from ..common.job import Job
from ..common.last_check import checked
from ..rules.effort import MOST_ITEMS_OF_A_SMALL_JOB, allow_for_the_solver
from .floors import Floor
from .model import has_terms_between_groups, posed
from .parts import with_a_part_solved
from .recount import recount_groups
from .roster import Roster, Weights
from .rule_terms import MOST_ROW_ENTRIES, row_entries
from .rules import Ties, ties_of
from .sizes import Seats, fits_a_model
from .swaps import Swaps
from .terms import terms_of

SHARE_OF_SWAPS = 0.15  # of the time, before a model of all items takes over
# Swaps have stalled once so many rounds in a row, for each group and besides, gain next to nothing.
IDLE_ROUNDS_PER_GROUP, IDLE_ROUNDS, NEXT_TO_NOTHING = 0.2, 5, 1e-6
PARTS_BETWEEN_SWAPS, IDLE_TURNS = 10, 10  # without a time limit, so many idle turns are the last
# Annealing by swaps: its heat falls between these shares of a typical liking.
HOTTEST, COLDEST, SHARE_OF_ANNEALING, MOST_ANNEALING_SECONDS = 0.4, 0.1, 0.8, 60
_OPEN = (StopReason.RUNNING, StopReason.TIME_LIMIT)


class Search:
    """`result` is in the user's terms, with each item's group as x, and is sound at any time."""

    def __init__(
        self, job: Job, roster: Roster, seats: Seats, weights: Weights, start: Ints
    ) -> None:
        self._job, self._roster, self._seats, self._weights = job, roster, seats, weights
        self._terms = terms_of(roster, seats, weights)
        self._floor, self._sign = Floor(self._terms), self._terms.sign
        self._rng, bound = np.random.default_rng(job.seed), self._sign * self._floor.value
        self.result = Result(Status.FEASIBLE, StopReason.RUNNING, None, None, None, bound, 0, 0, 0)
        self.move_to(start, may_end=False)

    @property
    def group_of(self) -> Ints:
        assert self.result.x is not None
        return self.result.x

    @property
    def is_over(self) -> bool:
        return self.result.stop_reason not in _OPEN

    def move_to(self, group_of: Ints, may_end: bool = True) -> None:
        """To a grouping that is no worse."""
        objective = self._sign * self._terms.cost(group_of)
        self._adopt(replace(self.result, x=group_of.copy(), objective=objective), may_end)

    def swap(self, seconds: float) -> None:
        """Until the swaps stall."""
        if len(self._seats.all) > 1:
            swaps, end, idle = self._swaps(), self._job.seconds + seconds, 0
            patience = IDLE_ROUNDS + IDLE_ROUNDS_PER_GROUP * len(self._seats.all)
            least = NEXT_TO_NOTHING * abs(self.result.objective or 0)
            with self._job.searching():
                while idle < patience and self._has_time(end):
                    idle = 0 if swaps.make_a_round().gain > least else idle + 1
            self._offer(swaps.group_of)
        else:
            self.move_to(self.group_of)

    def advance(self, seconds: float, swaps_first: bool) -> None:
        job, seats, terms = self._job, self._seats, self._terms
        end, items = job.seconds + seconds, len(self.group_of)
        entries = row_entries(self._roster.rules, seats, items, has_terms_between_groups(terms))
        has_model = entries <= MOST_ROW_ENTRIES or job.checkpoint is not None
        is_whole = has_model and fits_a_model(job, seats, seconds)
        is_whole = is_whole and (items <= MOST_ITEMS_OF_A_SMALL_JOB or allow_for_the_solver(job))
        if swaps_first or not is_whole:
            self.swap(seconds * (SHARE_OF_SWAPS if is_whole or terms.pairs is not None else 1))
        if not is_whole:
            self._work_in_parts(end)
        # Without a time limit, only a proof ends the search.
        if not self.is_over and (is_whole or (has_model and job.prove and math.isinf(seconds))):
            self._solve(max(0.0, end - job.seconds))
        elif not self.is_over and math.isinf(seconds) and not job.interrupted:
            self.result = replace(self.result, stop_reason=StopReason.FINISHED)

    def _work_in_parts(self, end: float) -> None:
        job, terms, idle = self._job, self._terms, 0
        if terms.pairs is not None and len(self._seats.all) > 1 and not self.is_over:
            self._anneal(min(SHARE_OF_ANNEALING * (end - job.seconds), MOST_ANNEALING_SECONDS))
        while not self.is_over and self._has_time(end) and (idle < IDLE_TURNS or end < math.inf):
            before = self.result.objective
            self.swap((end - job.seconds) / 2)
            for _ in range(PARTS_BETWEEN_SWAPS):
                if not self.is_over and self._has_time(end) and allow_for_the_solver(job):
                    rules, ties = self._roster.rules, self._ties
                    self._offer(
                        with_a_part_solved(job, terms, rules, ties, self.group_of, self._rng)
                    )
            idle = idle + 1 if self.result.objective == before else 0

    def _anneal(self, seconds: float) -> None:
        assert self._terms.pairs is not None
        sizes = np.abs(entries_of(self._terms.pairs)[:100_000])
        typical = float(np.median(sizes[sizes > 0])) if sizes.any() else 0.0
        swaps, began = self._swaps(), self._job.seconds
        with self._job.searching():
            while self._has_time(began + seconds):
                progress = (self._job.seconds - began) / seconds
                swaps.make_a_round(typical * HOTTEST * (COLDEST / HOTTEST) ** progress)
        self._offer(swaps.group_of)

    def _solve(self, seconds: float) -> None:
        job, seats, sign, floor = self._job, self._seats, self._sign, self._floor
        end = job.seconds + seconds
        model, scale, remainder = posed(self._terms, self._roster.rules, self.group_of, seconds)

        def meets_the_floor(best: Result) -> bool:  # which the solver's own bound is far below
            return floor.is_met(seats.group_of_seat[best.x])

        result = job.solve(
            model, most=max(0.0, end - job.seconds), start=seats.sites_for(self.group_of),
            callback=meets_the_floor if has_terms_between_groups(self._terms) else None,
        )  # fmt: skip
        if result.x is None or result.objective is None:
            raise InternalError("the model does not admit a grouping that keeps the rules")
        objective, bound = (
            sign * max((value + remainder) / scale, 0.0 if self._terms.pairs is None else -math.inf)
            for value in (result.objective, result.bound)
        )
        group_of = seats.group_of_seat[result.x]
        result = replace(result, x=group_of, permutation=None, objective=objective, bound=bound)
        recount = recount_groups(self._roster, seats, self._weights, group_of)
        result = checked(result, recount, sign, model.tolerance / abs(scale))
        bound = sign * max(sign * result.bound, sign * self.result.bound)
        self._adopt(replace(result, bound=bound, nodes=self.result.nodes + result.nodes))

    def _offer(self, group_of: Ints) -> None:
        keeps_rules = self._ties.are_kept(group_of, len(self._seats.sizes))
        if keeps_rules and self._terms.cost(group_of) <= self._terms.cost(self.group_of):
            self.move_to(group_of)

    def _adopt(self, result: Result, may_end: bool = True) -> None:
        assert result.x is not None and result.objective is not None
        objective, bound = result.objective, result.bound
        status, reason = result.status, result.stop_reason
        if status is Status.OPTIMAL or (may_end and self._floor.is_met(result.x)):
            bound, status, reason = objective, Status.OPTIMAL, StopReason.FINISHED
        elif may_end and reason in _OPEN and relative_gap(objective, bound) < self._job.gap:
            reason = StopReason.GAP_REACHED
        gap = relative_gap(objective, bound)
        self.result = replace(
            result, status=status, stop_reason=reason, bound=bound, gap=gap, solutions=()
        )

    def _has_time(self, end: float) -> bool:
        return self._job.seconds < end and self._job.seconds_left > 0

    def _swaps(self) -> Swaps:
        return Swaps(self._terms, self._ties, self.group_of, self._rng)

    @cached_property
    def _ties(self) -> Ties:
        return ties_of(self._roster.rules, len(self._roster.labels))
