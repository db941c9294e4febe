"""The best total: from one model of all the items, or of some at a time if that is too large."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...models.arrays import Floats, Ints, Matrix
from ...models.limits import ROUNDING
from ...models.model import Model
from ...result import Result, Status, StopReason, relative_gap
from ..common.job import Job
from ..common.wording import plain
from ..rules.clashes import why_stopped
from ..rules.effort import MOST_ITEMS_OF_A_SMALL_JOB, allow_for_the_solver, can_afford, step_options
from .limits import Limits, as_point
from .model import subset_model

# To build a dense model and get the solver going, as measured at 5,000 items.
SECONDS_PER_PAIR, SHARE_TO_SET_UP = 2e-7, 0.6
DISTANCE_ERROR = 1e-6  # of a tangent, as a share: a great circle may lose half a float's digits
# A core has up to so many of the weakest items in the choice, and as many strong ones outside.
CORE_SIDE, SECONDS_PER_CORE = 250, 0.25


class Total(NamedTuple):
    result: Result
    tolerance: float = 0.0


def best_total(
    job: Job, weights: Matrix, limits: Limits, start: Ints, sign: int, is_concave: bool
) -> Total:
    """Minimizes `sign` times the total. `start` keeps the limits.

    Among distances of negative type, the total `is_concave` over the choices of k items.
    """
    items = np.arange(limits.n)
    if (
        not isinstance(weights, np.ndarray)
        or limits.n <= MOST_ITEMS_OF_A_SMALL_JOB
        or job.checkpoint
    ):
        return _solved(job, weights, limits, items, start, sign)
    search = _Search(job, weights, limits, start, sign)
    with job.searching():
        search.exchange()
        if is_concave:
            contenders = search.bound_by_the_tangent()
            # A model's allowance on a budget follows the costs that it has.
            items = contenders if limits.budget is None else items
        has_solver = allow_for_the_solver(job)
        seconds = SECONDS_PER_PAIR * len(items) ** 2
        if has_solver and can_afford(job, seconds, SHARE_TO_SET_UP * job.seconds_left):
            return _solved(job, weights, limits, items, search.chosen, sign)
        while job.seconds_left and not search.is_close_enough:
            if has_solver:
                search.solve_a_core()
                search.exchange()
            else:
                search.try_another_start()
    return Total(search.result())


def _solved(
    job: Job, weights: Matrix, limits: Limits, items: Ints, start: Ints, sign: int
) -> Total:
    """By one model of these items, ascending, which hold the start and every better choice."""
    marks = dict.fromkeys(limits.included, 1) | dict.fromkeys(limits.excluded, 0)
    place_of = dict(zip(items.tolist(), range(len(items)), strict=True))
    settled = {place_of[item]: mark for item, mark in marks.items() if item in place_of}
    budget, quotas = limits.budget, limits.quota_rows(items, items[:0])
    costs, limit = (None, None) if budget is None else (budget.costs, budget.limit)
    pairs = weights if len(items) == limits.n else weights[items][:, items]
    sense = "min" if sign > 0 else "max"
    model = subset_model(pairs, limits.k, sense, costs, limit, None, settled, quotas)
    result = job.solve(model, start=np.isin(items, start))
    if len(items) < limits.n and result.x is not None:
        x, permutation = as_point(items[result.x > 0], limits.n)
        result = replace(result, x=x, permutation=permutation, solutions=())
    return Total(result, model.tolerance)


class _Search:
    """`chosen` starts with the included items, and keeps the limits whenever Ctrl-C may come."""

    def __init__(self, job: Job, weights: Floats, limits: Limits, start: Ints, sign: int) -> None:
        self.job, self.weights, self.limits, self.sign = job, weights, limits, sign
        self.chosen, self.rng = start.copy(), np.random.default_rng(job.seed)
        # Each of an item's pairs is worth no more than its best one.
        best = sign * (weights.min(axis=1) if sign > 0 else weights.max(axis=1))
        shares = np.sort(best)[: limits.k] * (limits.k - 1) / 2
        self.floor = float(shares.sum() - ROUNDING * np.abs(shares).sum())

    @property
    def total(self) -> float:
        return float(self.weights[np.ix_(self.chosen, self.chosen)].sum() / 2)

    @property
    def is_close_enough(self) -> bool:
        return relative_gap(self.sign * self.total, self.floor) <= self.job.gap

    def exchange(self) -> None:
        """Puts the best item that may have it in each place in turn, until none gains."""
        limits, chosen, moved = self.limits, self.chosen, True
        while moved and self.job.seconds_left:
            moved, worth = False, self._worth(chosen)
            blur = ROUNDING * limits.k * np.abs(worth).max()
            for place in range(len(limits.included), limits.k):
                if not self.job.seconds_left:
                    return
                others, beside = np.delete(chosen, place), worth - self._worth(chosen[[place]])
                best = int(np.where(may := limits.completing(others), beside, math.inf).argmin())
                gains = may[best] and beside[best] < beside[chosen[place]] - blur
                if gains and limits.allows(np.append(others, best)):
                    chosen[place], moved = best, True
                    worth = beside + self._worth(chosen[[place]])

    def bound_by_the_tangent(self) -> Ints:
        """Raises the floor of a concave total. Returns the items that a better choice may have.

        No total is over the sum of its items' distances to those chosen, less the total of these.
        """
        reach, k = -self._worth(self.chosen), self.limits.k
        may = self.limits.is_free | np.isin(np.arange(len(reach)), self.chosen)
        farthest, total = np.sort(reach[may])[-k:], self.total
        ceiling = float(farthest.sum() * (1 + DISTANCE_ERROR)) - total
        self.floor = max(self.floor, -ceiling)
        contends = may & (reach >= farthest[0] - (ceiling - total))
        return np.union1d(np.flatnonzero(contends), self.chosen)

    def try_another_start(self) -> None:
        best, total = self.chosen, self.sign * self.total
        start = self.limits.first(self.rng.random(self.limits.n) * (1 + self.limits.costs))
        try:
            if start is not None and self.limits.allows(start):
                self.chosen = start
                self.exchange()
        finally:  # also on Ctrl-C
            if self.sign * self.total > total:
                self.chosen = best

    def solve_a_core(self) -> None:
        limits, worth = self.limits, self._worth(self.chosen)
        worth += self.rng.normal(size=limits.n) * worth.std() * self.rng.random()
        inside = self.chosen[len(limits.included) :]
        inside = inside[np.argsort(-worth[inside])[:CORE_SIDE]]
        outside = np.setdiff1d(np.flatnonzero(limits.is_free), self.chosen)
        core = np.concatenate([inside, outside[np.argsort(worth[outside])[:CORE_SIDE]]])
        taken, now = self.chosen[~np.isin(self.chosen, inside)], np.isin(core, inside)
        pairs = self.sign * np.triu(self.weights[np.ix_(core, core)])
        model = Model(now, pairs, self._worth(taken)[core], 0, limits.rows_for(core, taken))
        x = self.job.solve(model, most=SECONDS_PER_CORE, start=now, **step_options(self.rng)).x
        if x is not None and limits.allows(better := np.concatenate([taken, core[x > 0]])):
            self.chosen = better

    def result(self) -> Result:
        x, permutation = as_point(self.chosen, self.limits.n)
        total, bound = plain(self.total), self.sign * self.floor
        status, reason = Status.FEASIBLE, why_stopped(self.job)
        if total == bound:
            status, reason = Status.OPTIMAL, StopReason.FINISHED
        elif reason is StopReason.FINISHED:
            reason = StopReason.GAP_REACHED
        gap = relative_gap(total, bound)
        return Result(status, reason, x, permutation, total, bound, gap, self.job.seconds, 0)

    def _worth(self, items: Ints) -> Floats:
        """What each item adds to the signed total, beside these."""
        return np.asarray(self.sign * self.weights[items].sum(axis=0))
