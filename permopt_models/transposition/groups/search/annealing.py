"""Ever longer rounds of annealing, by swaps or by chains of them, whichever does better.

Where the flow is made of measures, each round is followed by a descent by resplits.
"""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from ....models.arrays import Ints
from ....models.limits import EPSILON
from ...engine import Labels, Subtree
from ...kernels.random_bits import random_state
from ..bound.parts import Squares
from ..grouping import Grouping
from .cooling import BEST_VALUE, HEAT, PATIENCE, STEPS_LEFT, UPHILL_SHARE, VALUE, Round, cool
from .fines import fines_of, recount
from .polishing import polish
from .proposals import empty_proposal
from .resplitting import Splitter, splitter_for
from .table import Landscape, table_at

WORK_PER_EFFORT = 1e9
WORK_OF_A_START = 2e5
FIRST_SWEEPS, GROWTH = 8, 1.25
# The shares of uphill steps with which a round may begin, and with which it ends.
FIRST_SHARES, LAST_SHARE = (0.1, 0.7), 0.002
# The share of rounds for the kind of move that did not find the best point.
OTHER_KIND = 0.2
SHARE_OF_POLISH = 0.5
# Whoever takes a point checks it on the whole model. That gets a small part of the time.
WORK_BETWEEN_REPORTS = 60  # for each pair of members


class GroupAnnealing:
    def __init__(
        self,
        grouping: Grouping,
        land: Landscape,
        measures: Callable[[], Squares | None],
        seed: int,
        thread: int,
    ) -> None:
        self._grouping, self._land, self._measures = grouping, land, measures
        self._rng = rng = np.random.default_rng([seed, thread])
        self._proposal = empty_proposal(land, rng, random_state(rng))
        self._best = rng.permutation(grouping.group_of_seat)
        self._best_value = self._reported_value = math.inf
        self._table, _ = table_at(land, self._best)
        self._usual_change = float(self._table.gain.std(axis=0).mean()) or 1.0
        self._fines = fines_of(grouping, self._usual_change)
        self._work_of_round = FIRST_SWEEPS * len(land.movable) * self._work_of_step(chains=False)
        self._work_to_report = 0.0
        self._chains_lead = self._polishing = False
        self._round = self._new_round(self._best, chains=False, share=0.0)

    def adopt(self, labels: Labels) -> None:
        self._round = self._new_round(self._grouping.groups_in(labels), self._chains_lead, 0.0)

    def advance(self, effort: float) -> Labels | None:
        work = effort * WORK_PER_EFFORT
        self._work_to_report -= work
        while work > 0:
            if self._round.state[STEPS_LEFT] <= 0:
                self._next_round()
                work -= WORK_OF_A_START + self._grouping.members**2
            now, state = self._round, (self._land, self._table, self._fines, self._proposal)
            if self._polishing and self._splitter is not None:
                work = polish(*state, self._splitter, now, max(work, 1.0))
            else:
                work = cool(*state, now, max(work, 1.0))
            if now.state[BEST_VALUE] < self._best_value - now.rounding:
                self._best, self._best_value = now.best.copy(), float(now.state[BEST_VALUE])
                self._chains_lead = now.chains
        return self._report()

    def start_polishing(self) -> None:
        """From the best point of this round."""
        self._round = self._new_round(self._round.best, self._round.chains, 0.0)
        self._round.state[[STEPS_LEFT, PATIENCE]] = self._work_of_round * SHARE_OF_POLISH
        self._polishing = True

    def _report(self) -> Labels | None:
        seated = self._grouping.seated(Subtree()) if self._work_to_report <= 0 else None
        if self._best_value >= self._reported_value or seated is None:
            return None
        self._reported_value = self._best_value
        self._work_to_report = WORK_BETWEEN_REPORTS * self._grouping.members**2
        return self._grouping.labels_of(self._best, seated)

    @cached_property
    def _splitter(self) -> Splitter | None:
        squares = self._measures()
        return None if squares is None else splitter_for(squares, self._rng)

    def _next_round(self) -> None:
        if not self._polishing and self._splitter is not None:
            self.start_polishing()
            return
        self._work_of_round *= GROWTH
        chains = self._chains_lead != (self._rng.random() < OTHER_KIND)
        share = math.exp(self._rng.uniform(*np.log(FIRST_SHARES)))
        point = self._best if self._best_value < math.inf else self._table.group_of
        self._round = self._new_round(point, chains, share)

    def _new_round(self, point: Ints, chains: bool, share: float) -> Round:
        """With a share of 0 it only descends."""
        self._table, value = table_at(self._land, point)
        self._polishing = False
        recount(self._fines, point)
        steps = math.ceil(self._work_of_round / self._work_of_step(chains))
        state = np.zeros(7)
        state[[VALUE, BEST_VALUE, UPHILL_SHARE, STEPS_LEFT]] = value, math.inf, share, steps
        state[HEAT] = 1e-3 * share * self._usual_change
        largest = float(np.abs(self._table.gain).max())
        return Round(
            state=state,
            best=point.copy(),
            chains=bool(chains),
            decay=(LAST_SHARE / share) ** (1 / steps) if share else 1.0,
            steering=min(0.5, 30 / math.sqrt(steps)),
            rounding=4096 * EPSILON * largest,
            hottest=1e3 * max(largest, self._usual_change),
            work_of_step=self._work_of_step(chains),
            work_of_swap=self._work_of_swap(),
        )

    def _work_of_step(self, chains: bool) -> float:
        grouping, rows = self._grouping, len(self._fines.lower)
        if chains:
            return 100.0 + 40 * rows + 30 * grouping.members / grouping.groups
        return 60.0 + 8 * rows + 1.3 * grouping.members + 2 * grouping.groups

    def _work_of_swap(self) -> float:
        grouping = self._grouping
        changed = grouping.groups if grouping.weights is None else 2
        return 30.0 + 2 * grouping.groups + 0.5 * grouping.members * changed * len(grouping.flows)
