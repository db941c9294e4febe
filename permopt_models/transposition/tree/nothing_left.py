"""Stage 2 for a problem that presolve has shown to be infeasible."""

import math

from ..engine import Step, Subtree


class NothingLeft:
    def start(self, subtree: Subtree) -> None:
        pass

    def advance(self, cutoff: float, effort: float) -> Step:
        return Step(0, None, finished=True)

    def remaining(self) -> list[Subtree]:
        return []

    def lowest_bound(self) -> float:
        return math.inf
