"""Solves a problem that has wide rows or levels, by a series of our own models.

Each round solves a relaxation. If its answer breaks a wide row, or a ceiling on the levels, a cut
is added and the round is repeated. So every round's bound is true of the points under its ceiling.
"""

import math
from collections.abc import Callable
from typing import Any

from ...errors import InputError
from ...models.arrays import Number
from ...result import Result, Status, StopReason
from ...running.progress import reporting_progress
from ..translate.convex import Convex, Evaluation
from ..translate.extraction import IN_ROUNDS
from ..translate.forms import Form, fastest_form
from .cuts import Cuts
from .tally import Tally

Solve = Callable[..., Result]

# Of the time left, for a round that is only a guess and must not use it all up.
SHARE_OF_A_GUESS = 0.2
PASSED_ON = ("method", "threads", "seed", "prove", "client", "checkpoint", "certificate")


def solve_once(form: Form, solve: Solve, arguments: dict[str, Any]) -> Result:
    if not form.problem.takes_rounds:
        return solve(form.model, **arguments)
    return _Rounds(form, solve, arguments).run()


class _Rounds:
    """Values are of the objective as it is minimized. Its *plain* part is all but the levels."""

    def __init__(self, form: Form, solve: Solve, arguments: dict[str, Any]) -> None:
        self._form, self._problem, self._solve = form, form.problem, solve
        self._settings = {name: arguments[name] for name in PASSED_ON if name in arguments}
        self._tally, self._cuts = Tally(form, arguments), Cuts(form.problem)
        polynomial, pairs, _ = self._problem.objective
        self._is_flat = not (pairs or polynomial.linear or polynomial.quadratic)
        self._vector: Form | None = None
        for name in ("checkpoint", "certificate"):
            if arguments.get(name) is not None:
                if self._problem.as_vector is None:
                    raise InputError(f"{name}: holds one solve, and this model {IN_ROUNDS}")
                self._vector = fastest_form(self._problem.as_vector)
        if (start := arguments.get("start")) is not None:
            self._tally.offer(form.sites(form.model.permutation_of(start, "start")))

    def run(self) -> Result:
        tally, levels = self._tally, self._problem.levels
        shares = (
            [SHARE_OF_A_GUESS, 1] if tally.seconds_left < math.inf and not self._vector else [1]
        )
        try:
            with reporting_progress(tally.options.progress, tally.snapshot):
                if levels and self._is_flat:
                    self._bisect(levels)
                else:
                    for share in shares:
                        self._sweep(levels, share)
        except KeyboardInterrupt:  # between two rounds
            tally.requested_stop = StopReason.INTERRUPTED
        return tally.outcome()

    def _bisect(self, levels: Convex) -> None:
        """After a guess that fails, asks for anything better: that is often the proof."""
        tally, constant = self._tally, self._form.model.sign * self._form.model.constant
        low, top = levels.least, self._levels_at(tally.sites) if tally.sites else math.inf
        guesses = False
        while not tally.stop_reason:
            middle = (low + top) / 2
            if guesses and low < middle < self._cuts.limit(top):
                middle = math.ceil(middle) if levels.is_whole else middle
                sites = self._decide(middle, constant + middle, SHARE_OF_A_GUESS)[0]
                low = low if sites else middle
            elif not (sites := self._decide(top, math.inf, 1)[0]):
                return
            top, guesses = self._levels_at(sites) if sites else top, bool(sites)

    def _sweep(self, levels: Convex | None, share: float) -> None:
        """The best plain part, and again under a ceiling that rules its levels out."""
        tally, ceiling, above = self._tally, math.inf, math.inf
        while not tally.stop_reason:
            sites, bound, is_proven = self._decide(ceiling, above, share)
            if sites and levels is None and is_proven:
                tally.tighten(math.inf)
            if not sites or levels is None:
                return
            ceiling = min(self._levels_at(sites), tally.value - bound)
            above = above if is_proven else min(above, bound + ceiling)

    def _decide(
        self, ceiling: Number, above: Number, share: float
    ) -> tuple[list[int] | None, Number, bool]:
        """The feasible point with the best plain part among those whose levels are less than the
        ceiling, a bound on that part, and whether it is proven. `above` bounds all other points.
        """
        while True:
            if not self._cuts.can_tell(ceiling):
                above = min(above, self._tally.value - (ceiling - self._cuts.limit(ceiling)))
            form = self._vector or fastest_form(self._cuts.relaxation(ceiling))
            result = self._round(form, above, share)
            bound = form.model.sign * result.bound
            if result.permutation is None:
                return None, bound, False
            sites = self._sites(form, result)
            if form is self._vector or not self._cuts.cut_off(sites, ceiling):
                if self._tally.offer(sites):
                    return sites, bound, result.status is Status.OPTIMAL or self._is_flat
                if form is self._vector:  # it and the model differ within the rows' tolerance
                    return None, bound, False
                self._cuts.exclude(sites)
            if self._tally.stop_reason:
                return None, bound, False
            if self._problem.as_vector is not None:  # its rows are exact, where cuts come singly
                self._vector = fastest_form(self._problem.as_vector)

    def _round(self, form: Form, above: Number, share: float) -> Result:
        tally, levels = self._tally, self._problem.levels

        def note(state: Result) -> None:
            tally.running = state
            tally.tighten(
                min(above, form.model.sign * state.bound + (levels.least if levels else 0))
            )

        def on_solution(state: Result) -> bool:
            note(state)
            tally.offer(self._sites(form, state))
            is_enough = self._is_flat and not tally.options.prove
            return is_enough or tally.requested_stop is not None

        start = form.point(tally.sites) if tally.sites and form is not self._vector else None
        with tally.clock.paused():
            result = self._solve(
                form.model, **self._settings, start=start, callback=on_solution,
                time_limit=None if math.isinf(tally.seconds_left) else share * tally.seconds_left,
                gap=0.0 if levels else tally.options.gap, progress=tally.options.progress and note,
            )  # fmt: skip
        if result.permutation is not None:
            tally.offer(self._sites(form, result))
        note(result)
        tally.count(result)
        return result

    def _levels_at(self, sites: list[int]) -> Number:
        levels = self._problem.levels
        return Evaluation(self._problem.maxima, sites).value(levels) if levels else 0

    def _sites(self, form: Form, result: Result) -> list[int]:
        sites = form.sites(result.solutions[0].permutation)
        if form is not self._vector:
            return sites
        # An item with no binary at 1 is where the vector has none: at a made-up or fixed cell.
        ones, binaries = set(form.problem.grid.at(sites)), form.problem.grid.place

        def fitness(cell: int, is_allowed: bool) -> tuple[bool, bool]:
            return cell > 0 and cell in ones, is_allowed and (cell < 0 or cell not in binaries)

        rows = zip(self._problem.grid.cells.tolist(), self._problem.allowed.tolist(), strict=True)
        scores = (list(map(fitness, *row)) for row in rows)
        return [own.index(max(own)) for own in scores]
