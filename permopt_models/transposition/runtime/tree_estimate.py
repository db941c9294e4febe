"""Estimates how much of the tree is left, by proving weaker claims first.

A *probe* goes through the whole problem with a cutoff under the true one. Its tree is far smaller,
and grows about exponentially with the cutoff, so a few probes tell the size of the true tree. Each
one that finishes also proves a bound, which is worth having where no proof is in reach.
"""

import math
from typing import NamedTuple

import numpy as np

from ..engine import Engines, Subtree, Traversal
from .ledger import Ledger
from .schedule import SHORTEST_SLICE

EFFORT_BEFORE_PROBES = 0.3  # a proof that is over by then needs no estimate
# Of one worker's stage 2, for the probes.
SHARE_IN_REACH, SHARE_IN_DOUBT, SHARE_OUT_OF_REACH = 0.05, 0.2, 0.8
OUTGROWN = 3.0  # times the estimate
GROWTH, PATIENCE = 3.0, 6.0  # of a probe's effort over the last one's: aimed at, and borne with
LONGEST_STEP = 0.3  # of the way from the last probe's cutoff to the true one
LEAST_EFFORT = 0.002  # a shorter probe says nothing of the growth
# The growth slows down towards the true cutoff: over each further factor of e, by this share.
SLOWING = 0.02
# The search's share of the effort, by the logarithm of how many times the time left a proof needs.
SHARE_BY_SHORTFALL = ([math.log(3), math.log(30)], [0.04, 0.9])


class _Sample(NamedTuple):
    """Effort measures a tree: one node with a strong bound can stand for thousands without."""

    cutoff: float
    effort: float


class TreeEstimate:
    """One worker probes. All read the estimate."""

    def __init__(self, engines: Engines, ledger: Ledger, horizon: float, workers: int) -> None:
        """`horizon` is the effort that each worker has, or infinity."""
        self._workers = workers
        self._engines, self._ledger, self._horizon = engines, ledger, horizon
        self._samples: list[_Sample] = []
        self._probe: Traversal | None = None
        self._current = _Sample(-math.inf, 0.0)
        self._too_high, self._spent = math.inf, 0.0
        self._tree_effort, self._tree_nodes = 0.0, 0

    def record(self, effort: float, nodes: int) -> None:
        """Of a slice on the true tree."""
        self._tree_effort += effort
        self._tree_nodes += nodes

    def effort_left(self) -> float | None:
        """None until the probes have shown the growth, and when the tree has far outgrown them."""
        slope = self._slope()
        if slope is None:
            return None
        last = self._samples[-1]
        linear = slope * max(self._ledger.cutoff - last.cutoff, 0.0)
        total = last.effort * math.exp(min(math.log1p(SLOWING * linear) / SLOWING, 200))
        # The ledger also counts the nodes of earlier runs on the same checkpoint.
        done = self._tree_effort * self._ledger.nodes / max(self._tree_nodes, 1)
        return max(total - done, done / 4) if done < OUTGROWN * total else None

    def search_share(self, spent: float) -> float | None:
        """For a worker that has spent this effort. None without an estimate."""
        effort = self.effort_left()
        if effort is None or self._horizon == math.inf:
            return None
        # Effort can run ahead of the clock, so the time left is never taken for very short.
        time_left = max(self._horizon - spent, self._horizon / 4)
        shortfall = math.log(1e-9 + effort / self._workers / time_left)
        return float(np.interp(shortfall, *SHARE_BY_SHORTFALL))

    def probe_is_due(self, traversed: float, out_of_reach: bool) -> bool:
        if traversed < EFFORT_BEFORE_PROBES or self._ledger.cutoff == math.inf:
            return False
        in_doubt = self._slope() is not None and self.effort_left() is None
        share = SHARE_IN_DOUBT if in_doubt else SHARE_IN_REACH
        share = SHARE_OUT_OF_REACH if out_of_reach else share
        return self._spent < share * (traversed - EFFORT_BEFORE_PROBES)

    def probe(self, effort: float) -> float:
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
            # What it returned was offered, and no other wanted point is at or under its cutoff.
            ledger.raise_root_bound(math.nextafter(min(cutoff, ledger.cutoff), math.inf))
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
        samples = self._samples[:]
        for earlier in reversed(samples[:-1]):
            last = samples[-1]
            grown = last.effort >= max(GROWTH * earlier.effort, LEAST_EFFORT)
            if grown and last.cutoff > earlier.cutoff:
                return math.log(last.effort / earlier.effort) / (last.cutoff - earlier.cutoff)
        return None
