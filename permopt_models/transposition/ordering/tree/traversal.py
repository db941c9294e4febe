"""Stage 2 for any ordering problem: drives the walk, and turns its stack into subtrees."""

import math
import operator
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import takewhile

import numpy as np

from ....models.arrays import Floats, dense
from ....models.model import Model
from ... import engine
from ...engine import Labels, Outcome, Step, Subtree
from ...numerics.eigenvalues import SpectrumLimits
from ..problem import OrderingProblem, ordering_problem
from . import mirror, state
from .depth_first import walk
from .diagonal import Strengthener, first_clock, first_patience
from .domains import Domains, can_propagate, links_of, new_domains
from .moves import ascend, descend
from .rules import Rules, rules_and_rows

MAX_POSITIONS = 1200
SPECTRUM_SECONDS = 0.02
NANOSECONDS_TO_ENTER = 50_000
ROOT_SWEEPS = 150


def traversal_factory(
    problem: OrderingProblem, spectrum: SpectrumLimits | None = None, fail_first: bool = False
) -> Callable[[], "DepthFirst"]:
    """`fail_first` is for feasibility alone. It needs a problem that `can_propagate`."""
    links = links_of(problem) if can_propagate(problem) else None
    rules, G = rules_and_rows(problem, propagates=links is not None)
    halved = problem.n in mirror.SIZES and mirror.is_its_own_mirror(problem)
    opening = mirror.end_pairs(problem, rules.symmetries) if halved else []
    spectrum = spectrum or SpectrumLimits(problem.Q)

    def new_traversal() -> DepthFirst:
        domains = None if links is None else new_domains(links, fail_first)
        return DepthFirst(problem, rules, G, domains, spectrum, opening)

    return new_traversal


def warm_up() -> None:
    _run_briefly(Model([0, 1, 2], c=[1, 2, 3]))


def warm_up_propagation() -> None:
    _run_briefly(Model([0, 1, 2], c=[1, 2, 3], forbidden=[(0, 1)]))


def warm_up_diagonal() -> None:
    """Without the walk, so that the two compile side by side."""
    traversal = traversal_factory(ordering_problem(Model(range(6), np.eye(6, k=1))))()
    traversal._strengthener.strengthen(6, 6, 0.0)


def _run_briefly(model: Model) -> None:
    traversal = traversal_factory(ordering_problem(model))()
    for label in (0, 2):  # the second start has to climb out of the first
        traversal.start(Subtree(((0, label),)))
        traversal.advance(math.inf, 0.0)


class DepthFirst:
    def __init__(
        self,
        problem: OrderingProblem,
        rules: Rules,
        G: Floats,
        domains: Domains | None,
        spectrum: SpectrumLimits,
        opening: list[Subtree],
    ) -> None:
        n, rows = problem.n, problem.rows
        self._problem, self._rules, self._spectrum = problem, rules, spectrum
        self._opening, self._domains = opening, domains
        self._slots = state.new_slots(dense(problem.Q), G, problem.label_counts)
        self._path = state.new_path(n, len(G), len(rules.symmetries), first_patience(problem))
        self._path.linear[n] = problem.c
        self._children = state.new_children(n)
        self._work_space = state.new_scratch(n), state.new_spectra(n)
        settled = np.flatnonzero(rows.first_label == rows.last_label)
        self._settled = [(i, int(rows.first_label[i])) for i in settled.tolist()]
        self._waiting: list[Subtree] = []
        self._walking = False
        self._bound = -math.inf
        self._m = self._root = n
        self._clock = first_clock()

    @cached_property
    def _strengthener(self) -> Strengthener:
        state = self._rules, self._slots, self._path, self._domains, self._children
        return Strengthener(self._problem, *state, *self._work_space)

    def start(self, subtree: Subtree) -> None:
        self._bound, self._walking = subtree.bound, False
        halved = self._opening and not subtree.fixed
        self._waiting = list(self._opening) if halved else [subtree]

    def advance(self, cutoff: float, effort: float) -> Step:
        ceiling = self._ceiling(cutoff)
        nodes, found, until = 0, None, self._clock + 1e9 * max(effort, 1e-9)
        while self._clock < until and found is None and (self._walking or self._waiting):
            # The root is expanded as soon as it is entered, so `remaining` never meets it bare.
            if not self._walking:
                self._clock += NANOSECONDS_TO_ENTER
                if not self._enter(self._waiting.pop()):
                    continue
            outcome, visited = self._walk(ceiling, until)
            nodes += visited
            found = self._confirmed_leaf(cutoff) if outcome == Outcome.FOUND else None
            if outcome == Outcome.NEEDS_BOUND:
                self._clock += self._strengthener.strengthen(self._m, self._root, ceiling)[1]
        return Step(nodes, found, finished=not (self._walking or self._waiting))

    def root_bound(self) -> float:
        """The stronger bound for the whole problem. This ends any subtree."""
        self._waiting, self._walking, ceiling = [], False, self._ceiling(math.inf)
        if not self._enter(Subtree()):
            return math.inf
        if self._walk(ceiling, until=-math.inf)[0] == Outcome.FOUND:
            return -math.inf  # presolve left a single point, and so no children to give a bound
        if self._walking and self._path.gap[self._m] >= 0:
            self._strengthener.strengthen(self._m, self._root, ceiling, ROOT_SWEEPS)
            self._walking = self._children.left[self._m] > 0
        return self.lowest_bound()

    def remaining(self) -> list[Subtree]:
        subtrees = self._waiting + (list(self._open_children()) if self._walking else [])
        return [Subtree(fixed, max(bound, self._bound)) for fixed, bound in subtrees]

    def lowest_bound(self) -> float:
        if self._waiting:
            return self._bound
        depths = np.arange(self._m, self._root + 1)
        depths = depths[(self._children.left[depths] > 0) & self._walking]
        least = self._children.bound[depths, self._children.left[depths] - 1].min(initial=math.inf)
        return max(float(least), self._bound)

    def _ceiling(self, cutoff: float) -> float:
        """A finite cutoff lets the multipliers cut before there is an incumbent."""
        return float(min(cutoff, 1.001 * self._problem.magnitude))

    def _walk(self, ceiling: float, until: float) -> tuple[int, int]:
        outcome, self._m, visited, self._clock = walk(
            self._rules, self._slots, self._path, self._domains, self._children,
            *self._work_space, self._m, self._root, ceiling, self._clock, until,
        )  # fmt: skip
        self._walking = outcome != Outcome.FINISHED
        return outcome, visited

    def _enter(self, subtree: Subtree) -> bool:
        """Goes to the subtree's root. Returns False if its pairs leave no point."""
        rules, slots, path, n = self._rules, self._slots, self._path, self._problem.n
        pairs = list(dict.fromkeys([*self._settled, *subtree.fixed]))
        if self._problem.rows.impossible:
            return False
        # Subtrees that follow each other mostly begin alike, and those nodes can stay as they are.
        path_so_far = zip(
            slots.position[self._m :][::-1].tolist(), slots.label[::-1].tolist(), strict=False
        )
        shared = sum(1 for _ in takewhile(bool, map(operator.eq, path_so_far, pairs)))
        for m in range(self._m, n - shared):
            ascend(slots, path, m)
        self._m = n - shared
        if not shared:
            path.row_count[n], path.multipliers[n] = rules.model_rows, 0.0
        if n > state.MAX_SPECTRUM_SIZE and not shared:
            path.spectrum[n] = self._spectrum.within(SPECTRUM_SECONDS)
        # With each position's pairs in its range, no position can have two.
        for position, label in pairs[shared:]:
            in_range = rules.first_label[position] <= label <= rules.last_label[position]
            if not in_range or not slots.counts[label]:
                return False
            descend(rules, slots, path, self._m, int((slots.position == position).argmax()), label)
            self._m -= 1
        self._root = self._m
        self._children.left[self._m] = state.UNEXPANDED
        self._children.shared_label[self._m + 1] = -1
        return True

    def _confirmed_leaf(self, cutoff: float) -> Labels | None:
        labels = np.empty(self._problem.n, np.int64)
        labels[self._slots.position] = self._slots.label
        wanted = self._problem.value(labels) <= cutoff and self._problem.is_feasible(labels)
        return labels if wanted else None

    def _open_children(self) -> Iterator[Subtree]:
        children, positions = self._children, self._slots.position.tolist()
        pairs = list(zip(positions, self._slots.label.tolist(), strict=True))
        deepest = self._deepest_listed()
        for m in range(self._m, self._root + 1):
            if m >= deepest:
                # The child that was entered last lies just past those that are left.
                count = int(children.left[m]) + (m == deepest > self._m)
                above = tuple(reversed(pairs[m:]))
                columns = children.slot[m], children.label[m], children.bound[m]
                for slot, label, bound in zip(*(c[:count].tolist() for c in columns), strict=True):
                    yield Subtree((*above, (positions[slot], label)), bound)
            if m < self._root:  # the parent's slots are as they were before this node was made
                slot = self._path.came_from[m]
                positions[slot], positions[m] = positions[m], positions[slot]

    def _deepest_listed(self) -> int:
        """The number of free positions at the deepest node whose children are listed singly."""
        listed = self._children.left[self._m : self._root + 1][::-1].cumsum()
        return max(self._m, self._root - int(np.count_nonzero(listed < engine.MOST_REMAINING)))
