"""Gives a node the doubly nonnegative bound, if that promises to finish it sooner than a walk."""

import math
from collections.abc import Generator

from ...tree.bounder import Goal, Node
from ...tree.walk_first import WalkFirst
from ...tree.warm_starts import WarmStarts
from ..problem import AssignmentProblem
from ..tree.sampler import NodeView, Sampler
from ..tree.traversal import AssignmentTraversal
from .branching import children_of
from .pace import Pace
from .relaxation import Relaxation
from .switching import Switching
from .warm_start import narrowed


class TwoBounds(WalkFirst):
    """A relaxation is too large to be kept with each open node, so it goes to `warm_starts`."""

    def __init__(
        self, problem: AssignmentProblem, walker: AssignmentTraversal, sampler: Sampler,
        warm_starts: WarmStarts,
    ) -> None:  # fmt: skip
        super().__init__(walker)
        self._problem, self._sampler = problem, sampler
        self._warm_starts, self._switching = warm_starts, Switching()

    def trial_effort(self, node: Node) -> float:
        free, depth = self._problem.free, len(node.subtree.fixed)
        return self._switching.trial_effort(free.items - depth, free.sites - depth)

    def relax(
        self, node: Node, goal: Goal, walked: float
    ) -> Generator[float, None, list[Node] | None]:
        relaxation, cutoff, fixed = None, math.inf, node.subtree.fixed
        ceiling = 2 * self._problem.free.magnitude + 1
        start = self._warm_starts.nearest(fixed[:-1], min(goal.cutoff, ceiling)) if fixed else None
        warm = start is not None
        pace = Pace(warm)
        while True:
            # At first, and whenever a better point shortens the walk.
            if min(goal.cutoff, ceiling) < cutoff:
                cutoff = min(goal.cutoff, ceiling)
                seen = self._sampler.look(node.subtree, cutoff)
                if seen is None or (view := narrowed(seen, start)).is_empty:
                    return []
                work = yield from self._appraise(view, warm, self.trial_effort(node), walked)
                if not self._switching.favour_relaxing(view, warm, work):
                    return None
            node.walker = None
            relaxation = relaxation or Relaxation(self._problem, view, start)
            relaxation.lower_cutoff(cutoff)
            latest = yield from relaxation.improve(pace.next_check)
            node.raise_bound(latest)
            affordable = self._switching.effort_to_risk(work) / relaxation.effort_of_a_step
            wanted = min(goal.cutoff, ceiling)
            if latest > wanted or not pace.goes_on(latest, wanted, affordable):
                break
        self._switching.record(view, node.bound, wanted)
        return [] if latest > wanted else self._children(node, relaxation, work)

    def _appraise(
        self, node: NodeView, warm: bool, trial: float, walked: float
    ) -> Generator[float, None, float]:
        """The work that cutting the node off would save."""
        work = 0.0
        for effort in self._switching.estimate_efforts(warm, trial, walked):
            work = self._switching.work_saved(self._sampler.estimate(node.cutoff, effort), walked)
            yield effort
            if not self._switching.favour_relaxing(node, warm, work):
                break
        return work

    def _children(self, node: Node, relaxation: Relaxation, work: float) -> list[Node] | None:
        view, start = relaxation.node, relaxation.warm_start()
        if start is None:
            return None
        self._warm_starts.leave(node.subtree.fixed, start, view.cutoff, 2 * start.iterate.Y.nbytes)
        own_choice = self._switching.favour_own_branching(view, work)
        return [
            node.child((self._sampler.pair(view.items[r], view.sites[c]),), view.pair_bounds[r, c])
            for r, c in (children_of(view, start) if own_choice else view.children)
        ]
