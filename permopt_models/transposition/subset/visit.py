"""What `BestFirst` asks of a bound at each node."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Protocol, TypeAlias

from ..engine import Labels
from .choice import BinaryProblem

Decisions: TypeAlias = tuple[tuple[int, int], ...]


@dataclass
class Node:
    decisions: Decisions
    labels: Labels  # the decisions, and what follows from them under the cutoff
    bound: float
    start: Any  # what the bounder left at the parent, or None; it is shared, and never changed


class Goal:
    """The cutoff of the moment, and the place for a point that meets it."""

    def __init__(self, binary: BinaryProblem) -> None:
        self._binary = binary
        self.cutoff = math.inf
        self.found: Labels | None = None

    def offer(self, point: Labels) -> None:
        """Each offer must be followed by a yield, at which the point is taken."""
        if self._binary.is_wanted(point, self.cutoff):
            self.found = point

    def cuts(self, node: Node) -> bool:
        return node.bound > self.cutoff or node.bound == math.inf


class Bounder(Protocol):
    """It only sees nodes at which both labels are still to be given."""

    numbers_per_node: int  # how much memory an open node holds

    def tighten(self, node: Node, goal: Goal) -> Iterator[float]:
        """Raises the bound, settles labels, and replaces `start`. Yields its work as it goes."""

    def branches(self, node: Node) -> list[tuple[int, int]]:
        """A (free position, label) for each child of a tightened node, the likelier first."""
