"""method="transposition-paper": the paper's two stages, with their stopping rules."""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import combinations
from typing import NoReturn

import numpy as np

from ..errors import InputError
from ..models.assignment_model import AnyModel
from ..models.model import Model
from ..result import Result, StopReason
from ..running.monitor import Monitor
from ..running.options import Options
from .conditions import Conditions
from .increments import Increments, Point, Swap
from .observer import Observer, Visit
from .orderings import orderings


class _StoppedError(Exception):
    """Leaves the walks when the monitor says stop."""


def run(model: AnyModel, monitor: Monitor, observer: Observer | None = None) -> Result:
    stages = _Stages(supported(model, monitor.options), monitor, observer or Observer())
    try:
        stages.first()
        stages.second()
    except _StoppedError:
        return monitor.unproven(monitor.stop_reason or StopReason.INTERRUPTED)
    return monitor.unproven(monitor.stop_reason or StopReason.FINISHED)


def supported(model: AnyModel, options: Options) -> Model:
    """The model, unless it asks for something that the paper does not have."""
    if not isinstance(model, Model):
        _refuse("orders values and takes no AssignmentModel")
    if model.moves:
        _refuse("takes only linear rows, and no Moves")
    if model.forbidden or model.pair_rows:
        _refuse("takes only linear rows, and no forbidden pairs or other rules on pairs")
    if options.solutions > 1:
        _refuse(f"finds one solution, and cannot give solutions={options.solutions}")
    return model


def _refuse(cause: str) -> NoReturn:
    raise InputError(f"method: 'transposition-paper' {cause}; use 'transposition'")


class _Stages:
    def __init__(self, model: Model, monitor: Monitor, observer: Observer) -> None:
        self.model, self.monitor, self.observer = model, monitor, observer
        self.increments = Increments(model)
        self.values: list[float] = model.values.tolist()
        self.least = min(self.values)
        self.sets: dict[tuple[object, ...], Conditions] = {}
        self.last: Visit | None = None
        self.best: Visit | None = None

    def first(self) -> None:
        n = self.model.n
        distinct = len(set(self.values)) == n
        for i, j in combinations(range(n), 2):
            self._poll()
            form = self.increments.factored(i, j)
            conditions = Conditions.of(form, self.model.sense)
            key = conditions.key(distinct)
            self.observer.pair(form, conditions, key in self.sets)
            if key not in self.sets:
                self._walk(self._new_points(conditions))
                self.sets[key] = conditions

    def second(self) -> None:
        self.observer.second_stage(self.best)
        self.last = self.best
        after = None if self.best is None else self.best.point
        points = orderings(
            self.values, self.model.sense == "max", partial(self._admits, None), after
        )
        self._walk(point for point in points if not self._in_a_set(point))

    def _new_points(self, conditions: Conditions) -> Iterator[Point]:
        for point in orderings(self.values, False, partial(self._admits, conditions)):
            if self._in_a_set(point):
                self.observer.skipped(point)
            else:
                yield point

    def _admits(
        self, conditions: Conditions | None, prefix: list[float], rest: list[float]
    ) -> bool:
        self._poll()
        return conditions is None or conditions.can_complete(prefix, rest, self.least)

    def _in_a_set(self, point: Point) -> bool:
        return any(conditions.hold(point, self.least) for conditions in self.sets.values())

    def _walk(self, points: Iterable[Point]) -> None:
        for point in points:
            before = self.last
            visit = self.last = self._visit(point)
            if not visit.feasible and before and self._loss(before, visit) > self.model.tolerance:
                self.observer.left()
                return
            is_best = visit.feasible and (not self.best or self._loss(self.best, visit) < 0)
            if is_best and self.monitor.offer(self.model.permutation_of(point)):
                self.best = visit

    def _visit(self, point: Point) -> Visit:
        rows, last = self.model.rows, self.last
        swaps: list[Swap] = []
        if last is None:
            gain, activity = 0.0, rows.G @ np.array(point)
        else:
            gain, activity = last.gain, last.activity
            for swap in self.increments.swaps(last.point, point):
                self._poll()
                swaps.append(swap)
                gain, activity = gain + swap.objective_change, activity + swap.row_changes
        visit = Visit(point, gain, activity, self.model.is_feasible(point))
        self.monitor.nodes += 1
        self.observer.visited(visit, swaps)
        return visit

    def _loss(self, before: Visit, after: Visit) -> float:
        return self.model.sign * (after.gain - before.gain)

    def _poll(self) -> None:
        if self.monitor.stop_reason:
            raise _StoppedError
