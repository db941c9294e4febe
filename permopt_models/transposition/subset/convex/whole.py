"""The core of the whole problem. It is worked out once, by whichever threads are waiting."""

import math
import threading
import time
from collections.abc import Generator, Iterator

import numpy as np

from ...numerics.convex_shift import largest_size, uniform_shift
from ..choice import BinaryProblem
from .core import Core
from .descent import descend, steps_per_slice
from .tangent import point_at, tangent

_STEPS_PER_POSITION = 4


class WholeCore:
    def __init__(self, binary: BinaryProblem) -> None:
        self._binary, self._lock = binary, threading.Lock()
        self._core: Core | None = None
        self._steps = self._work_out()

    def core(self) -> Generator[float, None, Core]:
        while self._core is None:
            with self._lock:
                work = next(self._steps, None)
                if work is None and self._core is None:  # a thread failed in it; so may this one
                    self._steps = self._work_out()
            yield work or 0.0
        return self._core

    def bound_by(self, deadline: float) -> float:
        """The best tangent that can be had in the time, or minus infinity."""
        labels, bound = self._binary.labels_with(()), -math.inf
        if labels is None or not self._binary.has_choice(labels):
            return bound
        steps = self.core()
        while time.perf_counter() < deadline and next(steps, None) is not None:
            pass
        if (core := self._core) is None:
            return bound
        point = point_at(core.center(), np.zeros(len(core.room)))
        most = steps_per_slice(core)
        for _ in range(0, _STEPS_PER_POSITION * len(labels), most):
            is_enough = descend(core, labels, point, math.inf, most)[1]
            bound = max(bound, tangent(core, labels, point)[0] - self._binary.rounding)
            if is_enough or time.perf_counter() > deadline:
                break
        return bound

    def _work_out(self) -> Iterator[float]:
        binary, problem = self._binary, self._binary.problem
        Q, low = binary.Q, np.full(problem.n, problem.levels[0])
        shift = yield from uniform_shift(Q)
        pull, room = Q @ low, binary.room - binary.sides @ low
        linear, constant = problem.c + 2 * pull, float((pull + problem.c) @ low)
        ones = int(problem.label_counts[1])
        core = Core(Q, shift, linear, constant, ones, binary.sides, room, room, largest_size(Q))
        self._core = core.with_shift(shift)
