"""Races a bound whose nodes take milliseconds against a walk whose nodes take microseconds.

The logarithm of a tree's size is about in proportion to the gap at its root. So the dear bound
leads once the share of the walk's gap that it closes saves more nodes than it costs. As in any
race, each traversal is a whole proof by itself, and the shares decide only how long it takes.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

from ..engine import Engines, Step, Subtree, Traversal
from .best_first import BestFirst
from .bounder import Bounder
from .warm_starts import WarmStarts

HEAD_START = 0.1  # the walk's: a proof that is over by then never builds the dear bound
TRIAL = 0.001  # the walk's in each subtree, since it finishes a small one sooner in any case
# Of the effort, for the dear bound: until its gap is known, when it leads, and when it does not.
SHARE_UNTRIED, SHARE_AHEAD, SHARE_BEHIND = 0.08, 0.95, 0.02
STILL_TO_WALK = 10.0  # times what has been


def with_dear_bound(
    engines: Engines, name: str, new_bounder: Callable[[], Bounder],
    warm_ups: tuple[Callable[[], None], ...], is_favoured: bool = False,
) -> Engines:  # fmt: skip
    """For engines that have a stage 2. A favoured bound leads until its gap is known."""
    walk, standing, warm_starts = engines.traversal, Standing(is_favoured), WarmStarts()
    assert walk is not None
    if engines.evidence is not None:
        return engines.without(name)
    return engines._replace(
        traversal=lambda: DearRace(lambda: BestFirst(new_bounder(), warm_starts), walk(), standing),
        warm_ups=(*engines.warm_ups, *warm_ups),
    )


@dataclass
class Standing:
    """What all threads have seen. They write without a lock, as no proof rests on it."""

    is_favoured: bool
    walk_effort: float = 0.0
    walk_nodes: int = 0
    dear_effort: float = 0.0
    dear_nodes: int = 0
    # Of the subtree with the fewest pairs that both have bounded: those, and the two bounds.
    compared: tuple[float, float, float] = (math.inf, -math.inf, -math.inf)

    def share_of_the_dear(self, cutoff: float) -> float:
        pairs, of_the_walk, of_the_dear = self.compared
        if cutoff == math.inf:  # the walk is the quicker way to a point
            return SHARE_BEHIND
        if pairs == math.inf:
            return SHARE_AHEAD if self.is_favoured else SHARE_UNTRIED
        if not of_the_walk < min(of_the_dear, cutoff):
            return SHARE_BEHIND
        closed = 1 - max(cutoff - of_the_dear, 0.0) / (cutoff - of_the_walk)
        nodes = 1 + STILL_TO_WALK * self.walk_nodes * (1 + self.dear_effort / self.walk_effort)
        dearer = self.dear_effort / self.dear_nodes * self.walk_nodes / self.walk_effort
        return SHARE_AHEAD if nodes**closed > dearer else SHARE_BEHIND


class DearRace:
    def __init__(
        self, new_dear: Callable[[], BestFirst], walk: Traversal, standing: Standing
    ) -> None:
        self._new_dear, self._walk, self._standing = new_dear, walk, standing
        self._dear: BestFirst | None = None
        # The effort that the dear bound is owed.
        self._credit = 0.0 if standing.is_favoured else -HEAD_START * SHARE_UNTRIED
        self._leads = False
        self.start(Subtree())

    def start(self, subtree: Subtree) -> None:
        """Neither is given the subtree's bound, which would hide their own."""
        self._subtree, self._walked, self._finished = subtree, 0.0, False
        self._walk.start(subtree._replace(bound=-math.inf))
        if self._dear is not None:
            self._dear.start(subtree._replace(bound=-math.inf))

    def advance(self, cutoff: float, effort: float) -> Step:
        standing, share = self._standing, self._standing.share_of_the_dear(cutoff)
        self._leads = share == SHARE_AHEAD
        if self._subtree.bound > cutoff:
            step = Step(0, None, finished=True)
        elif self._is_the_dears_turn():
            step = self._advance_the_dear(cutoff, effort)
        else:
            step = self._walk.advance(cutoff, min(effort, 2 * TRIAL) if self._leads else effort)
            self._walked += step.effort
            self._credit = min(self._credit + step.effort * share / (1 - share), HEAD_START)
            standing.walk_effort += step.effort
            standing.walk_nodes += step.nodes
        self._finished = step.finished
        return step

    def remaining(self) -> list[Subtree]:
        if self._finished:
            return []
        if not self._leads:
            pieces = self._walk.remaining()
        else:
            pieces = [self._subtree] if self._dear is None else self._dear.remaining()
        bound = self.lowest_bound()
        return [piece.narrowed(bound=bound) for piece in pieces]

    def lowest_bound(self) -> float:
        if self._finished:
            return math.inf
        of_the_dear = -math.inf if self._dear is None else self._dear.lowest_bound()
        return max(self._subtree.bound, self._walk.lowest_bound(), of_the_dear)

    def _is_the_dears_turn(self) -> bool:
        return self._credit > 0 and self._walked >= TRIAL

    def _advance_the_dear(self, cutoff: float, effort: float) -> Step:
        if self._dear is None:
            self._dear = self._new_dear()
            self._dear.start(self._subtree._replace(bound=-math.inf))
        step, standing = self._dear.advance(cutoff, effort), self._standing
        self._credit -= step.effort
        standing.dear_effort += step.effort
        standing.dear_nodes += step.nodes
        pairs = len(self._subtree.fixed)
        if pairs < standing.compared[0] and self._dear.forecast.nodes:
            standing.compared = pairs, self._walk.lowest_bound(), self._dear.lowest_bound()
        return step
