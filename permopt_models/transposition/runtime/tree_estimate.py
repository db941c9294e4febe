"""Estimates the effort that a proof still needs, from the subtrees that are open.

Whatever the tree, workers report that some effort turned some subtrees into others, or into none.
A model of a subtree's size is fitted to those reports, and summed over all that are open.
"""

import math
import threading
from collections.abc import Iterable, Sequence

import numpy as np

from ..engine import Subtree
from .ledger import Ledger
from .subtree_sizes import Report, Shape, SizeModel

FIRST_FIT, GROWTH_BETWEEN_FITS = 0.1, 0.04  # of the effort so far; a fit takes a few milliseconds
FEWEST_REPORTS = 3
# A fit reads the latest reports, and as many of the largest others.
KEPT_REPORTS, MOST_SHAPES = 150, 20_000
# Times the effort so far. Past this, the fit has seen too little of the tree to be more than a
# lower limit, and the probes have their say.
FAR_OFF = 10.0
# The search's share of the effort, by the logarithm of how many times the time left a proof needs.
SHARE_BY_SHORTFALL = ([math.log(3), math.log(30)], [0.04, 0.9])


class TreeEstimate:
    """Any thread may report and read. One fits."""

    def __init__(self, ledger: Ledger, horizon: float, workers: int) -> None:
        """`horizon` is the effort that each worker has, or infinity."""
        self._ledger, self._horizon, self._workers = ledger, horizon, workers
        self._lock, self._reports = threading.Lock(), list[Report]()
        self.done, self._unassigned, self._fitted_at = 0.0, 0.0, 0.0
        self._left: float | None = None  # at the last fit
        self.by_probes = 0.0  # the whole tree

    def observe(self, before: Sequence[Subtree], after: Sequence[Subtree], effort: float) -> None:
        """The effort left `after` in the place of `before`."""
        old, new = set(before), set(after)
        closed, opened = self._shapes(old - new), self._shapes(new - old)
        with self._lock:
            self.done, self._unassigned = self.done + effort, self._unassigned + effort
            if old != new:
                effort, self._unassigned = self._unassigned, 0.0
                if closed and all(gap < math.inf for gap, _ in closed + opened):
                    self._reports.append(Report(sorted(closed), sorted(opened), effort))

    def update(self) -> None:
        """Fits anew, if enough has happened."""
        if self.done < max(FIRST_FIT, (1 + GROWTH_BETWEEN_FITS) * self._fitted_at):
            return
        with self._lock:
            self._reports = reports = _most_telling(self._reports)
            reports, done = reports[:], self.done
        left = None
        if len(reports) >= FEWEST_REPORTS:
            left = SizeModel(reports, done).total(self._shapes(self._ledger.open_subtrees()))
        self._left, self._fitted_at = left, done

    def effort_left(self) -> float | None:
        """None until some subtrees with bounds have been worked on, or some probes are done."""
        left, since = self._left, self.done - self._fitted_at
        left = 0.0 if left is None else max(left - since, left / 4)
        return (max(left, self.by_probes - self.done) if self.is_far_off else left) or None

    @property
    def is_far_off(self) -> bool:
        return self._left is None or self._left > FAR_OFF * self._fitted_at

    def search_share(self, spent: float) -> float | None:
        """For a worker that has spent this effort. None without an estimate."""
        effort = self.effort_left()
        if effort is None or self._horizon == math.inf:
            return None
        # Effort can run ahead of the clock, so the time left is never taken for very short.
        time_left = max(self._horizon - spent, self._horizon / 4)
        shortfall = math.log(1e-9 + effort / self._workers / time_left)
        return float(np.interp(shortfall, *SHARE_BY_SHORTFALL))

    def _shapes(self, subtrees: Iterable[Subtree]) -> list[Shape]:
        cutoff, shapes = self._ledger.cutoff, []
        for subtree in subtrees:
            bound, depth = subtree.bound, len(subtree.path)
            if bound == -math.inf and depth:  # split off before any bound was taken
                bound = self._ledger.root_bound
            if bound <= cutoff:
                shapes.append((cutoff - bound, depth))
        return shapes


def _most_telling(reports: list[Report]) -> list[Report]:
    largest = sorted(reports[:-KEPT_REPORTS], key=lambda report: report.effort)[-KEPT_REPORTS:]
    kept = largest + reports[-KEPT_REPORTS:]
    shapes = np.cumsum([len(report.closed) + len(report.opened) for report in reversed(kept)])
    return kept[-max(int(np.searchsorted(shapes, MOST_SHAPES)), 4 * FEWEST_REPORTS) :]
