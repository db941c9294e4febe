"""Foretells the size of a best-first tree, whose bound rises with the logarithm of its nodes."""

import math
from collections.abc import Callable
from typing import NamedTuple

_FIRST_MARK = 8  # in nodes; the first few say nothing of the trend
_MOST_QUADRUPLINGS = 50.0  # far past any patience, and short of overflow


class _Mark(NamedTuple):
    nodes: int
    effort: float
    bound: float


class Forecast:
    def __init__(self) -> None:
        self.nodes, self.effort = 0, 0.0
        self._marks: list[_Mark] = []  # one for each doubling of the nodes

    def count_node(self, lowest_bound: Callable[[], float], is_diving: bool) -> None:
        self.nodes += 1
        if self.nodes == _FIRST_MARK << len(self._marks) and not (is_diving and self._marks[2:]):
            self._marks.append(_Mark(self.nodes, self.effort, lowest_bound()))

    def total_effort(self, cutoff: float) -> float | None:
        if len(self._marks) < 3:
            return None
        early, _, late = self._marks[-3:]
        if not late.bound > early.bound:
            return math.inf
        quadruplings = min((cutoff - late.bound) / (late.bound - early.bound), _MOST_QUADRUPLINGS)
        nodes = max(late.nodes * math.pow(4, quadruplings), 1.5 * self.nodes)
        return nodes * (late.effort - early.effort) / (late.nodes - early.nodes)
