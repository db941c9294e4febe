"""Decides how long to work on a relaxation: until the node is cut, or is unlikely to be."""

import math
from collections.abc import Callable, Iterator

from ...numerics.semidefinite.ascent import Pace
from .relaxation import Relaxation

# A stiff penalty raises the estimate fastest. A soft one, around fixed centers, lets the vectors
# come to rest, and only then is the bound that can be made safe close to the estimate.
_CLIMB, _SETTLE = Pace(10, 6.0, 0.2), Pace(10, 1.25, 0.0)
_MOST_ROUNDS = 30  # only to end a run that creeps
_ROUNDS_AHEAD = 5.0  # how far progress is extrapolated
_DISTRUST = 0.66  # of the part of an estimate that is owed to violations
_MARGIN = 0.8  # of the estimate's lead over the cutoff

# In units of a typical cost for each position:
_LEAD_TO_SETTLE, _LEAD_PER_RETRY, _STALLED, _FIRST_MARGIN = 0.011, 0.002, 0.01, 0.02

_WORK_OF_A_CALL = 20_000  # a cost, not a choice: in the units that effort is counted in


class Bounding:
    """Its generators yield the work of each step. `bound` is valid but for the data's rounding."""

    def __init__(self, relaxation: Relaxation, cutoff: Callable[[], float]) -> None:
        self._relaxation, self._cutoff = relaxation, cutoff
        self._unit = relaxation.scale * relaxation.m
        self._estimate = self.bound = -math.inf

    def run(self, for_its_own_sake: bool) -> Iterator[float]:
        """With the flag, a good bound is worked out even if it will not cut the node."""
        for number in range(_MOST_ROUNDS):
            before = self._estimate
            yield from self._climb(renew=number > 0)
            progress = max(0.0, self._estimate - before)
            missing = self._cutoff() + _LEAD_TO_SETTLE * self._unit - self._estimate
            if missing < 0:
                yield from self._try_to_cut()
                if self.bound > self._cutoff():
                    return
            elif missing > _ROUNDS_AHEAD * progress and (
                not for_its_own_sake or progress < _STALLED * self._unit
            ):
                break
        if for_its_own_sake:
            yield from self._bound_anyway()

    def _try_to_cut(self) -> Iterator[float]:
        for retry in range(1, _MOST_ROUNDS):
            estimate = self._relaxation.ascend(_SETTLE)[0]
            yield self._work_of(_SETTLE)
            lead = estimate - self._cutoff()
            if lead > 0:
                yield from self._bound_safely(_MARGIN * lead)
            if self.bound > self._cutoff() or not lead > retry * _LEAD_PER_RETRY * self._unit:
                return

    def _bound_anyway(self) -> Iterator[float]:
        for _ in range(4):
            self._relaxation.ascend(_SETTLE)
            yield self._work_of(_SETTLE)
        self.bound = -math.inf
        for doublings in range(12):
            yield from self._bound_safely(_FIRST_MARGIN * self._unit * 2**doublings)
            if self.bound > -math.inf:
                return

    def _climb(self, renew: bool) -> Iterator[float]:
        if renew:
            yield from self._relaxation.renew_cuts()
        estimate, excess = self._relaxation.ascend(_CLIMB)
        self._estimate = estimate - _DISTRUST * excess
        yield _WORK_OF_A_CALL + self._work_of(_CLIMB)

    def _bound_safely(self, margin: float) -> Iterator[float]:
        self.bound = max(self.bound, (yield from self._relaxation.safe_bound(margin)))
        yield _WORK_OF_A_CALL + 10 * self._relaxation.m**2

    def _work_of(self, pace: Pace) -> float:
        relaxation = self._relaxation
        per_position = 2 * relaxation.m + 60 + 3 * relaxation.side_count
        sweep = relaxation.m * per_position + 20 * len(relaxation.cuts)
        return _WORK_OF_A_CALL + (pace.sweeps + 1) * sweep
