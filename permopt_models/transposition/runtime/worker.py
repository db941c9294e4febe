"""One thread's work: a slice of the search or of the traversal at a time."""

import math
from functools import cached_property

from ..engine import Engines, Labels, Search, Step, Subtree, Traversal
from .ledger import Ledger
from .loan import Loan
from .probes import Probes
from .restarting import RestartingSearch
from .rival import Rival
from .schedule import Aim, Schedule
from .tree_estimate import TreeEstimate

# The least that is booked for a slice, which a find or the end of its subtree may cut short.
EFFORT_OF_A_START = 0.0001
# Most models have a point by then, and are spared a second traversal.
EFFORT_BEFORE_FEASIBILITY = 0.0005
# Of the first worker's stage 2, for the probes: if a proof is far off, and if it is out of reach.
SHARE_FAR_OFF, SHARE_OUT_OF_REACH = 0.05, 0.8


class Worker:
    def __init__(
        self,
        engines: Engines,
        seed: int,
        number: int,
        aim: Aim,
        estimate: TreeEstimate | None = None,
        probes: Probes | None = None,
    ) -> None:
        self._estimate, self._probes = estimate, probes
        self._rival = Rival(engines.rival) if engines.rival and not number else None
        self._engines, self._seed, self._number = engines, seed, number
        self.schedule = Schedule(engines.difficulty, aim)
        self._share_by_size = self.schedule.lasting_share
        self._loan: Loan | None = None
        self._to_adopt: Labels | None = None
        self._feasibility_effort = 0.0
        self._restarts: RestartingSearch | None = None

    @cached_property
    def _search(self) -> Search:
        return self._engines.search(self._seed, self._number)

    @cached_property
    def _traversal(self) -> Traversal:
        assert self._engines.traversal is not None
        return self._engines.traversal()

    @cached_property
    def _feasibility(self) -> Traversal:
        assert self._engines.feasibility is not None
        traversal = self._engines.feasibility()
        traversal.start(Subtree())
        return traversal

    def adopt(self, labels: Labels | None) -> None:
        self._to_adopt = labels

    def work(self, ledger: Ledger) -> bool:
        """Does one slice. Returns False if it wanted a subtree and there was none."""
        if self.schedule.search_is_due(ledger.best is not None):
            self.search(ledger, self.schedule.slice)
            return True
        if ledger.best is None and self._feasibility_is_due():
            self._try_feasibility(ledger)
            return True
        return self._rival_if_due(ledger) or self._probe_if_due() or self._traverse(ledger)

    def search(self, ledger: Ledger, effort: float) -> None:
        if self._to_adopt is not None:
            self._search.adopt(self._to_adopt)
            self._to_adopt = None
        if self._restarts is not None and self._restarts.effort < self.schedule.searched / 2:
            found = self._restarts.advance(effort)
        else:
            found = self._search.advance(effort)
        if self._restarts is None and ledger.lists_several:
            self._restarts = RestartingSearch(self._engines, self._seed, self._number)
        self.schedule.record_search(effort, improved=found is not None and ledger.offer(found))

    def is_on_first_node(self) -> bool:
        """Whether giving the loan back now would split nothing, and only waste the work on it."""
        return self._loan is not None and self._loan.is_on_first_node()

    def publish(self, ledger: Ledger) -> None:
        """Brings the loan up to date, so that a checkpoint holds the work done."""
        if self._loan is not None:
            self._loan.publish(ledger)

    def give_back(self, ledger: Ledger) -> None:
        if self._loan is not None:
            loan, self._loan = self._loan, None
            loan.settle(ledger)

    def _rival_if_due(self, ledger: Ledger) -> bool:
        if self._rival is None or not self._rival.is_due(ledger, self.schedule.traversed):
            return False
        step = self._rival.advance(ledger, self.schedule.slice)
        self._book(step, is_best=step.found is not None)
        return True

    def _probe_if_due(self) -> bool:
        """Follows the estimate of the tree. Returns whether this slice went to a probe."""
        estimate, schedule = self._estimate, self.schedule
        if estimate is None:
            return False
        if (share := estimate.search_share(schedule.spent)) is not None:
            schedule.lasting_share = max(share, self._share_by_size * estimate.is_far_off)
        share = SHARE_FAR_OFF if estimate.is_far_off else 0.0
        share = SHARE_OUT_OF_REACH if schedule.proof_is_out_of_reach else share
        if self._probes is None or not self._probes.is_due(schedule.traversed, share):
            return False
        schedule.traversed += self._probes.advance(schedule.slice)
        estimate.by_probes = self._probes.effort_of_the_whole()
        return True

    def _feasibility_is_due(self) -> bool:
        """One worker gives it half of stage 2's effort, once the search has had its chance."""
        if self._number or self._engines.feasibility is None:
            return False
        return 2 * self._feasibility_effort + EFFORT_BEFORE_FEASIBILITY < self.schedule.traversed

    def _try_feasibility(self, ledger: Ledger) -> None:
        effort = self.schedule.slice
        step = self._feasibility.advance(math.inf, effort)
        self._feasibility_effort += effort
        self.schedule.traversed += effort
        if step.found is not None and ledger.offer(step.found):
            self.adopt(step.found)
        ledger.settle(None, step.nodes, None)
        if step.finished and ledger.best is None:
            ledger.raise_root_bound(math.inf)

    def _traverse(self, ledger: Ledger) -> bool:
        if self._loan is None:
            borrowed = ledger.lend(self)
            if not borrowed:
                return False
            self._loan = Loan(self, borrowed[0], self._traversal, self._estimate)
        step = self._traversal.advance(ledger.cutoff, self.schedule.slice)
        self._book(step, is_best=step.found is not None and ledger.offer(step.found))
        if not self._loan.goes_on_after(ledger, step, self.schedule.traversed):
            self._loan = None
        return True

    def _book(self, step: Step, is_best: bool) -> None:
        if is_best:
            self.adopt(step.found)
            self.schedule.record_outside_success()
        # A dear first node must not hand the search the same again, before a small model is done.
        self.schedule.traversed += max(min(step.effort, self.schedule.slice), EFFORT_OF_A_START)
