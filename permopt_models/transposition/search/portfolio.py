"""Shares one thread's effort among strategies, by how well each does on this problem."""

import math
from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Generic, TypeVar

import numpy as np

from ..engine import Labels
from .context import Context, Turns

C = TypeVar("C", bound=Context)

# A strategy's share is divided by this for the first rival that beats it, and by 2 for each other.
# The leader then has four fifths of the effort, and the others can still catch up.
HANDICAP = 8.0
# Small models are solved before a strategy that waits this long has cost them anything. It
# waits as long again for each 250 entries of a point, so that a first point precedes its set-up.
HEAD_START = 0.001
# A strategy is not judged by having no point yet, for this long and as much again for each
# thousand entries of a point. A spectral start or a table of swaps takes about that to build.
EFFORT_FOR_A_FIRST_POINT = 0.2


@dataclass(frozen=True)
class Strategy(Generic[C]):
    """`turns` offers its points to the context. It knows no time limit, so its runs start short and
    grow. It ends only if it finds that it does not apply."""

    name: str
    turns: Callable[[C], Turns]
    warm_up: Callable[[], None]  # compiles its kernels
    share: float = 1.0  # of the effort, against the others' shares, while it is not beaten


@dataclass(frozen=True)
class SearchPlan(Generic[C]):
    """Stage 1 as chosen for one problem. The strategies begin in their order."""

    new_context: Callable[[np.random.Generator], C]
    strategies: Sequence[Strategy[C]]

    @property
    def warm_ups(self) -> tuple[Callable[[], None], ...]:
        return tuple(dict.fromkeys(strategy.warm_up for strategy in self.strategies))

    def search(self, seed: int, thread: int) -> "Portfolio":
        context = self.new_context(np.random.default_rng([seed, thread]))
        return Portfolio(context, self.strategies)


@dataclass
class _Entrant:
    turns: Turns
    share: float
    due: float  # its effort so far, each part divided by its share at the time
    spent: float = 0.0
    efforts: list[float] = field(default_factory=lambda: [0.0])  # at which it set its own records
    records: list[float] = field(default_factory=lambda: [math.inf])

    def record_at(self, effort: float) -> float:
        return self.records[bisect_right(self.efforts, effort) - 1]


class Portfolio:
    """The `Search` of every form: a race, in which each strategy is judged by its own points."""

    def __init__(self, context: C, strategies: Sequence[Strategy[C]]) -> None:
        self._context, self._reported = context, context.best
        wait = HEAD_START * (1 + context.size / 250)
        self._entrants = [
            _Entrant(_when_due(each, context), each.share, due=rank * wait)
            for rank, each in enumerate(strategies)
        ]
        self._effort_to_report = 0.0

    def adopt(self, labels: Labels) -> None:
        context = self._context
        context.adopted = context.evaluate(context.vector_of(labels))
        context.offer(context.adopted)

    def advance(self, effort: float) -> Labels | None:
        context = self._context
        context.allowance = effort
        while context.allowance > 0 and self._entrants:
            self._give_turn(min(self._entrants, key=lambda entrant: entrant.due))
        self._effort_to_report -= effort
        if context.best is self._reported or self._effort_to_report > 0:
            return None
        labels = context.report()
        self._reported, self._effort_to_report = context.best, context.effort_between_reports
        return labels

    def _give_turn(self, entrant: _Entrant) -> None:
        context = self._context
        context.best_of_turn = math.inf
        effort = next(entrant.turns, None)
        if effort is None:
            self._entrants.remove(entrant)
            return
        context.allowance -= effort
        entrant.spent += effort
        if context.best_of_turn < entrant.records[-1]:
            entrant.efforts.append(entrant.spent)
            entrant.records.append(context.best_of_turn)
        entrant.due += effort / entrant.share * self._handicap(entrant)

    def _handicap(self, entrant: _Entrant) -> float:
        """A rival counts with what it had after the same effort, so a leader cannot stay ahead
        merely by being given more. The entrant is credited with gaining again what the latter half
        of its effort gained, so a slow starter is not written off."""
        record, earlier = entrant.records[-1], entrant.record_at(entrant.spent / 2)
        grace = EFFORT_FOR_A_FIRST_POINT * (1 + self._context.size / 1000)
        if self._context.shares_best or (record == math.inf and entrant.spent < grace):
            return 1.0
        promise = earlier - record if earlier < math.inf else 0.0
        to_beat = record - promise - self._context.resolution
        ahead = sum(rival.record_at(entrant.spent) < to_beat for rival in self._entrants)
        return HANDICAP * 2.0 ** (ahead - 1) if ahead else 1.0


def _when_due(strategy: Strategy[C], context: C) -> Turns:
    """Builds nothing before the first turn."""
    yield from strategy.turns(context)
