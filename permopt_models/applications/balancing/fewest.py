"""The fewest moves that bring the residual within a tolerance."""

import math
from typing import Any, NamedTuple

import numpy as np

from ...result import Result, Status, StopReason, relative_gap
from .plans import Plan, Planner

FIRST_SECONDS, GROWTH = 0.3, 3  # of one solve, and from each round to the next
COUNTED_ONE_BY_ONE = 8  # moves; beyond, the first round takes longer steps


class Fewest(NamedTuple):
    result: Result  # its objective is the number of moves
    plan: Plan | None  # None if the tolerance was not reached
    closest: Plan | None


def fewest_moves(planner: Planner, tolerance: float, limit: int | None) -> Fewest:
    bracket = _Bracket(planner, tolerance, limit)
    with planner.job.searching():
        bracket.climb()
        while planner.job.seconds_left and any(map(bracket.is_open, range(bracket.most + 1))):
            bracket.narrow()
        bracket.polish()
    return bracket.outcome()


class _Bracket:
    """The fewest moves lie between what is ruled out and what was found."""

    def __init__(self, planner: Planner, tolerance: float, limit: int | None) -> None:
        self.planner, self.job = planner, planner.job
        self.tolerance = tolerance + planner.rotor.rounding
        self.most = len(planner.start) if limit is None else min(limit, len(planner.start))
        self.lower, self.upper = 0, self.most + 1
        if planner.rotor.residual(np.arange(len(planner.start))).size > self.tolerance:
            self.lower = 2  # one blade cannot move alone
        self.best: Plan | None = None
        self.seconds, self.nodes = FIRST_SECONDS, 0

    def is_open(self, moves: int) -> bool:
        """Whether another solve with this limit could tell more."""
        known = self.planner.plans.get(moves)
        cut_short = known is None or known.result.stop_reason is StopReason.TIME_LIMIT
        return self.lower <= moves < self.upper and cut_short

    def climb(self) -> None:
        """From no moves upwards, to the fewest that are known to reach the tolerance."""
        rotor, moves = self.planner.rotor, 0
        quick = self.planner.quick.items()
        enough = [count for count, blades in quick if rotor.residual(blades).size <= self.tolerance]
        if enough:
            self._attempt(min(enough), most=0)
        while moves < self.upper:
            self._attempt(moves, share=0.1)
            moves += 1 if moves < COUNTED_ONE_BY_ONE else moves // 2

    def narrow(self) -> None:
        """Looks for fewer moves by halving, and then for a proof of the least open number."""
        if self.best is None:
            self._attempt(self.most, callback=self._is_enough)
        failed = self.lower - 1
        while self.best is not None and failed + 1 < self.upper:
            middle = (failed + self.upper + 1) // 2
            self._attempt(middle, share=0.5)
            failed = max(self.lower - 1, middle if middle < self.upper else failed)
        self._attempt(next(filter(self.is_open, range(self.most + 1)), 0))
        self.seconds *= GROWTH

    def polish(self) -> None:
        """Gives the number of moves that was settled on a little time for its least residual."""
        if self.best is not None and not self.best.proven and self.job.seconds_left:
            plan = self.planner.aside(self.upper, most=FIRST_SECONDS)
            # Better to the model may be worse by its rounding, and then past the tolerance.
            if plan.residual.size <= self.tolerance:
                self.best, self.upper = plan, plan.moved

    def outcome(self) -> Fewest:
        job, best = self.job, self.best
        found = [plan for plan in self.planner.plans.values() if plan.blades is not None]
        closest = min(found, key=lambda plan: (plan.residual.size, plan.moved), default=None)
        if self.lower >= self.upper:
            status = Status.INFEASIBLE if best is None else Status.OPTIMAL
            reason = StopReason.FINISHED
        else:
            status = Status.UNKNOWN if best is None else Status.FEASIBLE
            reason = StopReason.PRECISION_LIMIT if job.seconds_left else StopReason.TIME_LIMIT
            reason = StopReason.INTERRUPTED if job.interrupted else reason
        x, moved = (None, None) if best is None else (best.result.x, best.moved)
        bound = math.inf if status is Status.INFEASIBLE else min(self.lower, self.upper)
        gap = relative_gap(moved, bound)
        result = Result(status, reason, x, None, moved, bound, gap, job.seconds, self.nodes)
        return Fewest(result, best, closest)

    def _attempt(self, moves: int, **options: Any) -> None:
        if not self.is_open(moves) or (self.planner.plans and not self.job.seconds_left):
            return
        plan = self.planner.aside(moves, **{"most": self.seconds} | options)
        self.nodes += plan.result.nodes
        if plan.residual.size <= self.tolerance:
            self.best, self.upper = plan, plan.moved
        elif plan.least > self.tolerance:
            self.lower = moves + 1
        self.job.tell(f"moves {self.upper if self.best else '-'}  bound {self.lower}")

    def _is_enough(self, found: Result) -> bool:
        return (found.objective or 0) <= self.tolerance**2
