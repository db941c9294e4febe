"""Turns a solver's answers into a proof about the model, or says that they fall short.

A round's bound, less all rounding, holds for the points not cut off. When it does not prove the
points that the monitor keeps, all those seen are cut off, as the model has judged them, and the
rest is solved. That is also how the k best are listed. docs/verifiers.md lists what is assumed.
"""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np

from ..models.arrays import Ints
from ..models.assignment_model import AnyModel
from ..result import Result, StopReason
from ..running.monitor import Monitor
from .backend import Backend, Build, build
from .binary_form import permutation_of, sites_of
from .job import Job, StoppedError
from .program import Program, Row
from .reformulation import require_buildable

MAX_ROUNDS = 64
# Objectives differ by whole steps, so a solver may skip improvements of less than this part of one.
SKIPPED_PART_OF_A_STEP = 0.9


def run_backend(
    backend: Backend, model: AnyModel, monitor: Monitor, formulation: str | None
) -> Result:
    def poll() -> None:
        if monitor.stop_reason:
            raise StoppedError

    require_buildable(model)
    try:
        try:
            built = build(model, backend, formulation, poll)
        finally:
            monitor.build_seconds = monitor.clock.seconds
        return _Rounds(backend, built, monitor).run()
    except StoppedError:
        return monitor.unproven(monitor.stop_reason or StopReason.TIME_LIMIT)


class _Rounds:
    """Objectives and bounds here are the problem's: exact, and to be minimized."""

    def __init__(self, backend: Backend, built: Build, monitor: Monitor) -> None:
        self.backend, self.built, self.monitor, self.model = backend, built, monitor, monitor.model
        self.seen: dict[bytes, Ints] = {}
        self.start = monitor.options.start
        self.best_not_cut: Fraction | float = math.inf
        if monitor.permutation is not None:
            self.best_not_cut = built.problem.objective(sites_of(self.model, monitor.permutation))

    def run(self) -> Result:
        monitor = self.monitor
        for _ in range(MAX_ROUNDS + monitor.options.solutions - 1):
            seen_before, cuts = len(self.seen), self._cuts()
            job = self._job(self.built.program, cuts)
            finished = self._solve(job, trust_bound=True)
            if job.bound == math.inf and not self._confirms_infeasible(cuts):
                job.bound = -math.inf
            bound = self._bound(job)
            # A callback's stop leaves points unjudged, which a proof must not.
            if monitor.stop_reason is not StopReason.CALLBACK and self._is_proven(bound):
                return monitor.proven(exactly=bound >= monitor.threshold)
            if monitor.stop_reason:
                return monitor.unproven(monitor.stop_reason)
            if not finished and job.ends_on_stall:
                return monitor.unproven(StopReason.FINISHED)
            if not finished or len(self.seen) == seen_before or bound == -math.inf:
                break
            self.start, self.best_not_cut = None, math.inf
        return monitor.unproven(StopReason.PRECISION_LIMIT)

    def _cuts(self) -> list[Row]:
        return [_cut_off(sites, self.built.problem.sites) for sites in self.seen.values()]

    def _job(self, program: Program, cuts: list[Row]) -> Job:
        problem, step = self.built.problem, self.built.numbers.step
        start = None if self.start is None else sites_of(self.model, self.start)
        program = replace(program, rows=program.rows + cuts)
        job = Job(program, (problem.items, problem.sites), self.monitor, start)
        if 2 * self.built.margin < (1 - SKIPPED_PART_OF_A_STEP) * step:
            job.gap = SKIPPED_PART_OF_A_STEP * step * program.scale
        return job

    def _confirms_infeasible(self, cuts: list[Row]) -> bool:
        """No margin can pay for a wrong "infeasible", so it must rest on small integers alone."""
        if self.built.rows_alone is None:
            return True
        job = self._job(self.built.rows_alone(), cuts)
        self._solve(job, trust_bound=False)
        return job.bound == math.inf

    def _solve(self, job: Job, trust_bound: bool) -> bool:
        monitor, earlier_nodes = self.monitor, self.monitor.nodes

        def watch(sites: Ints | None) -> bool:
            monitor.nodes = earlier_nodes + job.nodes
            if sites is not None:
                self._judge(sites)
            # A point that is cut off and not kept is infeasible, or is not under the threshold.
            if trust_bound and math.isfinite(bound := self._bound(job)):
                monitor.tighten_bound(self.model.sign * min(bound, monitor.threshold))
            return monitor.stop_reason is not None

        finished = job.run(self.backend.solve, watch)
        for sites in [*job.unseen_points(), None]:
            if monitor.stop_reason is not StopReason.CALLBACK:
                watch(sites)
        return finished

    def _judge(self, sites: Ints) -> None:
        if sites.tobytes() in self.seen:
            return
        self.seen[sites.tobytes()] = sites
        if self.monitor.offer(permutation_of(self.model, sites)):
            self.best_not_cut = min(self.best_not_cut, self.built.problem.objective(sites))

    def _bound(self, job: Job) -> Fraction | float:
        """On the points not cut off. It is void if one of them is known to be better.

        The program's objective is a multiple of `step`, and within `error` of the problem's.
        """
        problem, numbers, program, margin, _ = self.built
        bound: Fraction | float = job.bound
        if math.isfinite(bound):
            steps = math.ceil((Fraction(bound) / Fraction(program.scale) - margin) / numbers.step)
            bound = problem.constant + steps * numbers.step * numbers.unit - numbers.error
        return bound if bound <= self.best_not_cut else -math.inf

    def _is_proven(self, bound: Fraction | float) -> bool:
        threshold = self.monitor.threshold
        if math.isinf(bound) or math.isinf(threshold):
            return bound == math.inf
        if self.model.integral:  # objectives differ by whole numbers
            return threshold - bound < 1
        tolerance, can_tell = self.monitor.resolution
        return threshold - bound <= (tolerance if can_tell else 0)


def _cut_off(sites: Ints, site_count: int) -> Row:
    columns = np.arange(len(sites)) * site_count + sites
    return Row(columns.tolist(), [1] * len(sites), -math.inf, len(sites) - 1)
