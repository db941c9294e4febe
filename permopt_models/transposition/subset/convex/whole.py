"""The core of the whole problem. It is worked out once, by whichever threads are waiting."""

import math
import time
from collections.abc import Generator

import numpy as np

from ...numerics.convex_shift import largest_size, uniform_shift
from ...tree.shared_work import SharedWork
from ..choice import BinaryProblem
from .core import Core
from .descent import descend, steps_per_slice
from .tangent import point_at, tangent

_STEPS_PER_POSITION = 4  # each step settles about one entry


class WholeCore(SharedWork[Core]):
    def __init__(self, binary: BinaryProblem) -> None:
        self._binary = binary
        super().__init__(self._work_out)

    def bound_by(self, deadline: float) -> float:
        """The best tangent that can be had in the time, or minus infinity."""
        labels, bound = self._binary.labels_with(()), -math.inf
        if labels is None or not self._binary.has_choice(labels):
            return bound
        while self.result is None and time.perf_counter() < deadline:
            self.step()
        if (core := self.result) is None:
            return bound
        point = point_at(core.center(), np.zeros(len(core.room)))
        most = steps_per_slice(core)
        for _ in range(0, _STEPS_PER_POSITION * len(labels), most):
            is_enough = descend(core, labels, point, math.inf, most)[1]
            bound = max(bound, tangent(core, labels, point)[0] - self._binary.rounding)
            if is_enough or time.perf_counter() > deadline:
                break
        return bound

    def _work_out(self) -> Generator[float, None, Core]:
        binary, problem = self._binary, self._binary.problem
        Q, low = binary.Q, np.full(problem.n, problem.levels[0])
        shift = yield from uniform_shift(Q)
        pull, room = Q @ low, binary.room - binary.sides @ low
        linear, constant = problem.c + 2 * pull, float((pull + problem.c) @ low)
        ones = int(problem.label_counts[1])
        core = Core(Q, shift, linear, constant, ones, binary.sides, room, room, largest_size(Q))
        return core.with_shift(shift)
