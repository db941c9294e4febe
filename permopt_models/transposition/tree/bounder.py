"""What the tree asks of a bound that Python drives."""

import math
from abc import ABC, abstractmethod
from collections.abc import Generator
from dataclasses import dataclass
from typing import Any, TypeAlias

from ...models.certificate_format import Inference
from ..engine import Labels, Pairs, Range, Subtree, Traversal


@dataclass
class Node:
    subtree: Subtree
    # What the bound left at an ancestor, or None. Relatives share it: replace it, never change it.
    # It may assume the cutoff under which it was made.
    start: Any = None
    depth: int = 0  # in branchings
    evidence: Inference | None = None  # what closes the node, or bounds its children
    walker: Traversal | None = None  # one that is at work on the node, and knows what is left of it

    @property
    def bound(self) -> float:
        return self.subtree.bound

    def raise_bound(self, bound: float) -> None:
        if bound > self.subtree.bound:
            self.subtree = self.subtree.narrowed(bound=bound)

    def child(self, pairs: Pairs, bound: float = -math.inf) -> "Node":
        return Node(self.subtree.narrowed(pairs, bound), self.start, self.depth + 1)

    def within(self, half: Range) -> "Node":
        subtree = self.subtree._replace(ranges=(*self.subtree.ranges, half))
        return Node(subtree, self.start, self.depth + 1)


@dataclass
class Goal:
    """The running call of `advance`, as a bound sees it. It may change at any yield."""

    cutoff: float = math.inf
    effort_left: float = 0.0
    is_alone: bool = True  # no other node is open, so this one's bound is the one reported
    found: Labels | None = None  # for a point at or under the cutoff; it is taken at the next yield
    nodes: int = 0  # for those that a bound goes through by itself

    def cuts(self, bound: float) -> bool:
        return bound > self.cutoff or bound == math.inf


# Yields the work of each step, and returns children.
Visit: TypeAlias = Generator[float, None, list[Node]]


class Bounder(ABC):
    """Each thread has its own."""

    work_per_effort = 1.0  # the unit of what `visit` yields
    bytes_per_node = 0  # of its `start`
    dives = False  # depth first, for a bound that gains more from a warm start than from the order

    @abstractmethod
    def visit(self, node: Node, goal: Goal) -> Visit:
        """Raises the node's bound, and returns children that hold all of its wanted points that
        it has not found; the likeliest last. It should yield every few milliseconds, and is
        dropped at a yield once the node is cut.

        In a certificate, children add one pair each, of one position.
        """
