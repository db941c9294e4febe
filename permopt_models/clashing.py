"""Finds constraints of one of our models that clash, none of them spare."""

import math
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from scipy.optimize import LinearConstraint

from .errors import InputError
from .methods import solve_model as solve
from .models.arrays import Array
from .models.assignment_model import AnyModel, AssignmentModel
from .models.model import Model
from .models.pairs import Fixed, Forbidden, Moves, PairRow
from .models.rows import LARGEST_HANDED_BACK_DENSE
from .result import Status, StopReason
from .running.clock import Clock
from .running.options import Options

# A part of an easy model may be hard. It is then put off, and often need not be decided at all.
FIRST_SECONDS, MORE_SECONDS = 0.25, 4.0
POINTS_KEPT = 8


class ModelRow(LinearConstraint):
    """One row of a model. `index` counts the rows of all its linear constraints, from 0."""

    def __init__(self, model: AnyModel, index: int) -> None:
        rows = model.rows
        is_small = rows.entries <= LARGEST_HANDED_BACK_DENSE
        A = (rows.G if is_small else rows.matrix)[[index]]
        super().__init__(A, rows.lb[[index]], rows.ub[[index]])
        self.index = index

    def __repr__(self) -> str:
        return f"<row {self.index}: from {self.lb[0]:g} to {self.ub[0]:g}>"


Member: TypeAlias = ModelRow | Moves | PairRow | Forbidden | Fixed


def clashing_members(
    model: AnyModel, time_limit: float | None, threads: int | None
) -> list[Member]:
    """See `conflict`."""
    Options(time_limit, 1 if threads is None else threads, 0, 0.0, True, None, None, False)
    members, tester = _members_of(model), _Tester(model, time_limit, threads)
    if not members or tester.is_feasible(members, math.inf):
        return []
    return [members[k] for k in sorted(_reduced(members, tester))]


def _members_of(model: AnyModel) -> list[Member]:
    fixed = model.fixed.items() if isinstance(model, AssignmentModel) else ()
    return [
        *(ModelRow(model, index) for index in range(len(model.rows))),
        *model.moves,
        *model.pair_rows[len(model.moves) :],
        *(Fixed(*pair) for pair in fixed),
        *(Forbidden(*pair) for pair in model.forbidden),
    ]


def _reduced(members: list[Member], tester: "_Tester") -> set[int]:
    """Drops halves, then quarters and so on: about 2 k log(m / k) solves for k of m members.

    What is kept is always proven infeasible. A member is needed once the others are seen to hold
    without it, which stays true as more of them go.
    """
    kept, needed, seconds = set(range(len(members))), set[int](), FIRST_SECONDS
    while kept != needed:
        groups = [sorted(kept - needed)]
        while groups:
            group = groups.pop()
            others = kept.difference(group)
            feasible = tester.is_feasible([members[k] for k in sorted(others)], seconds)
            if feasible is False:
                kept = others
            elif len(group) > 1:
                groups += [group[: len(group) // 2], group[len(group) // 2 :]]
            elif feasible:
                needed.update(group)
        seconds *= MORE_SECONDS
    return kept


class _Tester:
    """Decides whether some of a model's constraints can hold together."""

    def __init__(self, model: AnyModel, time_limit: float | None, threads: int | None) -> None:
        self._model, self._threads = model, threads
        self._time_limit = math.inf if time_limit is None else time_limit
        self._clock, self._solving = Clock(), 0.0
        self._points: list[Array] = []

    def is_feasible(self, members: Sequence[Member], seconds: float) -> bool | None:
        """None if that takes longer than `seconds`."""
        if not members:
            return True
        part = _without_objective(self._model, members)
        if any(part.is_feasible(x) for x in self._points):
            return True
        left = max(0.0, self._time_limit - self._clock.seconds - self._solving)
        with self._clock.paused():  # the solve's own clock leaves compiling out
            limit = min(seconds, left)
            result = solve(part, time_limit=limit, threads=self._threads, callback=lambda _: True)
        self._solving += result.seconds
        if result.stop_reason is StopReason.INTERRUPTED:
            raise KeyboardInterrupt
        if result.x is not None:
            self._points = [result.x, *self._points][:POINTS_KEPT]
            return True
        if result.status is Status.INFEASIBLE:
            return False
        if result.stop_reason is not StopReason.TIME_LIMIT:
            raise InputError("model: is too large to prove which of its constraints clash")
        if left <= seconds:
            raise TimeoutError(f"no conflict was proven within {self._time_limit:g} s")
        return None


def _without_objective(model: AnyModel, constraints: Any) -> AnyModel:
    if isinstance(model, Model):
        return Model(model.values, constraints=constraints)
    flow, distance = (np.zeros((size, size), np.int8) for size in (model.n, model.sites))
    return AssignmentModel(flow, distance, constraints=constraints)
