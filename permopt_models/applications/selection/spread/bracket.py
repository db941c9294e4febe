"""Narrows the best spread down between the best choice found and a gap that none can pass."""

import math
from typing import Any

import numpy as np

from ....errors import InputError
from ....models import arrays
from ....models.arrays import Ints, Matrix
from ....models.limits import require_at_most
from ....models.model import Model
from ....result import Result, Status, StopReason, relative_gap
from ....tables.points import MAX_POINTS
from ...common.job import Job
from ...common.wording import plain
from ...rules.effort import MOST_ITEMS_OF_A_SMALL_JOB, allow_for_the_solver, can_afford
from ..limits import Limits, as_point
from .choices import Choices
from .question import Question

FIRST_SECONDS, GROWTH = 0.25, 2  # of one question, and each time that one stays open
MIP_METHODS = ("highs", "cpsat", "scip", "gurobi", "cplex")
CROWD_TIME = 4  # as a multiple of that for the counting model
GAINS_BEFORE_HALVING, MOST_HALVINGS = 4, 7
START_EFFORT, MOST_STARTS = 4e6, 300


def check_spread(job: Job, n: int, k: int) -> None:
    job.refuse_checkpoint("--goal spread")
    require_at_most("--goal spread (items)", n, MAX_POINTS)
    if k < 2:
        raise InputError("--k: a spread takes at least 2 items")


def most_spread(job: Job, weights: Matrix, limits: Limits, start: Ints, sign: int) -> Result:
    """`sign` is -1 among similarities: the nearest pair is the most alike, and is minimized."""
    gaps = arrays.dense(weights)
    gaps = gaps if sign > 0 else -gaps
    bracket = _Bracket(job, Choices(gaps, limits, lambda: job.seconds_left > 0), start, sign)
    with job.searching():
        bracket.close()
    return bracket.result()


class _Bracket:
    def __init__(self, job: Job, choices: Choices, start: Ints, sign: int) -> None:
        self.job, self.choices, self.sign = job, choices, sign
        self.best, self.rng = start, np.random.default_rng(job.seed)
        self.lower = choices.spread(self.best)
        self.upper = min(choices.widest_gap_up_to(math.inf), choices.spread(choices.included))
        self.nodes = 0
        self.undecided = False  # once a question has an answer that more time cannot improve
        self.crowded = True  # until near items prove not to form crowds

    @property
    def is_open(self) -> bool:
        wide = relative_gap(self.lower, self.upper) > self.job.gap and not self.undecided
        return wide and self.lower < self.upper and self.job.seconds_left > 0

    def close(self) -> None:
        self._search()
        seconds, gains = FIRST_SECONDS, 0
        while self.is_open:
            before = self.lower
            settled = self._ask(self.lower, seconds)  # a no ends the search
            gains += settled
            if not settled or gains % GAINS_BEFORE_HALVING == 0:
                self._halve(seconds)
            if self.lower == before:
                seconds *= GROWTH

    def _halve(self, seconds: float) -> None:
        """Asks for much more than is known, which lowers the bound or makes a long step."""
        floor = self.lower
        for _ in range(MOST_HALVINGS):
            if self.is_open and floor < (gap := (floor + self.upper) / 2) < self.upper:
                settled = self._ask(gap, seconds)
                floor = max(floor if settled else gap, self.lower)

    def result(self) -> Result:
        x, permutation = as_point(self.best, len(self.choices.gaps))
        objective, bound = plain(self.sign * self.lower), plain(self.sign * self.upper)
        status, reason = Status.OPTIMAL, StopReason.FINISHED
        if self.lower < self.upper:
            status = Status.FEASIBLE
            reason = StopReason.GAP_REACHED if self.job.seconds_left else StopReason.TIME_LIMIT
            reason = StopReason.PRECISION_LIMIT if self.undecided else reason
            reason = StopReason.INTERRUPTED if self.job.interrupted else reason
        gap = relative_gap(objective, bound)
        return Result(
            status, reason, x, permutation, objective, bound, gap, self.job.seconds, self.nodes
        )

    def _search(self) -> None:
        choices, rng = self.choices, self.rng
        effort = choices.limits.k * len(choices.gaps)
        for _ in range(min(MOST_STARTS, 3 * len(choices.free), int(START_EFFORT / effort) + 1)):
            if self.is_open and (chosen := choices.farthest_first(rng)) is not None:
                self._offer(chosen)
        self._offer(self.best)

    def _offer(self, chosen: Ints) -> None:
        if self.choices.limits.allows(chosen):
            chosen = self.choices.improved(chosen)
            if (spread := self.choices.spread(chosen)) > self.lower:
                self.best, self.lower = chosen, spread

    def _ask(self, gap: float, seconds: float) -> bool:
        """Whether it became known if a choice has all its pairs beyond the gap."""
        self.job.tell(f"best {self.sign * self.lower:.10g}  bound {self.sign * self.upper:.10g}")
        if len(self.choices.gaps) > MOST_ITEMS_OF_A_SMALL_JOB and not allow_for_the_solver(
            self.job
        ):
            self._search()
            return False
        question = Question(self.choices, gap)
        possible = question.has_enough_items and self._solve(question, seconds)
        if not possible:
            self.upper = max(self.lower, self.choices.widest_gap_up_to(gap))
        return not possible or self.lower > gap

    def _solve(self, question: Question, seconds: float) -> bool:
        """False if a model proves that the answer is no."""
        method = self.job.method
        if not can_afford(self.job, question.seconds_to_pose, self.job.seconds_left / 2):
            self._search()
            return True
        if method not in MIP_METHODS:
            # A MIP solver gains nothing on this model, and much on the other.
            own = "transposition" if method == "auto" else method
            result = self._run(question, question.counting_model(), seconds, own)
            if result.bound > 0 or self.lower > question.gap or method != "auto":
                return result.bound <= 0
        model = question.crowd_model() if self.crowded else None
        self.crowded = model is not None
        if method in MIP_METHODS:
            model = model or question.counting_model()
        return model is None or self._run(question, model, CROWD_TIME * seconds, method).bound <= 0

    def _run(self, question: Question, model: Model, seconds: float, method: str) -> Result:
        quiet: dict[str, Any] = {"progress": False, "client": None, "gap": 0, "prove": True}
        result = self.job.solve(
            model, most=seconds, method=method, callback=lambda found: found.objective == 0, **quiet
        )
        self.nodes += result.nodes
        if result.x is not None:
            self._offer(question.chosen(result.x))
        # The model's yes may be over the budget by the last digit, and would be given again.
        ended = result.objective == 0 or result.stop_reason is StopReason.PRECISION_LIMIT
        self.undecided |= ended and result.bound <= 0 and self.lower <= question.gap
        return result
