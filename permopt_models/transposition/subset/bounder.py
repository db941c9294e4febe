"""What the bounds for two values have in common at a node."""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..engine import Labels, Subtree
from ..tree.bounder import Bounder, Goal, Node, Visit
from .choice import WORK_PER_EFFORT, BinaryProblem


@dataclass
class Partial:
    """A node at which both labels are still to be given."""

    node: Node
    labels: Labels  # its pairs, and what follows from them under the cutoff
    start: Any  # what the bound left at an ancestor, or None; it is shared, and never changed

    @property
    def bound(self) -> float:
        return self.node.bound

    def raise_bound(self, bound: float) -> None:
        self.node.raise_bound(bound)


class _Inherited(NamedTuple):
    labels: Labels
    pairs: int  # how many of a descendant's are in the labels
    start: Any


class SubsetBounder(Bounder):
    work_per_effort = WORK_PER_EFFORT

    def __init__(self, binary: BinaryProblem) -> None:
        self._binary = binary

    @abstractmethod
    def tighten(self, node: Partial, goal: Goal) -> Iterator[float]:
        """Raises the bound, settles labels, and replaces `start`. Yields its work as it goes."""

    @abstractmethod
    def branches(self, node: Partial) -> list[Subtree]:
        """What each child of a tightened node adds, the likelier first."""

    def visit(self, node: Node, goal: Goal) -> Visit:
        binary, fixed = self._binary, node.subtree.fixed
        known, pairs, start = node.start or (None, 0, None)
        if (labels := binary.labels_with(fixed[pairs:], known)) is None:
            return []
        partial = Partial(node, labels, start)
        if binary.has_choice(labels):
            yield from self.tighten(partial, goal)
        if goal.cuts(node.bound):
            return []
        if not binary.has_choice(labels):
            if (point := binary.only_point(labels)) is not None:
                self._offer(point, goal)
            return []
        node.start = _Inherited(labels, len(fixed), partial.start)
        return [node.child(each.fixed, each.bound) for each in reversed(self.branches(partial))]

    def _offer(self, point: Labels, goal: Goal) -> None:
        if self._binary.is_wanted(point, goal.cutoff):
            goal.found = point
