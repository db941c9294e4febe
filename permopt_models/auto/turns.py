"""Divides the calling thread's time between the transposition method and the MIP solver.

On one thread, time is counted in repeatable units of work. On several it is read from the clock.
"""

import math
from collections.abc import Generator
from fractions import Fraction
from typing import TYPE_CHECKING

from ..models.arrays import Ints
from ..result import Result
from ..running.monitor import Monitor
from .duties import Duty, Task, duties_for

if TYPE_CHECKING:
    from .crew import Crew

# The effort that the transposition method has to itself. Starting HiGHS takes far longer.
HEAD_START = 0.03
# Under this time limit, starting HiGHS would take most of it.
LEAST_SECONDS = 0.3
# The MIP solver's share of all threads: if its bound has closed most of the gap, or it has the best
# point to its name; if its bound is merely the better one; and otherwise.
SHARE_IF_AHEAD, SHARE_IF_LEVEL, SHARE_IF_BEHIND = 0.85, 0.5, 0.12
# Its share of the calling thread. The rest keeps that thread's subtree and reports moving.
MOST_OF_ONE_THREAD = 0.9
LONGEST_TURN = 0.15


class MipPartner:
    def __init__(self, monitor: Monitor) -> None:
        self._monitor, self._threads = monitor, monitor.options.threads
        self.has_proof = False
        self._duties = duties_for(monitor)
        self._duty: Duty | None = None
        self._steps: Generator[None, None, None] | None = None
        self._crew: Crew | None = None
        self._next_turn = HEAD_START if monitor.seconds_left > LEAST_SECONDS else math.inf
        self._effort = self._credit = 0.0
        self._threshold = monitor.threshold
        self._found_the_best = False

    @property
    def nodes(self) -> int:
        return self._crew.nodes if self._crew else 0

    @property
    def bound(self) -> Fraction | float:
        return self._crew.rounds.bound if self._crew and self._crew.rounds else -math.inf

    def is_due(self, effort: float) -> bool:
        has_news = self._crew is not None and self._monitor.threshold < self._threshold
        return (
            has_news or effort >= self._next_turn or effort < self._effort
        ) and not self.has_proof

    def take_turn(self, effort: float) -> list[Ints]:
        monitor = self._monitor
        if monitor.threshold < self._threshold:
            self._found_the_best = False
        if effort < self._effort and self._steps:  # a new pass counts from 0
            self._next_turn = effort
        if self._steps:
            share = self._share()
            self._credit += max(0.0, effort - self._effort) * share / (1 - share)
        self._effort, self._threshold = effort, monitor.threshold
        if not self.review_proof() and effort >= self._next_turn:
            self._work(effort, LONGEST_TURN)
        gained, self._threshold = monitor.threshold < self._threshold, monitor.threshold
        self._found_the_best |= gained
        return monitor.permutations if gained else []

    def work_alone(self) -> None:
        """Once the transposition method has ended."""
        if self._next_turn < math.inf:
            self._credit = math.inf
            self._work(math.inf, math.inf)

    def review_proof(self) -> bool:
        """Holds the MIP solver's bound against all points known, whoever found them."""
        if self._crew and (rounds := self._crew.rounds):
            rounds.note_kept_points()
            self.has_proof = rounds.is_proven
        return self.has_proof

    def proof(self) -> Result:
        assert self._crew and self._crew.rounds
        return self._crew.rounds.proof()

    def close(self) -> None:
        if self._steps:
            self._steps.close()
        if self._crew:
            self._crew.process.end()

    def _work(self, effort: float, most: float) -> None:
        while not self._monitor.stop_reason and self._has_work(effort):
            if min(self._credit, most) < 0:
                return
            assert self._steps and self._crew
            before = self._spent()
            if next(self._steps, True):
                self._duty = self._steps = None
            spent = self._spent() - before
            self._credit, most = self._credit - spent, most - spent
            rounds = self._crew.rounds
            self.has_proof = rounds is not None and rounds.is_proven

    def _has_work(self, effort: float) -> bool:
        """Takes up the next duty, if the last one is done and its time has come."""
        while self._steps is None:
            self._duty = self._duty or next(self._duties, None)
            self._next_turn = math.inf if self._duty is None else self._duty.begins
            if self._duty is None or effort < self._duty.begins:
                self.close()
                return False
            if self._duty.is_needed():
                from .crew import Crew  # only now is HiGHS loaded

                self._crew = self._crew or Crew(self._monitor)
                self._steps = self._crew.perform(self._duty)
                self._credit = max(self._credit, self._duty.advance)
            else:
                self._duty = None
        return True

    def _spent(self) -> float:
        assert self._crew
        return self._crew.process.work if self._threads == 1 else self._monitor.clock.seconds

    def _share(self) -> float:
        """Of the calling thread."""
        assert self._duty
        own, other, best = self._monitor.own_bound, self.bound, self._monitor.threshold
        has_no_bound_yet = other == -math.inf and self._duty.task is Task.WHOLE
        if self._found_the_best or best == math.inf or has_no_bound_yet or 2 * other > own + best:
            share = SHARE_IF_AHEAD
        else:
            share = SHARE_IF_LEVEL if other > own else SHARE_IF_BEHIND
        return min(min(share, self._duty.largest_share) * self._threads, MOST_OF_ONE_THREAD)
