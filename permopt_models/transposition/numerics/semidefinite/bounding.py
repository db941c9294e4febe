"""Decides how long to work on a relaxation: until the node is cut, or is unlikely to be."""

import math
from collections.abc import Callable, Generator, Iterator

import numpy as np

from ....models.arrays import Ints
from .ascent import Pace
from .relaxation import Relaxation
from .safe_bound import NO_BOUND

WORK_PER_EFFORT = 1.5e9
# A stiff penalty raises the estimate fastest. A soft one, around fixed centers, lets the vectors
# come to rest, and only then is the bound that can be certified close to the estimate.
_CLIMB, _SETTLE = Pace(10, 6.0, 0.2), Pace(10, 1.25, 0.0)
# Ever softer penalties around centers that still move are slower, and lose much less of it.
_SOFTEN, _SOFTER = Pace(20, 1.5, 0.1), 0.45
_MOST_ROUNDS, _MOST_RETRIES, _MOST_FAILURES = 30, 8, 3
_ROUNDS_AHEAD = 5.0  # how far progress is extrapolated
_DISTRUST = 0.66  # of the part of an estimate that is owed to violations
_LEAST_VARIANCE = 0.03  # that is counted on, as a share of that at the middle of the face
_MARGIN = 0.8  # of the estimate's lead over the cutoff

# In units of a typical cost for each vector:
_LEAD_TO_SETTLE, _LEAD_PER_RETRY, _STALLED = 0.011, 0.002, 0.01
# In typical costs. Each further try is much larger.
_FIRST_SHIFT = 0.03
# Settling signs is tried if this share of them lies on the anchor's axis, and is held there by a
# multiplier larger than the gap. Past the size, its inverse would not fit a slice.
_SHARE_WORTH_SETTLING, _ON_THE_AXIS, _MOST_SETTLED = 0.15, 0.95, 700

_WORK_OF_A_CALL = 20_000


class Bounding:
    """Its generators yield the work of each step. `bound` is valid but for the data's rounding."""

    def __init__(self, relaxation: Relaxation, cutoff: Callable[[], float]) -> None:
        self._relaxation, self._cutoff = relaxation, cutoff
        self._unit = relaxation.scale * relaxation.m
        program = relaxation.program
        # With a count as the only equation, estimates settle at once, and few signs are decided
        # until a node is cut. The patience that other rows need would cost a half more there.
        has_a_count = len(program.equations.low) == 1 and relaxation.size == relaxation.m + 1
        self._is_plain = has_a_count and not len(program.tight) and program.floor is None
        self._estimate, self._best = -math.inf, NO_BOUND

    @property
    def bound(self) -> float:
        return self._best.value

    def run(self, for_its_own_sake: bool) -> Iterator[float]:
        """With the flag, a good bound is worked out even if it will not cut the node."""
        yield from self.climb(for_its_own_sake)
        if for_its_own_sake and not self.bound > self._cutoff():
            yield from self.bound_anyway()

    def climb(self, for_its_own_sake: bool) -> Iterator[float]:
        failures = 0
        for number in range(_MOST_ROUNDS):
            before = self._estimate
            yield from self._round(renew=number > 0)
            rise, gap = self._estimate - before, self._cutoff() - self._estimate
            progress = max(rise, 0.0) if self._is_plain else abs(rise)
            missing = gap + _LEAD_TO_SETTLE * self._unit
            has_stalled = not missing <= _ROUNDS_AHEAD * progress
            if missing < 0 or (has_stalled and gap < 0 and not self._is_plain):
                yield from self._try_to_cut()
                failures += 1
                if self.bound > self._cutoff() or failures == _MOST_FAILURES:
                    return
            elif has_stalled and not (for_its_own_sake and progress >= _STALLED * self._unit):
                return

    def bound_anyway(self, softenings: int = 2, tries: int = 10) -> Iterator[float]:
        for number in range(softenings):
            yield from self._ascend(_SOFTEN._replace(penalty=_SOFTEN.penalty * _SOFTER**number))
        for number in range(tries):
            shift = _FIRST_SHIFT * self._relaxation.scale * 2.5**number
            if (yield from self._bound_safely(shift)):
                return

    def settled_signs(self) -> Generator[float, None, tuple[Ints, Ints]]:
        """Vectors that have one sign in all points at or under the cutoff, and 1 for a plus."""
        m, iterate = self._relaxation.m, self._relaxation.iterate
        is_held = -iterate.diagonal[:m] > self._cutoff() - self._estimate
        likely = np.count_nonzero(is_held & (np.abs(iterate.V[:m, 0]) > _ON_THE_AXIS))
        if self._is_plain or m > _MOST_SETTLED or likely < _SHARE_WORTH_SETTLING * m:
            return NO_BOUND.kept, NO_BOUND.kept
        if self.bound == -math.inf:
            yield from self.bound_anyway(softenings=1, tries=5)
        yield 5 * _WORK_OF_A_CALL + m**2 * (10 + m / 10)
        vectors, are_plus = self._best.settled(self._cutoff())
        return vectors[vectors < m], are_plus[vectors < m]

    def _try_to_cut(self) -> Iterator[float]:
        wide, near = self._relaxation.variances()
        near = wide if self._is_plain else near
        for retry in range(1, _MOST_RETRIES):
            lead = (yield from self._ascend(_SETTLE))[0] - self._cutoff()
            if not lead > 0:
                return
            # The largest shift that the lead may pay for, then smaller ones while they hold.
            surely_paid = 2 * _MARGIN * min(lead, 1e6 * self._unit) / wide
            shift = surely_paid / min(1.0, 1.3 * max(near, 0.0) / wide + _LEAST_VARIANCE)
            while (yield from self._bound_safely(shift)):
                if self.bound > self._cutoff():
                    return
                if shift <= surely_paid:
                    break
                shift /= 3
            if lead < retry * _LEAD_PER_RETRY * self._unit:
                return

    def _round(self, renew: bool) -> Iterator[float]:
        if renew:
            yield from self._relaxation.renew_cuts()
        estimate, excess = yield from self._ascend(_CLIMB)
        self._estimate = estimate - _DISTRUST * excess

    def _ascend(self, pace: Pace) -> Generator[float, None, tuple[float, float]]:
        result = self._relaxation.ascend(pace)
        yield 1.5 * _WORK_OF_A_CALL + (pace.sweeps + 1) * self._relaxation.work_of_a_sweep
        return result

    def _bound_safely(self, shift: float) -> Generator[float, None, bool]:
        """Returns whether the shift gave a bound."""
        found = yield from self._relaxation.safe_bound(shift)
        if found.value > self.bound:
            self._best = found
        yield 2 * _WORK_OF_A_CALL + 12 * self._relaxation.size**2
        return found.value > -math.inf
