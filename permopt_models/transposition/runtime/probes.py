"""Raises the bound where a proof is far off, by proving weaker claims first.

A *probe* goes through the whole problem with a cutoff under the true one. Its tree is far smaller,
and grows about exponentially with the cutoff. Each one that finishes proves a bound, and a few
tell the true tree's order of magnitude.
"""

import math
from typing import NamedTuple

from ..engine import Engines, Subtree, Traversal
from .ledger import Ledger
from .schedule import SHORTEST_SLICE

EFFORT_BEFORE_PROBES = 0.3  # a proof that is over by then needs no better bound on the way
GROWTH, PATIENCE = 3.0, 6.0  # of a probe's effort over the last one's: aimed at, and borne with
LONGEST_STEP = 0.3  # of the way from the last probe's cutoff to the true one
LEAST_EFFORT = 0.002  # a shorter probe says nothing of the growth
# The growth slows down towards the true cutoff: over each further factor of e, by this share.
SLOWING = 0.02


class _Sample(NamedTuple):
    """Effort measures a tree: one node with a strong bound can stand for thousands without."""

    cutoff: float
    effort: float


class Probes:
    def __init__(self, engines: Engines, ledger: Ledger) -> None:
        self._engines, self._ledger = engines, ledger
        self._samples: list[_Sample] = []
        self._probe: Traversal | None = None
        self._current = _Sample(-math.inf, 0.0)
        self._too_high, self._spent = math.inf, 0.0

    def is_due(self, traversed: float, share: float) -> bool:
        """For this share of a worker's stage 2."""
        allowed = share * (traversed - EFFORT_BEFORE_PROBES)
        return self._spent < allowed and self._ledger.cutoff < math.inf

    def effort_of_the_whole(self) -> float:
        """Of the true tree; 0 until the probes have shown the growth."""
        if (slope := self._slope()) is None:
            return 0.0
        last = self._samples[-1]
        linear = slope * max(self._ledger.cutoff - last.cutoff, 0.0)
        return last.effort * math.exp(min(math.log1p(SLOWING * linear) / SLOWING, 200))

    def advance(self, effort: float) -> float:
        """Works for at most about this effort, and returns how much that was."""
        ledger = self._ledger
        effort = min(effort, max(SHORTEST_SLICE, self._current.effort / 6))
        self._spent += effort
        if self._probe is None and not self._begin():
            return effort
        assert self._probe is not None
        cutoff = min(self._current.cutoff, ledger.cutoff)
        step = self._probe.advance(cutoff, effort)
        self._current = _Sample(cutoff, self._current.effort + effort)
        if step.found is not None:
            ledger.offer(step.found)
        if step.finished:
            ledger.raise_past(cutoff)
            self._samples.append(self._current)
            self._probe = None
        elif self._samples and self._current.effort > GROWTH * PATIENCE * self._last_effort():
            self._too_high, self._probe = cutoff, None
        return effort

    def _last_effort(self) -> float:
        return max(self._samples[-1].effort, self._spent / 20)

    def _begin(self) -> bool:
        low = self._samples[-1].cutoff if self._samples else self._ledger.bound()
        if not math.isfinite(low) or self._engines.traversal is None:
            return False
        step = LONGEST_STEP * (self._ledger.cutoff - low) * (1.0 if self._samples else 0.1)
        if (slope := self._slope()) is not None:
            step = min(step, math.log(GROWTH) / slope)
        self._current = _Sample(low + min(step, (self._too_high - low) / 2), 0.0)
        self._too_high = math.inf
        self._probe = self._engines.traversal()
        self._probe.start(Subtree())
        return True

    def _slope(self) -> float | None:
        """Of the logarithm of the effort, against the cutoff."""
        samples = self._samples
        for earlier in reversed(samples[:-1]):
            last = samples[-1]
            grown = last.effort >= max(GROWTH * earlier.effort, LEAST_EFFORT)
            if grown and last.cutoff > earlier.cutoff:
                return math.log(last.effort / earlier.effort) / (last.cutoff - earlier.cutoff)
        return None
