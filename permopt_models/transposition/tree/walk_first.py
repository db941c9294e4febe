"""Two bounds in one tree: a compiled walk tries each node before a far dearer bound does.

Unlike a race, this serves a bound that pays only near the root.
"""

from abc import abstractmethod
from collections.abc import Generator

from .bounder import Bounder, Goal, Node, Visit
from .depth_first import DepthFirst

GROWTH = 4  # of the walk between two offers to the dear bound, so that those stay few


class WalkFirst(Bounder):
    """Its work is in units of effort."""

    dives = True

    def __init__(self, walker: DepthFirst) -> None:
        self._walker = walker

    @abstractmethod
    def trial_effort(self, node: Node) -> float:
        """What the walk may spend before the dear bound is first asked."""

    @abstractmethod
    def relax(
        self, node: Node, goal: Goal, walked: float
    ) -> Generator[float, None, list[Node] | None]:
        """As `visit`, or None to leave the node to the walk. Once it begins in earnest it should
        clear `node.walker`, lest a node that may yet be cut whole be given away in pieces."""

    def visit(self, node: Node, goal: Goal) -> Visit:
        self._walker.start(node.subtree)
        walked, stretch = 0.0, self.trial_effort(node)
        while not (yield from self._walk(stretch, goal)):
            walked, stretch = walked + stretch, GROWTH * stretch
            node.raise_bound(self._walker.lowest_bound())
            if (children := (yield from self.relax(node, goal, walked))) is not None:
                return children
            node.walker = self._walker
        return []

    def _walk(self, effort: float, goal: Goal) -> Generator[float, None, bool]:
        """Returns whether that finished the node."""
        while effort > 0:
            step = self._walker.advance(goal.cutoff, min(effort, goal.effort_left))
            goal.nodes, goal.found = goal.nodes + step.nodes, step.found
            effort -= step.effort
            if step.finished:
                goal.effort_left -= step.effort
                return True
            yield step.effort
        return False
