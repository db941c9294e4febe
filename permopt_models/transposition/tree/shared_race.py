"""Races any two traversals, where the problem's structure says which deserves what share.

Each is a whole proof by itself, so the shares decide only how long it takes.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from ..engine import Engines, Step, Subtree, Traversal

FAR_BEHIND = 2.0  # times the other's gap


class Shares(NamedTuple):
    """Of the effort, for the newcomer."""

    usual: float
    when_far_behind: float
    head_start: float  # a proof that is over by then never builds the other
    # The effort that the other needs for its root. Until then the two are not compared, and no
    # subtree is split: it would be left with branchings that are of no use to it.
    undivided: float = 0.0


@dataclass
class _Verdicts:
    """Threads write without a lock, as no proof rests on it."""

    far_behind: int = 0  # how many more comparisons found that than did not
    holder_effort: float = 0.0


def with_traversal(
    engines: Engines, name: str, new_traversal: Callable[[], Traversal],
    warm_up: Callable[[], None], shares: Shares,
) -> Engines:  # fmt: skip
    """Adds one that gives no evidence. It runs alone if the engines have no stage 2."""
    if engines.evidence is not None:
        return engines.without(name)
    holder, verdicts, warm_ups = engines.traversal, _Verdicts(), (*engines.warm_ups, warm_up)
    if holder is None:
        return engines._replace(traversal=new_traversal, warm_ups=warm_ups)
    return engines._replace(
        traversal=lambda: SharedRace(new_traversal, holder, shares, verdicts), warm_ups=warm_ups
    )


class _Runner:
    """A traversal that is built, and started, only when it gets a turn."""

    def __init__(self, new_traversal: Callable[[], Traversal]) -> None:
        self._new_traversal = new_traversal
        self._traversal: Traversal | None = None
        self._running: Traversal | None = None
        self._subtree = Subtree()

    def start(self, subtree: Subtree) -> None:
        self._subtree, self._running = subtree, None

    def advance(self, cutoff: float, effort: float) -> Step:
        if self._running is None:
            self._running = self._traversal = self._traversal or self._new_traversal()
            self._running.start(self._subtree)
        return self._running.advance(cutoff, effort)

    def remaining(self) -> list[Subtree]:
        return [self._subtree] if self._running is None else self._running.remaining()

    def lowest_bound(self) -> float:
        return self._subtree.bound if self._running is None else self._running.lowest_bound()


class SharedRace:
    def __init__(
        self, newcomer: Callable[[], Traversal], holder: Callable[[], Traversal], shares: Shares,
        verdicts: _Verdicts,
    ) -> None:  # fmt: skip
        self._newcomer, self._holder = _Runner(newcomer), _Runner(holder)
        self._shares, self._verdicts = shares, verdicts
        self._credit = shares.head_start  # the effort that the newcomer is owed
        self._subtree, self._finished = Subtree(), False

    def start(self, subtree: Subtree) -> None:
        self._newcomer.start(subtree)
        self._holder.start(subtree)
        self._subtree, self._finished = subtree, False

    def advance(self, cutoff: float, effort: float) -> Step:
        share = self._share
        if self._credit > 0:
            step = self._newcomer.advance(cutoff, effort)
            self._credit -= step.effort
        else:
            step = self._holder.advance(cutoff, effort * min(1.0, 2 * (1 - share)))
            self._credit += step.effort * share / (1 - share)
            self._verdicts.holder_effort += step.effort
            if not (step.finished or self._is_early):
                self._compare(cutoff)
        self._finished = step.finished
        return step

    def remaining(self) -> list[Subtree]:
        if self._finished:
            return []
        if self._is_early:
            return [self._subtree.narrowed(bound=self.lowest_bound())]
        leader, bound = self._newcomer if self._share >= 0.5 else self._holder, self.lowest_bound()
        return [piece.narrowed(bound=bound) for piece in leader.remaining()]

    def lowest_bound(self) -> float:
        if self._finished:
            return math.inf
        return max(self._newcomer.lowest_bound(), self._holder.lowest_bound())

    @property
    def _is_early(self) -> bool:
        return self._verdicts.holder_effort < self._shares.undivided

    @property
    def _share(self) -> float:
        is_behind = self._verdicts.far_behind > 0
        return self._shares.when_far_behind if is_behind else self._shares.usual

    def _compare(self, cutoff: float) -> None:
        own, other = self._newcomer.lowest_bound(), self._holder.lowest_bound()
        if cutoff < math.inf and min(own, other) > self._subtree.bound:
            self._verdicts.far_behind += 1 if cutoff - own > FAR_BEHIND * (cutoff - other) else -1
