"""One subtree at a worker: reports on it, and hands it back in pieces if the bound stands still."""

from collections.abc import Hashable

from ..engine import Step, Subtree, Traversal
from .ledger import Ledger
from .tree_estimate import TreeEstimate

# How often the estimate hears what is left, and how long the bound may stand still: as shares of
# the worker's stage 2 so far, and at least.
REPORT_SHARE, LEAST_REPORT_EFFORT = 0.02, 0.04
STANDSTILL_SHARE, LEAST_STANDSTILL = 0.08, 0.25
# Each piece must be entered anew, and a dear bound loses its warm start. So a loan that is handed
# back has earned it, by effort for each piece and by nodes.
EFFORT_PER_PIECE, FEWEST_NODES = 0.003, 20


class Loan:
    def __init__(
        self,
        borrower: Hashable,
        subtree: Subtree,
        traversal: Traversal,
        estimate: TreeEstimate | None,
    ) -> None:
        self._borrower, self._estimate = borrower, estimate
        self._subtree, self._traversal = subtree, traversal
        self._reported, self._unreported_effort = [subtree], 0.0
        self._nodes, self._bound, self._standstill = 0, subtree.bound, 0.0
        traversal.start(subtree)

    def goes_on_after(self, ledger: Ledger, step: Step, traversed: float) -> bool:
        """Books a step, once its point has been offered. False means that the loan is settled."""
        self._unreported_effort += step.effort
        if step.finished:
            ledger.settle(self._borrower, step.nodes, self._observed([]))
            return False
        ledger.report(self._borrower, step.nodes, self._traversal.lowest_bound())
        if self._estimate is None:  # nobody is watching
            return True
        self._nodes, self._standstill = self._nodes + step.nodes, self._standstill + step.effort
        if self._unreported_effort < max(LEAST_REPORT_EFFORT, REPORT_SHARE * traversed):
            return True
        self.publish(ledger)
        if (bound := ledger.bound_of_the_tree()) > self._bound:
            self._bound, self._standstill = bound, 0.0
        pieces = len(self._reported)
        borne = max(LEAST_STANDSTILL, STANDSTILL_SHARE * traversed, EFFORT_PER_PIECE * pieces)
        if self._standstill < borne or self._nodes < FEWEST_NODES or self.is_on_first_node():
            return True
        self.settle(ledger)
        return False

    def is_on_first_node(self) -> bool:
        remaining = self._traversal.remaining()
        return len(remaining) == 1 and len(remaining[0].path) <= len(self._subtree.path)

    def publish(self, ledger: Ledger) -> None:
        remaining = self._observed(self._traversal.remaining())
        ledger.report(self._borrower, 0, self._traversal.lowest_bound(), remaining)

    def settle(self, ledger: Ledger) -> None:
        ledger.settle(self._borrower, 0, self._observed(self._traversal.remaining()))

    def _observed(self, remaining: list[Subtree]) -> list[Subtree]:
        if self._estimate is not None:
            self._estimate.observe(self._reported, remaining, self._unreported_effort)
        self._reported, self._unreported_effort = remaining, 0.0
        return remaining
