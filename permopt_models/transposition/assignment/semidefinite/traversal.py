"""Stage 2 with two bounds: each node goes to the one that promises to finish it sooner."""

import math
from collections.abc import Generator, Iterator

from ...engine import Labels, Step, Subtree
from ..problem import AssignmentProblem
from ..tree.sampler import Node, Sampler
from ..tree.traversal import AssignmentTraversal
from .branching import children_of
from .pace import Pace
from .relaxation import Relaxation
from .switching import Switching
from .warm_start import WarmStarts, narrowed


class TwoBoundTraversal:
    """The work on a node is a generator of efforts, so it can pause anywhere."""

    def __init__(
        self, problem: AssignmentProblem, walker: AssignmentTraversal, sampler: Sampler,
        warm_starts: WarmStarts,
    ) -> None:  # fmt: skip
        self._problem, self._walker, self._sampler = problem, walker, sampler
        self._warm_starts, self._switching = warm_starts, Switching()
        self._waiting: list[Subtree] = []
        self._current: Subtree | None = None
        self._work: Iterator[float] = iter(())
        self._walker_keeps_it = False
        # Of the running call of `advance`.
        self._cutoff, self._effort_left, self._nodes = math.inf, 0.0, 0
        self._found: Labels | None = None

    def start(self, subtree: Subtree) -> None:
        self._waiting, self._current = [subtree], None

    def advance(self, cutoff: float, effort: float) -> Step:
        self._cutoff = min(cutoff, 2 * self._problem.free.magnitude + 1)
        self._effort_left, self._nodes, self._found = max(effort, 1e-12), 0, None
        while self._effort_left > 0 and self._found is None:
            if self._current is None:
                if not self._waiting:
                    break
                self._current, self._walker_keeps_it = self._waiting.pop(), False
                self._work = self._settle(self._current)
            spent = next(self._work, None) if self._current.bound <= self._cutoff else None
            if spent is None:
                self._current = None
            else:
                self._effort_left -= spent
        return Step(self._nodes, self._found, self._current is None and not self._waiting)

    def remaining(self) -> list[Subtree]:
        """A node that may yet be cut off whole is not given away in the walker's pieces."""
        if self._current is None:
            return list(self._waiting)
        pieces = self._walker.remaining() if self._walker_keeps_it else [self._current]
        least = self._current.bound
        return self._waiting + [Subtree(fixed, max(least, bound)) for fixed, bound in pieces]

    def lowest_bound(self) -> float:
        bounds = [subtree.bound for subtree in self._waiting]
        if self._current is not None:
            bounds.append(max(self._current.bound, self._walker.lowest_bound()))
        return min(bounds, default=math.inf)

    def _settle(self, subtree: Subtree) -> Iterator[float]:
        """Ends when the subtree is done with, or its children are waiting."""
        self._walker.start(Subtree(subtree.fixed))
        free, depth = self._problem.free, len(subtree.fixed)
        trial = self._switching.trial_effort(free.items - depth, free.sites - depth)
        walked, stretch = 0.0, trial
        while not (yield from self._walk(stretch)):
            walked, stretch = walked + stretch, 4 * stretch
            if (yield from self._relax(subtree, trial, walked)):
                return
            self._walker_keeps_it = True

    def _walk(self, effort: float) -> Generator[float, None, bool]:
        """With the Gilmore-Lawler bound. Returns whether that finished the subtree."""
        while effort > 0:
            step = self._walker.advance(self._cutoff, min(effort, self._effort_left))
            self._nodes, self._found = self._nodes + step.nodes, step.found
            if step.finished:
                self._effort_left -= self._walker.last_effort
                return True
            effort -= self._walker.last_effort
            yield self._walker.last_effort
        return False

    def _relax(self, subtree: Subtree, trial: float, walked: float) -> Generator[float, None, bool]:
        """With the doubly nonnegative bound. Returns False to leave the subtree to the walker."""
        relaxation, cutoff = None, math.inf
        warm_start = self._warm_starts.nearest(subtree.fixed, self._cutoff)
        pace = Pace(warm=warm_start is not None)
        while True:
            if self._cutoff < cutoff:  # at first, and whenever a better point shortens the walk
                cutoff = self._cutoff
                seen = self._sampler.look(subtree, cutoff)
                if seen is None or (node := narrowed(seen, warm_start)).is_empty:
                    return True
                work = yield from self._appraise(node, warm_start is not None, trial, walked)
                if not self._switching.favour_relaxing(node, warm_start is not None, work):
                    return False
            self._walker_keeps_it = False
            relaxation = relaxation or Relaxation(self._problem, node, warm_start)
            relaxation.lower_cutoff(cutoff)
            latest = yield from relaxation.improve(pace.next_check)
            self._current = subtree = subtree._replace(bound=max(subtree.bound, latest))
            affordable = self._switching.effort_to_risk(work) / relaxation.effort_of_a_step
            if latest > self._cutoff or not pace.goes_on(latest, self._cutoff, affordable):
                break
        self._switching.record(node, max(latest, subtree.bound), self._cutoff)
        return latest > self._cutoff or self._branch(subtree, relaxation, work)

    def _appraise(
        self, node: Node, warm: bool, trial: float, walked: float
    ) -> Generator[float, None, float]:
        """The work that cutting the node off would save."""
        work = 0.0
        for effort in self._switching.estimate_efforts(warm, trial, walked):
            work = self._switching.work_saved(self._sampler.estimate(node.cutoff, effort), walked)
            yield effort
            if not self._switching.favour_relaxing(node, warm, work):
                break
        return work

    def _branch(self, subtree: Subtree, relaxation: Relaxation, work: float) -> bool:
        node, warm_start = relaxation.node, relaxation.warm_start()
        if warm_start is None:
            return False
        self._warm_starts.leave(subtree.fixed, warm_start)
        own_choice = self._switching.favour_own_branching(node, work)
        for row, column in children_of(node, warm_start) if own_choice else node.children:
            pair = self._walker.pair(node.items[row], node.sites[column])
            bound = max(subtree.bound, float(node.pair_bounds[row, column]))
            self._waiting.append(Subtree((*subtree.fixed, pair), bound))
        return True
