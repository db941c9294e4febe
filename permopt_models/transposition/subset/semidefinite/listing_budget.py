"""How much work to risk on listing a node's points, learnt from how earlier tries went."""

import math

from ..choice import Choice

_LONGEST_WAIT = 64  # failed tries then cost under 2 % of the relaxations


class ListingBudget:
    """A try may cost about as much as relaxing the node. After a failure, tries get rarer."""

    def __init__(self, n: int, factor: float) -> None:
        self._factor = factor
        # By the count to choose: how many nodes to pass over after a failure, and now.
        self._interval, self._wait = [0] * (n + 1), [0] * (n + 1)

    def budget(self, choice: Choice) -> float:
        if choice.picks == 1:
            return math.inf
        if self._wait[choice.picks]:
            self._wait[choice.picks] -= 1
            return 0.0
        return self._factor * (400_000 + 100 * len(choice.free) ** 2)

    def record(self, choice: Choice, finished: bool) -> None:
        interval = 0 if finished else min(2 * self._interval[choice.picks] + 1, _LONGEST_WAIT)
        self._interval[choice.picks] = self._wait[choice.picks] = interval
