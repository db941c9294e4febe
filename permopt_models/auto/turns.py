"""Divides the calling thread's time between the transposition method and the MIP solver.

On one thread, time is counted in repeatable units of work. On several it is read from the clock.
"""

import math
import time
from collections.abc import Generator, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

from ..milp.structure import Structure
from ..models.arrays import Ints
from ..running.monitor import Monitor
from .child import Child, ChildError
from .fit import is_home_ground, suitable_structure
from .phases import Phase, Task, has_the_better_root, phases_for
from .shares import share_of_the_thread

if TYPE_CHECKING:
    from ..milp.rounds import Rounds
    from .mip_side import MipSide

# In effort, the transposition method has this much to itself: most small models take no more.
# Where its slices are slow, or on several threads, the seconds count too.
LEAST_HEAD_START, HEAD_START, SECONDS_OF_HEAD_START = 0.004, 0.03, 0.15
SECONDS_BEFORE_LOADING = 0.05  # from then on, HiGHS loads beside it
LEAST_TIME_LIMIT = 0.3  # loading would take most of a shorter one
FEWEST_ITEMS_TO_AWAIT = 30  # a smaller model is not even looked at until then
LONGEST_TURN = 0.05
WORK_AFTER_A_GAIN = 1.0  # for so long, a best point to its name counts for the MIP solver


class MipPartner:
    def __init__(self, monitor: Monitor) -> None:
        self._monitor, self._threads = monitor, monitor.options.threads
        self.has_proof = self.holds_the_thread = False
        self._child, self._is_loading = Child(), False
        self._is_awaited = False
        self._mip: MipSide | None = None
        self._phase: Phase | None = None
        self._steps: Generator[None, None, None] | None = None
        self._next_turn = HEAD_START if monitor.seconds_left > LEAST_TIME_LIMIT else math.inf
        self._led_until = self._credit = 0.0
        self._threshold = monitor.threshold
        self._found_the_best_at = -math.inf  # in its own work

    @property
    def rounds(self) -> "Rounds | None":
        return self._mip.rounds if self._mip else None

    @property
    def nodes(self) -> int:
        return self._mip.process.nodes if self._mip else 0

    @property
    def bound(self) -> Fraction | float:
        return self.rounds.bound if self.rounds else -math.inf

    @property
    def may_prove(self) -> bool:
        if self._mip is None:
            return self._is_awaited
        phase = self._phase
        return self._steps is not None and phase is not None and phase.task is Task.WHOLE

    def is_due(self, effort: float) -> bool:
        if self._mip is None and self._next_turn == HEAD_START and effort:
            self._watch_the_head_start(effort)
        has_news = self._mip is not None and self._monitor.threshold < self._threshold
        return not self.has_proof and (has_news or effort >= self._next_turn)

    def take_turn(self, effort: float) -> list[Ints]:
        monitor = self._monitor
        if monitor.threshold < self._threshold:
            self._found_the_best_at = -math.inf
        share, earned, before = 0.0, 0.0, monitor.threshold
        if self._steps and self._phase:
            is_gaining = self._spent() < self._found_the_best_at + WORK_AFTER_A_GAIN
            share = share_of_the_thread(self._phase, monitor, self.bound, is_gaining)
            # A new pass of the transposition method counts its effort from 0.
            led = max(0.0, self._leaders_time(effort) - self._led_until)
            earned = led * share / (1 - share) if share < 1 else 0.0
        self._credit = self._credit + earned if share < 1 else LONGEST_TURN
        if not self.review_proof() and effort >= self._next_turn:
            self._work(effort, LONGEST_TURN + earned)
        self.holds_the_thread = share >= 1 and self._steps is not None
        self._led_until = self._leaders_time(effort)
        self._threshold = monitor.threshold
        if self._threshold == before:
            return []
        self._found_the_best_at = self._spent()
        return monitor.permutations

    def work_alone(self) -> None:
        """Once the transposition method has ended."""
        if self._next_turn < math.inf:
            self._credit = math.inf
            self._work(math.inf, math.inf)

    def review_proof(self) -> bool:
        """Holds the MIP solver's bound against all points known, whoever found them."""
        if self.rounds:
            self.rounds.note_kept_points()
            self.has_proof = self.rounds.is_proven
        return self.has_proof

    def close(self) -> None:
        try:
            if self._steps:
                self._steps.close()
        finally:
            self._child.end()

    @cached_property
    def _structure(self) -> Structure | None:
        return suitable_structure(self._monitor.model, self._monitor.options)

    @cached_property
    def _phases(self) -> Iterator[Phase]:
        return phases_for(self._monitor, self._structure)

    def _watch_the_head_start(self, effort: float) -> None:
        if self._monitor.model.n >= FEWEST_ITEMS_TO_AWAIT and self._structure is not None:
            self._is_awaited = self._is_awaited or has_the_better_root(
                self._monitor, self._structure
            )
        seconds = self._monitor.clock.seconds if effort >= LEAST_HEAD_START else 0.0
        if seconds > SECONDS_BEFORE_LOADING and not self._is_loading:
            self._is_loading = True
            if self._structure is not None and is_home_ground(self._structure):
                with suppress(ChildError):  # the mip_side will try again, and say so
                    self._child.start()
        if seconds > SECONDS_OF_HEAD_START and self._threads > 1:
            self._next_turn = 0.0

    def _work(self, effort: float, most: float) -> None:
        while not self._monitor.stop_reason and self._has_work(effort):
            if min(self._credit, most) < 0:
                return
            assert self._steps
            before = self._spent()
            if next(self._steps, True):
                self._phase = self._steps = None
            spent = self._spent() - before
            self._credit, most = self._credit - spent, most - spent
            self.has_proof = self.rounds is not None and self.rounds.is_proven

    def _has_work(self, effort: float) -> bool:
        """Takes up the next phase, if the last one is done and its time has come."""
        while self._steps is None:
            self._phase = phase = self._phase or next(self._phases, None)
            has_point = self._monitor.permutation is not None
            if phase and phase.task is Task.FIRST_POINT and has_point:
                self._phase = None
                continue
            if not phase or effort < phase.begins or (phase.task is Task.PARTS and not has_point):
                self._next_turn = max(phase.begins, effort + HEAD_START) if phase else math.inf
                self._child.end()
                return False
            from .mip_side import MipSide  # most solves never need what writes the programs

            self._mip = self._mip or MipSide(self._monitor, self._child)
            self._steps, self._next_turn = self._mip.perform(phase), 0.0
            self._credit = max(self._credit, phase.advance)
        return True

    def _leaders_time(self, effort: float) -> float:
        return effort if self._threads == 1 else time.perf_counter()

    def _spent(self) -> float:
        assert self._mip
        return self._mip.process.work if self._threads == 1 else time.perf_counter()
