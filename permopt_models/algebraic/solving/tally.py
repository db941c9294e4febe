"""What a solve in rounds has found and proven so far, and when it must stop."""

import math
from typing import Any

from ...errors import InternalError
from ...models.arrays import Number
from ...result import Result, Solution, Status, StopReason, relative_gap
from ...running.clock import Clock
from ...running.options import Options
from ..in_rounds import ModelInRounds
from ..translate.forms import Form


def solution_at(form: Form, sites: list[int], objective: Number) -> Solution:
    if (x := form.point(sites)) is None:
        raise InternalError("A round gave a point that the model does not have")
    return Solution(x, form.model.permutation_of(x), objective)


class Tally:
    """`value` and `bound` are of the objective as it is minimized."""

    def __init__(self, form: Form, arguments: dict[str, Any]) -> None:
        defaults = {"time_limit": None, "seed": 0, "gap": 0.0, "prove": True, "callback": None}
        defaults |= {"progress": False, "solutions": 1}
        given: Any = {name: arguments.get(name, default) for name, default in defaults.items()}
        self.options = Options(**given, threads=1, start=None)
        self._form, self._model, self._sign = form, ModelInRounds(form), form.model.sign
        self.sites: list[int] | None = None
        self.value: Number = math.inf
        self.bound: Number = -math.inf
        self.requested_stop: StopReason | None = None
        self.clock = Clock()  # stands still in a round, whose own clock leaves compiling out
        self._rounds: list[Result] = []
        self.running: Result | None = None

    @property
    def seconds_left(self) -> float:
        limit = self.options.time_limit
        return math.inf if limit is None else max(0.0, limit - self._seconds())

    @property
    def stop_reason(self) -> StopReason | None:
        if self.bound >= self.value:
            return StopReason.FINISHED
        if self.requested_stop:
            return self.requested_stop
        if self.options.gap and self.sites and self._gap() <= self.options.gap:
            return StopReason.GAP_REACHED
        return StopReason.TIME_LIMIT if self._rounds and not self.seconds_left else None

    def offer(self, sites: list[int]) -> bool:
        """Keeps the point if it is the best so far. Returns whether it is feasible."""
        if sites == self.sites:
            return True
        x = self._form.point(sites)
        if x is None or not self._model.is_feasible(x):
            return False
        if self._sign * (objective := self._model.objective(x)) < self.value:
            self.sites, self.value = sites, self._sign * objective
            if self.options.callback and self.options.callback(self.snapshot()):
                self.requested_stop = StopReason.CALLBACK
        return True

    def tighten(self, bound: Number) -> None:
        """Takes a bound on all points that are better than the best so far."""
        self.bound = max(self.bound, min(bound, self.value))

    def count(self, result: Result) -> None:
        self.running = None
        self._rounds.append(result)
        if result.stop_reason in (StopReason.INTERRUPTED, StopReason.WORKERS_LOST):
            self.requested_stop = result.stop_reason

    def snapshot(self) -> Result:
        return self._result(StopReason.RUNNING, is_proven=False)

    def outcome(self) -> Result:
        """Where nothing has called a stop, some round has ended without its proof, and says why."""
        reasons = (each.stop_reason for each in self._rounds[::-1] if not each.proved_by)
        unproven = (reason for reason in reasons if reason is not StopReason.CALLBACK)
        reason = self.stop_reason or next(unproven, StopReason.PRECISION_LIMIT)
        return self._result(reason, is_proven=self.bound >= self.value)

    def _seconds(self) -> float:
        rounds = filter(None, [*self._rounds, self.running])
        return self.clock.seconds + math.fsum(each.seconds for each in rounds)

    def _gap(self) -> float:
        return relative_gap(self.value if self.sites else None, min(self.bound, self.value))

    def _result(self, reason: StopReason, is_proven: bool) -> Result:
        sites, value = self.sites, self.value
        best = solution_at(self._form, sites, self._sign * value) if sites else None
        statuses = (
            (Status.OPTIMAL, Status.INFEASIBLE) if is_proven else (Status.FEASIBLE, Status.UNKNOWN)
        )
        provers = [each.proved_by for each in self._rounds if each.proved_by]
        return Result(
            status=statuses[best is None],
            stop_reason=reason,
            x=None if best is None else best.x,
            permutation=None if best is None else best.permutation,
            objective=None if best is None else best.objective,
            bound=self._sign * min(self.bound, value),
            gap=self._gap(),
            seconds=self._seconds(),
            nodes=sum(each.nodes for each in filter(None, [*self._rounds, self.running])),
            build_seconds=self.clock.seconds + sum(each.build_seconds for each in self._rounds),
            proved_by=provers[-1] if is_proven and provers else None,
        )
