"""A second stage 2, on the whole problem, whose subtrees the ledger never sees.

It is quicker than the first on easy models, and a guard against the first being of no use.
"""

import math
from collections.abc import Callable
from functools import cached_property

from ..engine import Step, Subtree, Traversal
from .ledger import Ledger

HEAD_START = 0.04  # about what the first nodes of a tree on ranges take
# Of one worker's stage 2. Without a point there is no cutoff, which only the first stage 2 needs.
SHARE, SHARE_WITHOUT_A_POINT = 0.04, 0.5


class Rival:
    def __init__(self, new_traversal: Callable[[], Traversal]) -> None:
        self._new_traversal, self._spent = new_traversal, 0.0

    @cached_property
    def _traversal(self) -> Traversal:
        traversal = self._new_traversal()
        traversal.start(Subtree())
        return traversal

    def is_due(self, ledger: Ledger, traversed: float) -> bool:
        share = SHARE_WITHOUT_A_POINT if ledger.best is None else SHARE
        return self._spent < HEAD_START + share * traversed

    def advance(self, ledger: Ledger, effort: float) -> Step:
        """Its point is left out unless it is the best so far."""
        cutoff = ledger.cutoff
        step = self._traversal.advance(cutoff, effort)
        self._spent += step.effort
        is_best = step.found is not None and ledger.offer(step.found)
        ledger.settle(None, step.nodes, None)
        ledger.raise_past(cutoff, math.inf if step.finished else self._traversal.lowest_bound())
        return step if is_best else step._replace(found=None)
