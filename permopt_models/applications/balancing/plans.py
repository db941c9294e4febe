"""Plans for a rotor: the least residual, within a limit on the moves or without."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import takewhile
from typing import Any

import numpy as np

from ...errors import InputError
from ...models.arrays import Ints
from ...result import Result, Status
from ..common.job import Job
from ..common.large import DENSE_SETUP, solver_fits, start_if_large, without_solver
from ..common.last_check import checked, require
from .formulation import Formulation, tidied
from .greedy import greedy_steps
from .model import Unbalance
from .recount import recount_square
from .rotor import Rotor

PREVIEWED_MOVES = range(2, 7)
MOST_PREVIEWED_BLADES = 600
PREVIEW_SECONDS, PREVIEW_SHARE = 0.3, 0.04  # for each number of moves


@dataclass(frozen=True)
class Plan:
    """What a solve found with at most `limit` moves. Without a solution, `blades` is None."""

    limit: int | None
    result: Result
    blades: Ints | None
    residual: Unbalance
    moved: int
    least: float  # no residual within the limit is below this

    @property
    def proven(self) -> bool:
        return self.result.status in (Status.OPTIMAL, Status.INFEASIBLE)


class Planner:
    def __init__(self, job: Job, rotor: Rotor) -> None:
        self.job, self.rotor = job, rotor
        start_if_large(job, len(rotor.blades))
        self.formulation = Formulation(rotor)
        self.start = rotor.with_forced_moves()
        self.plans: dict[int | None, Plan] = {}  # the latest for each limit

    @cached_property
    def quick(self) -> dict[int, Ints]:
        """Good arrangements that took no solve, by their number of moves."""
        steps = greedy_steps(self.rotor, self.start)
        in_time = takewhile(lambda _: self.job.seconds_left, steps)
        return {len(self.rotor.moving(blades)): blades for blades in in_time}

    def solve(self, limit: int | None, **options: Any) -> Plan:
        """`options` are those of `Job.solve`. With its start, the answer is never worse."""
        known, found = self.plans.get(limit), self._found(limit)
        start = min(
            found,
            key=lambda blades: self.rotor.residual(blades).size,
            default=self.start,
        )
        if found and not solver_fits(self.job, len(start), DENSE_SETUP):
            return self._without_solver(limit, start)
        model = self.formulation.model(limit)
        if limit is None and known is None:
            start = self.start  # so that a preview cut short by its time cannot change the answer
        result = self.job.solve(model, start=self.formulation.point(start), **options)
        least = math.sqrt(max(0.0, result.bound - model.tolerance, known.least**2 if known else 0))
        plan = Plan(limit, result, None, Unbalance(math.inf, 0), 0, least)
        if result.x is not None:
            blades = self.formulation.blades(result.x)
            # A bound counts even where its plan is never shown, so each solve is checked.
            checked(result, recount_square(self.rotor, blades, limit), tolerance=model.tolerance)
            plan = self._with(plan, self._least_moved_copy(blades))
        self.plans[limit] = plan
        return plan

    def least_residual(self, limit: int | None) -> Plan:
        """Looks first at what fewer moves would give, and takes those if they give as much."""
        n = len(self.start)
        if n <= MOST_PREVIEWED_BLADES and self.job.method != "transposition-paper":
            with self.job.searching():
                self._preview(n if limit is None else min(limit, n))
        plan = self._solve_or_resume(limit)
        if plan.blades is None:
            return plan
        found = [(blades, self.rotor.residual(blades).size) for blades in self._found(limit)]
        best = min(size for _, size in found)
        equal = (blades for blades, size in found if size <= best + self.rotor.rounding)
        return self._with(plan, min(equal, key=lambda blades: len(self.rotor.moving(blades))))

    def aside(self, limit: int | None, **options: Any) -> Plan:
        """A solve that is one of several, and so shows and saves nothing of its own."""
        return self.solve(
            limit, **{"progress": False, "checkpoint": None, "client": None, "gap": 0} | options
        )

    def _without_solver(self, limit: int | None, blades: Ints) -> Plan:
        blades = tidied(self.rotor, blades)
        require(recount_square(self.rotor, blades, limit).rules)
        residual, x = self.rotor.residual(blades), self.formulation.point(blades)
        permutation = blades if self.formulation.ordering else x
        result = without_solver(self.job, x, permutation, residual.size**2, 0)
        self.plans[limit] = self._with(Plan(limit, result, None, residual, 0, 0.0), blades)
        return self.plans[limit]

    def _solve_or_resume(self, limit: int | None) -> Plan:
        try:
            return self.solve(limit)
        except InputError:
            if self.job.checkpoint is None:
                raise
        self.formulation = Formulation(self.rotor, centred=False)
        return self.solve(limit)

    def _preview(self, below: int) -> None:
        for moves in PREVIEWED_MOVES:
            if moves < below and self.job.seconds_left:
                self.aside(moves, share=PREVIEW_SHARE, most=PREVIEW_SECONDS)

    def _found(self, limit: int | None) -> list[Ints]:
        known = [self.start, *self.quick.values(), *(plan.blades for plan in self.plans.values())]
        most = len(self.start) if limit is None else limit
        return [
            blades
            for blades in known
            if blades is not None and len(self.rotor.moving(blades)) <= most
        ]

    def _with(self, plan: Plan, blades: Ints) -> Plan:
        residual, moved = self.rotor.residual(blades), len(self.rotor.moving(blades))
        return replace(
            plan,
            blades=blades,
            residual=residual,
            moved=moved,
            least=min(plan.least, residual.size),
        )

    def _least_moved_copy(self, blades: Ints) -> Ints:
        """Of the turned and mirrored copies that are as good, the one that moves fewest blades."""
        rotor = self.rotor
        enough = rotor.residual(blades).size + rotor.rounding
        kinds, here = rotor.kinds, rotor.kinds[: rotor.n]
        changed = np.count_nonzero(kinds[blades[: rotor.n]] != here)
        for copy in _copies(rotor, blades):
            count = np.count_nonzero(kinds[copy[: rotor.n]] != here)
            if count < changed and rotor.residual(copy).size <= enough and rotor.keeps_locks(copy):
                blades, changed = copy, count
        return tidied(rotor, blades)


def _copies(rotor: Rotor, blades: Ints) -> Iterator[Ints]:
    around = np.argsort(rotor.angles % 360, kind="stable")
    for ring in (blades[around], blades[around[::-1]]):
        for turn in range(rotor.n):
            copy = blades.copy()
            copy[around] = np.roll(ring, turn)
            yield copy
