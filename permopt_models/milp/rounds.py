"""Turns a solver's answers into a proof about the model, or says that they fall short.

A round's bound, less all rounding, holds for the points not cut off. When it does not prove the
points that the monitor keeps, all those seen are cut off, as the model has judged them, and the
rest is solved. That is also how the k best are listed.
docs/how-it-works/verifiers.md lists what is assumed.
"""

import math
from collections.abc import Callable, Generator
from contextlib import closing
from fractions import Fraction
from functools import partial

from ..models.arrays import Ints
from ..models.assignment_model import AnyModel
from ..result import Result, StopReason
from ..running.monitor import Monitor
from .backend import Backend, Build, build
from .formulations import require_buildable
from .job import Job, Run, StoppedError, stepping
from .structure import plain_structure, structure_of

MAX_ROUNDS = 64
# Objectives differ by whole steps, so a solver may skip improvements of less than this part of one.
SKIPPED_PART_OF_A_STEP = 0.9


def run_backend(
    backend: Backend, model: AnyModel, monitor: Monitor, formulation: str | None
) -> Result:
    """A `formulation` is written over all the sites. None goes by the model's structure."""
    every_point = monitor.options.solutions > 1
    structure = plain_structure(model) if formulation else structure_of(model, every_point)
    require_buildable(structure)
    try:
        try:
            built = build(structure, backend, formulation, partial(poll, monitor))
        finally:
            monitor.build_seconds = monitor.clock.seconds
        rounds = Rounds(built, monitor, lambda job: job.on_a_thread(backend.solve))
        with closing(rounds.steps()) as steps:
            for _ in steps:
                monitor.nodes = rounds.nodes
                monitor.tighten_bound(model.sign * rounds.bound)
    except StoppedError:
        return monitor.unproven(monitor.stop_reason or StopReason.TIME_LIMIT)
    if rounds.is_proven:
        return rounds.proof()
    reason = StopReason.FINISHED if rounds.stalled else StopReason.PRECISION_LIMIT
    return monitor.unproven(monitor.stop_reason or reason)


def poll(monitor: Monitor) -> None:
    if monitor.stop_reason:
        raise StoppedError


def new_job(built: Build, monitor: Monitor, cut_off: list[Ints]) -> Job:
    program = built.program.with_rows([built.layout.cut_off(sites) for sites in cut_off])
    job, step = Job(program, built.layout, built.formulation, monitor), built.numbers.step
    if 2 * built.margin < (1 - SKIPPED_PART_OF_A_STEP) * step:
        job.gap = SKIPPED_PART_OF_A_STEP * step * program.scale
    return job


class Rounds:
    """Objectives and bounds here are the problem's: exact, and to be minimized."""

    def __init__(self, built: Build, monitor: Monitor, launch: Callable[[Job], Run]) -> None:
        self._built, self._monitor, self._launch = built, monitor, launch
        self.nodes = 0
        self.stalled = False
        self._seen: dict[bytes, Ints] = {}
        self._job: Job | None = None
        self._claim: Fraction | float = -math.inf  # the solver's, on the points not cut off
        self._best_not_cut: Fraction | float = math.inf

    @property
    def bound(self) -> Fraction | float:
        """On the points that the monitor does not keep: one that is cut off and not kept is
        infeasible, or is not under the threshold."""
        return min(self._valid_claim, self._monitor.threshold)

    @property
    def is_proven(self) -> bool:
        monitor, bound, threshold = self._monitor, self._valid_claim, self._monitor.threshold
        if monitor.stop_reason is StopReason.CALLBACK:  # it leaves points unjudged
            return False
        if math.isinf(bound) or math.isinf(threshold):
            return bound == math.inf
        if monitor.model.integral:  # objectives differ by whole numbers
            return threshold - bound < 1
        if threshold - bound > monitor.model.tolerance:
            return False
        tolerance, can_tell = monitor.resolution
        # The error of the data has its own half of the tolerance.
        return threshold - bound <= (tolerance - monitor.model.data_error if can_tell else 0)

    def proof(self) -> Result:
        return self._monitor.proven(exactly=self._valid_claim >= self._monitor.threshold)

    def steps(self) -> Generator[None, None, None]:
        """Yields often, and ends when no further round can help. Closing it stops the solver."""
        monitor = self._monitor
        self.note_kept_points()
        cut_off: list[Ints] = []
        for _ in range(MAX_ROUNDS + monitor.options.solutions - 1):
            self._job = job = new_job(self._built, monitor, cut_off)
            start = monitor.options.start if monitor.permutation is None else monitor.permutation
            if start is not None and not cut_off:
                job.start = job.layout.binaries_at(self._built.view.classes_at(start))
            finished = yield from self._watch(job, self._built.has_objective)
            if job.bound == math.inf and (yield from self._confirms_infeasible(cut_off)):
                self._claim = math.inf
            yield
            self.stalled = not finished and job.ends_on_stall
            is_stuck = len(self._seen) == len(cut_off) or self._valid_claim == -math.inf
            if self.is_proven or monitor.stop_reason or not finished or is_stuck:
                return
            cut_off, self._best_not_cut = list(self._seen.values()), math.inf

    def note_kept_points(self) -> None:
        """Takes in the points that others gave the monitor. The best is passed on to the solver."""
        for permutation in self._monitor.permutations:
            sites = self._built.view.classes_at(permutation)
            if sites.tobytes() not in self._seen:
                self._note(sites, is_feasible=True)
                if self._job is not None and permutation is self._monitor.permutation:
                    self._job.start = self._job.layout.binaries_at(sites)

    @property
    def _valid_claim(self) -> Fraction | float:
        """It is void if a point that it covers is known to be better."""
        return self._claim if self._claim <= self._best_not_cut else -math.inf

    def _confirms_infeasible(self, cut_off: list[Ints]) -> Run:
        """No margin can pay for a wrong "infeasible", so it must rest on small integers alone."""
        if self._built.rows_alone is None:
            return True
        job = new_job(self._built.rows_alone(), self._monitor, cut_off)
        yield from self._watch(job, has_objective=False)
        return job.bound == math.inf

    def _watch(self, job: Job, has_objective: bool) -> Run:
        earlier_nodes = self.nodes

        def take_news() -> None:
            self.nodes, bound = earlier_nodes + job.nodes, job.bound
            for sites in job.unseen_points():
                self._judge(sites)
            if has_objective and math.isfinite(bound):
                self._claim = max(self._claim, self._in_exact_terms(bound))

        return stepping(self._launch(job), take_news)

    def _judge(self, sites: Ints) -> None:
        monitor = self._monitor
        if sites.tobytes() not in self._seen and monitor.stop_reason is not StopReason.CALLBACK:
            self._note(sites, monitor.offer(self._built.view.permutation_at(sites)))

    def _note(self, sites: Ints, is_feasible: bool) -> None:
        self._seen[sites.tobytes()] = sites
        if is_feasible:
            self._best_not_cut = min(self._best_not_cut, self._built.problem.objective(sites))

    def _in_exact_terms(self, bound: float) -> Fraction:
        """The program's objective is a multiple of `step`, and within `error` of the problem's."""
        built, numbers = self._built, self._built.numbers
        least = Fraction(bound) / Fraction(built.program.scale) + built.constant - built.margin
        whole = math.ceil(least / numbers.step) * numbers.step
        return built.problem.constant + whole * numbers.unit - numbers.error
