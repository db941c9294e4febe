"""Takes two bounds through the same subtree, until either is done; and adds a bound to a form.

Structure suggests a bound, but does not promise that it is the better one. Each traversal is a
whole proof by itself, so the shares of effort decide only how long it takes.
"""

import math
from collections.abc import Callable

from ..engine import Engines, Step, Subtree, Traversal
from .best_first import BestFirst
from .bounder import Bounder
from .warm_starts import WarmStarts

LONGEST_HEAD_START = 1.0  # so that a challenger of no use delays a proof by a second at most
# The challenger is on course while it expects to need no more than so many head starts, and so
# many times what the holder has spent on the subtree without finishing.
PATIENCE, PATIENCE_WITH_THE_HOLDER = 20.0, 10.0
SHARE_OF_THE_LEADER = 0.9  # a right guess then costs a ninth more, and a wrong one ten times
FEW_NODES = 8  # the holder can take over so many of the challenger's without loss


def with_bound(
    engines: Engines, name: str, new_bounder: Callable[[], Bounder],
    warm_ups: tuple[Callable[[], None], ...] = (), *, head_start: float = 0.01,
    gives_evidence: bool = False,
) -> Engines:  # fmt: skip
    """Races the bound against the engines' stage 2, if they have one.

    `head_start` is about the effort that their stage 2 needs to show its worth. A certificate has
    only one tree: a bound that `gives_evidence` then takes it over, and any other is off.
    """
    evidence, warm_starts = engines.evidence, WarmStarts()
    if evidence is not None and not gives_evidence:
        return engines.without(name)
    holder = engines.traversal if evidence is None else None

    def traversal() -> Traversal:
        challenger = BestFirst(new_bounder(), warm_starts, evidence)
        return challenger if holder is None else Race(challenger, holder(), head_start)

    return engines._replace(traversal=traversal, warm_ups=(*engines.warm_ups, *warm_ups))


class Race:
    def __init__(self, challenger: BestFirst, holder: Traversal, head_start: float) -> None:
        self._challenger, self._holder, self._head_start = challenger, holder, head_start
        # The effort that the challenger is owed. It is kept from one subtree to the next.
        self._credit = min(head_start, LONGEST_HEAD_START)
        self._is_on_course = True
        self._holder_effort, self._finished = 0.0, False

    def start(self, subtree: Subtree) -> None:
        self._challenger.start(subtree)
        self._holder.start(subtree)
        self._holder_effort, self._finished = 0.0, False

    def advance(self, cutoff: float, effort: float) -> Step:
        expected = self._challenger.forecast.total_effort(cutoff)
        if expected is not None:
            allowed = PATIENCE * self._head_start + PATIENCE_WITH_THE_HOLDER * self._holder_effort
            self._is_on_course = expected < allowed
        share, is_challengers_turn = self._share_of_the_challenger(), self._credit > 0
        step = (self._challenger if is_challengers_turn else self._holder).advance(cutoff, effort)
        if is_challengers_turn:
            self._credit -= step.effort
        else:
            self._credit += step.effort * share / (1 - share)
            self._holder_effort += step.effort
        self._finished = step.finished
        return step

    def remaining(self) -> list[Subtree]:
        """The many nodes of a challenger that is behind would be a burden to the holder."""
        if self._finished:
            return []
        is_young = self._challenger.open_nodes <= FEW_NODES and not self._holder_effort
        return (self._challenger if self._is_on_course or is_young else self._holder).remaining()

    def lowest_bound(self) -> float:
        if self._finished:
            return math.inf
        return max(self._challenger.lowest_bound(), self._holder.lowest_bound())

    def _share_of_the_challenger(self) -> float:
        if self._is_on_course:
            return SHARE_OF_THE_LEADER
        is_ahead = self._challenger.lowest_bound() > self._holder.lowest_bound()
        return 0.5 if is_ahead else 1 - SHARE_OF_THE_LEADER
