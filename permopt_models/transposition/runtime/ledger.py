"""The accounts of a proof: the best points, and every subtree that is not yet ruled out."""

import heapq
import itertools
import math
import threading
from collections.abc import Callable, Hashable, Iterable
from fractions import Fraction
from typing import NamedTuple

from ...running.best_few import BestFew
from ..engine import Labels, Problem, Subtree

LARGEST_SIZE = Fraction(10**100)  # past all scaled values, and short of overflow in kernels


class Accounts(NamedTuple):
    """If the optimal value is at or under `cutoff`, then one of `subtrees` holds an optimum."""

    best: Labels | None = None
    cutoff: float = math.inf
    subtrees: tuple[Subtree, ...] = (Subtree(),)
    nodes: int = 0
    runners_up: tuple[Labels, ...] = ()

    @property
    def points(self) -> tuple[Labels, ...]:
        return () if self.best is None else (self.best, *self.runners_up)


class _Entry(NamedTuple):
    rank: tuple[float, float]
    ticket: int
    subtree: Subtree


class _Lent(NamedTuple):
    subtrees: list[Subtree]
    bound: float


class Ledger:
    """Lends subtrees to workers. A loan stays on the books until the worker settles it, so a
    worker that vanishes loses work but never a subtree. Safe to share between threads."""

    def __init__(
        self,
        problem: Problem,
        is_feasible: Callable[[Labels], bool],
        accounts: Accounts,
        gap: float = 0.0,
        deepest_first: bool = False,
        solutions: int = 1,
    ) -> None:
        self._problem, self._is_feasible, self._gap = problem, is_feasible, gap
        # Low bounds go first, so that the bound rises. Deep subtrees keep the queue short.
        self._deepest_first, self._tickets = deepest_first, itertools.count()
        self._lock = threading.Lock()
        self._waiting: list[_Entry] = []
        self._loans: dict[Hashable, _Lent] = {}
        self.root_bound = -math.inf
        self._kept: BestFew[Labels] = BestFew(solutions)
        self.best_value, self.lists_several = math.inf, solutions > 1
        self.cutoff = accounts.cutoff
        self.nodes = accounts.nodes
        self._enqueue(accounts.subtrees)
        for point in accounts.points:
            self.offer(point)

    @property
    def best(self) -> Labels | None:
        return self._kept.best

    @property
    def threshold(self) -> float:
        """A point joins those kept if its value is under this."""
        return float(self._kept.threshold)

    def points(self) -> list[Labels]:
        """Best first."""
        with self._lock:
            return self._kept.entries()

    @property
    def waiting(self) -> int:
        return len(self._waiting)

    @property
    def closed(self) -> bool:
        """Whether no point at or under the cutoff is left."""
        with self._lock:
            root_is_cut = self.root_bound > self.cutoff or self.root_bound == math.inf
            return root_is_cut or not (self._waiting or self._loans)

    @property
    def exact(self) -> bool:
        """Whether nothing was cut merely for lying within the user's gap."""
        wanted = self._must_reach(self.threshold)
        # The cutoff itself was searched, but a point may lie on the root bound.
        return self.cutoff >= wanted or self.root_bound > wanted

    def bound(self) -> float:
        """No feasible point has a lower value, those kept aside."""
        units = self._problem.units
        lowest = self.bound_of_the_tree()  # first: a subtree may be closed for a new cutoff
        least = max(self.root_bound, min(lowest, self.cutoff + units.step))
        return math.ceil(least) if units.step and math.isfinite(least) else least - units.slack

    def bound_of_the_tree(self) -> float:
        """The lowest of the open subtrees."""
        with self._lock:
            bounds = [loan.bound for loan in self._loans.values()]
            lowest = self._waiting if self._deepest_first else self._waiting[:1]
            return min([math.inf, *bounds, *(entry.subtree.bound for entry in lowest)])

    def offer(self, labels: Labels) -> bool:
        """Keeps a feasible point that is among the best so far. Says whether it is the best."""
        value, key = self._problem.value(labels), labels.tobytes()
        if not self._kept.wants(value, key) or not self._is_feasible(labels):
            return False
        with self._lock:
            if not self._kept.wants(value, key):
                return False
            self._kept.add(value, key, labels.copy())
            is_best, self.best_value = value < self.best_value, min(value, self.best_value)
            if self._kept.is_full:
                last = self.threshold
                self.cutoff = min(self.cutoff, self._must_reach(last) - self._allowance(last))
        return is_best

    def raise_root_bound(self, bound: float) -> None:
        self.root_bound = max(self.root_bound, bound)

    def raise_past(self, cutoff: float, lowest: float = math.inf) -> None:
        """For a traversal of the whole problem under this cutoff, whose points have been offered,
        and whose open nodes have this lowest bound."""
        self.raise_root_bound(min(lowest, math.nextafter(min(cutoff, self.cutoff), math.inf)))

    def lend(self, borrower: Hashable, count: int = 1) -> list[Subtree]:
        """Up to `count` subtrees, spread over the queue so that the rest stays as good a mix."""
        with self._lock:
            if count == 1:
                while self._waiting and self._waiting[0].subtree.bound > self.cutoff:
                    heapq.heappop(self._waiting)
                entries = [heapq.heappop(self._waiting)] if self._waiting else []
            else:
                self._waiting = sorted(e for e in self._waiting if e.subtree.bound <= self.cutoff)
                stride = max(1, math.ceil(len(self._waiting) / count))
                entries = self._waiting[::stride]
                del self._waiting[::stride]
            subtrees = [subtree for _, _, subtree in entries]
            if subtrees:
                self._loans[borrower] = _Lent(subtrees, min(each.bound for each in subtrees))
            return subtrees

    def report(
        self, borrower: Hashable, nodes: int, bound: float, remaining: list[Subtree] | None = None
    ) -> None:
        """Records progress on a loan. Points found must have been offered first."""
        with self._lock:
            self.nodes += nodes
            loan = self._loans[borrower]
            subtrees = loan.subtrees if remaining is None else remaining
            self._loans[borrower] = _Lent(subtrees, bound if bound > loan.bound else loan.bound)

    def settle(self, borrower: Hashable, nodes: int, remaining: list[Subtree] | None) -> None:
        """Ends a loan. `remaining` goes back in the queue; None puts the whole loan back."""
        with self._lock:
            self.nodes += nodes
            loan = self._loans.pop(borrower, None)
            if loan is not None:
                self._enqueue(loan.subtrees if remaining is None else remaining)

    def open_subtrees(self) -> list[Subtree]:
        with self._lock:
            return self._open()

    def accounts(self) -> Accounts:
        with self._lock:
            raised = (subtree.narrowed(bound=self.root_bound) for subtree in self._open())
            wanted = tuple(subtree for subtree in raised if subtree.bound <= self.cutoff)
            return Accounts(
                self.best, self.cutoff, wanted, self.nodes, (*self._kept.entries()[1:],)
            )

    def _open(self) -> list[Subtree]:
        lent = [subtree for loan in self._loans.values() for subtree in loan.subtrees]
        return [entry.subtree for entry in self._waiting] + lent

    def _enqueue(self, subtrees: Iterable[Subtree]) -> None:
        for subtree in subtrees:
            if math.isnan(subtree.bound):  # it would fail every comparison, and be lost
                subtree = subtree._replace(bound=-math.inf)
            if subtree.bound <= self.cutoff:
                depth = len(subtree.path)
                rank = (-depth, subtree.bound) if self._deepest_first else (subtree.bound, depth)
                heapq.heappush(self._waiting, _Entry(rank, next(self._tickets), subtree))

    def _must_reach(self, value: float) -> float:
        """A point counts as better than `value` if it is at or under this."""
        return value - self._problem.units.step - self._problem.units.slack

    def _allowance(self, value: float) -> float:
        """How much more may be cut while the result's gap stays within the user's."""
        if not self._gap:
            return 0.0
        units = self._problem.units
        size = float(min(abs(units.constant / units.scale + Fraction(value)), LARGEST_SIZE))
        allowance = 0.999 * min(self._gap, 1.0) * size - 2 * units.slack
        return max(0.0, math.floor(allowance) if units.step else allowance)
