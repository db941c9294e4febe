"""Takes a cheap bound and the semidefinite one through the same subtree, until either is done.

Structure suggests the cheap bound, but does not promise that it is the better one. Each traversal
is a whole proof by itself, so the shares of effort decide only how long it takes.
"""

import math

from ..engine import Step, Subtree, Traversal
from .best_first import BestFirst

_EFFORT_PER_CUBE = 1.5e-8  # of the positions, for a few semidefinite nodes
_LONGEST_HEAD_START = 1.0
# The cheap bound is on course while it expects to need no more than so many of those efforts,
# and so many times what the semidefinite bound has spent on the subtree without finishing.
_PATIENCE, _PATIENCE_WITH_THE_OTHER = 20.0, 10.0
_SHARE_OF_THE_LEADER = 0.9
_FEW_NODES = 8


class Race:
    def __init__(self, cheap: BestFirst, strong: Traversal, n: int) -> None:
        self._cheap, self._strong = cheap, strong
        self._few_strong_nodes = _EFFORT_PER_CUBE * n**3
        # The effort that the cheap bound is owed. It is kept from one subtree to the next.
        self._credit = min(self._few_strong_nodes, _LONGEST_HEAD_START)
        self._is_on_course = True
        self._strong_effort, self._finished = 0.0, False

    def start(self, subtree: Subtree) -> None:
        self._cheap.start(subtree)
        self._strong.start(subtree)
        self._strong_effort, self._finished = 0.0, False

    def advance(self, cutoff: float, effort: float) -> Step:
        expected = self._cheap.expected_effort(cutoff)
        if expected is not None:
            allowed = _PATIENCE * self._few_strong_nodes
            self._is_on_course = expected < allowed + _PATIENCE_WITH_THE_OTHER * self._strong_effort
        share, is_cheap = self._share_of_the_cheap(), self._credit > 0
        step = (self._cheap if is_cheap else self._strong).advance(cutoff, effort)
        if step.finished or step.found is not None:  # only a part of the effort was used
            effort /= 10
        if is_cheap:
            self._credit -= effort
        else:
            self._credit += effort * share / (1 - share)
            self._strong_effort += effort
        self._finished = step.finished
        return step

    def remaining(self) -> list[Subtree]:
        """The many nodes of the cheap bound would be a burden to the other."""
        if self._finished:
            return []
        is_young = self._cheap.open_nodes <= _FEW_NODES and not self._strong_effort
        return (self._cheap if self._is_on_course or is_young else self._strong).remaining()

    def lowest_bound(self) -> float:
        if self._finished:
            return math.inf
        return max(self._cheap.lowest_bound(), self._strong.lowest_bound())

    def _share_of_the_cheap(self) -> float:
        if self._is_on_course:
            return _SHARE_OF_THE_LEADER
        is_ahead = self._cheap.lowest_bound() > self._strong.lowest_bound()
        return 0.5 if is_ahead else 1 - _SHARE_OF_THE_LEADER
