"""Between the ledger and the user: reports, saves, decides when to stop and what to claim."""

import logging
import math
from fractions import Fraction
from functools import partial

from ...result import StopReason
from ...running.monitor import Monitor
from ..engine import Labels, Subtree
from ..plan import Plan
from .checkpoint import Checkpoint
from .ledger import Accounts, Ledger
from .neighbours import Neighbours
from .probes import Probes
from .schedule import Aim
from .tree_estimate import TreeEstimate
from .worker import Worker

logger = logging.getLogger("permopt")

# The warning comes only once the user is waiting, and a proof looks like weeks.
FAR_BEYOND_PROOF, SECONDS_BEFORE_WARNING = 1.5, 3.0
ENDLESS_SECONDS = 1e6
# A model that is solved within this effort never pays for a separate root bound.
EFFORT_BEFORE_ROOT_BOUND = 0.015
ROOT_BOUND_SECONDS, ROOT_BOUND_SHARE = 2.0, 0.25  # the most that it may take from the two stages
BOUND_REPORT_SECONDS = 0.02  # one slice: working out the bound reads the whole queue
BRIEF_EFFORT = 1.0  # for a last pass that can improve the point, but prove nothing
SHARE_OF_THE_TREE = 0.92  # of all effort, once the search has ceased to improve


class Supervisor:
    """Used by the calling thread only, so that callbacks run there."""

    def __init__(
        self, plan: Plan, monitor: Monitor, checkpoint: Checkpoint | None, briefly: bool = False
    ) -> None:
        """`briefly` ends the work after a small, fixed effort."""
        self.plan, self.options = plan, monitor.options
        self._monitor, self._checkpoint, self._briefly = monitor, checkpoint, briefly
        self.ledger = self._opened_ledger()
        for permutation in monitor.permutations:
            self.ledger.offer(plan.to_labels(permutation))
        self._neighbours = Neighbours(plan, self.ledger) if plan.solutions > 1 else None
        self._start = self.ledger.best
        if self.options.start is not None:
            start = plan.to_labels(self.options.start)
            if self.ledger.offer(start) or self._start is None:
                self._start = start
        for moves in plan.model.moves:
            if moves.at_most is not None:
                current = plan.to_labels(plan.model.permutation_of(moves.current))
                if self.ledger.offer(current) or self._start is None:
                    self._start = current
        if (first_point := plan.engines.first_point()) is not None:
            self.ledger.offer(first_point)
        self._reported_value = math.inf
        self._reported_at, self._began, self._spent = 0.0, monitor.clock.seconds, 0.0
        self._has_root_bound = False
        self._partners_point: Labels | None = None
        self.estimate = self._new_estimate()
        self._may_warn = self.options.prove and not briefly and self.seconds_left == math.inf

    @property
    def seconds_left(self) -> float:
        return self._monitor.seconds_left

    @property
    def out_of_time(self) -> bool:
        return self.seconds_left == 0

    @property
    def proves(self) -> bool:
        return self.options.prove and self.plan.engines.traversal is not None

    @property
    def aim(self) -> Aim:
        if not self.proves:
            return Aim.SEARCH
        # With a checkpoint, a time limit ends only this sitting.
        return Aim.PROOF if self._checkpoint or self.seconds_left == math.inf else Aim.BEST_IN_TIME

    @property
    def ends_on_stall(self) -> bool:
        return not self.proves and self.seconds_left == math.inf

    @property
    def proven_gap(self) -> float:
        """How far a point that is not kept may be ahead of those that are, in the user's units."""
        ledger, units = self.ledger, self.plan.problem.units
        return (ledger.threshold - ledger.bound() - units.slack) * abs(float(units.scale))

    @property
    def has_lent_its_thread(self) -> bool:
        """If so, `review` waits for the partner, and the thread is to do no other work."""
        return self._monitor.partner is not None and self._monitor.partner.holds_the_thread

    def take_partners_point(self) -> Labels | None:
        """A new best point from the partner, for one search to go on from."""
        point, self._partners_point = self._partners_point, None
        return point

    def new_worker(self, number: int) -> Worker:
        engines = self.plan.engines
        # A certificate has only one tree.
        probes = Probes(engines, self.ledger) if not number and engines.evidence is None else None
        worker = Worker(engines, self.options.seed, number, self.aim, self.estimate, probes)
        worker.adopt(self._start)
        return worker

    def review(self, effort_spent: float) -> StopReason | None:
        """Call between slices. Returns why to stop, or None to go on."""
        if (partner := self._monitor.partner) is not None and partner.is_due(effort_spent):
            self._report()
            for permutation in partner.take_turn(effort_spent):
                if self.ledger.offer(labels := self.plan.to_labels(permutation)):
                    self._partners_point = labels
        if self._neighbours is not None:
            self._neighbours.explore()
        if self.estimate is not None:
            self.estimate.update()
        self._spent = effort_spent if effort_spent < math.inf else 0.0  # a cluster counts none
        hard = self.plan.engines.difficulty > 1
        goes_on = not (self.ledger.closed or self._monitor.stop_reason or self._monitor.has_help)
        if effort_spent > (0 if hard else EFFORT_BEFORE_ROOT_BOUND) and goes_on:
            share = ROOT_BOUND_SHARE if self.options.prove else ROOT_BOUND_SHARE / 10
            self._bound_root(share * min(ROOT_BOUND_SECONDS / ROOT_BOUND_SHARE, self.seconds_left))
        if (
            self.ledger.best_value < self._reported_value
            or self._monitor.clock.seconds > self._reported_at + BOUND_REPORT_SECONDS
        ):
            self._report()
        if self.ledger.closed or (self._briefly and effort_spent > BRIEF_EFFORT):
            return StopReason.FINISHED
        if self._checkpoint and self._checkpoint.is_due():
            self.save()
        if self._may_warn and not self._monitor.has_help and self._seems_endless():
            self._may_warn = False
            logger.warning(
                "A proof for a model this large is unlikely to finish. Pass time_limit=SECONDS "
                "(--time-limit), or press Ctrl-C for the best solution so far."
            )
        return self._monitor.stop_reason

    def save(self) -> None:
        if self._checkpoint:
            self._checkpoint.save(self.plan, self.ledger.accounts())

    def shortfall(self, reason: StopReason) -> StopReason | None:
        """Makes the last report. Returns why it is no proof to the plan's tolerance, or None."""
        ledger = self.ledger
        if not ledger.closed:
            self._bound_root(0.0)
        self._report()
        for labels in ledger.points()[1:]:
            self._monitor.offer(self.plan.to_permutation(labels))
        if not ledger.closed:
            return reason
        if not ledger.exact:
            return StopReason.GAP_REACHED
        if ledger.best is not None and not self.plan.problem.units.provable:
            return StopReason.PRECISION_LIMIT
        return None

    def _opened_ledger(self) -> Ledger:
        """A stored tree is taken up only if it cut nothing that this run would keep."""
        plan, units = self.plan, self.plan.problem.units
        ledger_of = partial(
            Ledger, plan.problem, plan.is_feasible, gap=self.options.gap, solutions=plan.solutions
        )
        stored = self._checkpoint.resume(plan) if self._checkpoint else Accounts()
        nodes = max(stored.nodes, self._monitor.nodes)
        anew = ledger_of(stored._replace(cutoff=math.inf, subtrees=(Subtree(),), nodes=nodes))
        # No value lies within a quarter step of another, and slack has room for an eighth more.
        if stored.cutoff < anew.cutoff - units.step / 4 - units.slack / 8:
            return anew
        return ledger_of(stored._replace(cutoff=math.inf, nodes=nodes))

    def _seems_endless(self) -> bool:
        if self._monitor.clock.seconds < SECONDS_BEFORE_WARNING:
            return False
        if (estimate := self._monitor.seconds_to_proof) is not None:
            return estimate > ENDLESS_SECONDS
        return self.plan.engines.difficulty > FAR_BEYOND_PROOF

    def _new_estimate(self) -> TreeEstimate | None:
        if not self.proves:
            return None
        limit = self.options.time_limit if self.aim is Aim.BEST_IN_TIME else None
        return TreeEstimate(self.ledger, limit or math.inf, self.options.threads)

    def _seconds_to_a_proof(self) -> float | None:
        """At the pace of this run so far, if the search had no more than its least share."""
        left = self.estimate.effort_left() if self.estimate and not self.ledger.closed else None
        if self.estimate is None or left is None:
            return None
        effort = max(self.estimate.done, SHARE_OF_THE_TREE * self.options.threads * self._spent)
        return left * (self._monitor.clock.seconds - self._began) / effort

    def _bound_root(self, seconds: float) -> None:
        if not self._has_root_bound:
            self._has_root_bound = True
            self.ledger.raise_root_bound(self.plan.engines.root_bound(seconds))

    def _report(self) -> None:
        ledger, monitor, units = self.ledger, self._monitor, self.plan.problem.units
        self._reported_at = monitor.clock.seconds
        monitor.nodes, monitor.seconds_to_proof = ledger.nodes, self._seconds_to_a_proof()
        bound = ledger.bound()
        if math.isfinite(bound):
            monitor.tighten_bound(units.constant + units.scale * Fraction(bound))
        value, best = ledger.best_value, ledger.best
        if best is not None and value < self._reported_value:
            self._reported_value = value
            monitor.offer(self.plan.to_permutation(best))
