"""Drives a compiled walk, hands on its evidence, and turns its stack into subtrees."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ...models.arrays import Floats, Ints
from ...models.certificate_format import BY_LABEL
from ..engine import Evidence, Labels, Pairs, Step, Subtree
from .evidence import ByLabel, empty_log, flush, steps_of
from .stack import BASE, DEPTH, NODES, TOP, UNTIL, UNVISITED, WORK, Move, Stack

WORK_PER_EFFORT = 1e9  # walks count rough nanoseconds
WORK_OF_A_POINT = 30_000  # Python's part in looking at one
# A deep dive into a large model leaves n^2 / 2 children open. Past about this many, `remaining`
# gives their common ancestor, whose work is then done again.
MOST_REMAINING = 4000


class DepthFirst(ABC):
    """A form supplies `_enter`, `_walk` and `_point`; and `_pairs_of` if a child is no pair."""

    # Where a symmetry of the whole problem allows it, pairs that take the place of the root.
    _opening: Sequence[Pairs] = ()

    def __init__(
        self, stack: Stack, ceiling: float, evidence: Evidence | None = None,
        symmetries: Ints | None = None,
    ) -> None:  # fmt: skip
        """No point's value is over `ceiling`. As a cutoff, it lets bounds find infeasibility.
        `symmetries` are for the evidence: see `images`."""
        self._stack, self._ceiling, self._evidence = stack, float(ceiling), evidence
        self._log = empty_log(evidence, symmetries)
        self._waiting: list[Subtree] = []
        self._current: Subtree | None = None

    @abstractmethod
    def _enter(self, subtree: Subtree) -> bool:
        """Readies the form's state, and calls `_set_path`. Returns False if there is no point."""

    @abstractmethod
    def _walk(self, cutoff: float) -> Move:
        """Runs the kernel."""

    @abstractmethod
    def _point(self, cutoff: float) -> Labels | None:
        """The one that the kernel has found, unless it is of no use after all."""

    def _pairs_of(self, parent: Subtree, children: list[list[int]]) -> Sequence[Pairs | None]:
        """What each child adds to its parent's pairs; None for one that holds no point."""
        return [((position, label),) for position, label in children]

    def start(self, subtree: Subtree) -> None:
        opening = () if subtree.fixed else self._opening
        self._waiting = [subtree.narrowed(pairs) for pairs in opening] or [subtree]
        self._current = None

    def advance(self, cutoff: float, effort: float) -> Step:
        clock, cutoff, found = self._stack.clock, float(cutoff), None
        began, self._stack.counts[NODES] = clock[WORK], 0
        until = began + max(1.0, effort * WORK_PER_EFFORT)
        while found is None and clock[WORK] < until and (self._current or self._waiting):
            if self._current is None and not self._begin(self._waiting.pop()):
                continue
            clock[UNTIL] = until
            outcome = self._walk(min(cutoff, self._ceiling))
            flush(self._log, self._evidence)
            if outcome == Move.FINISHED:
                self._current = None
            elif outcome == Move.FOUND:
                clock[WORK] += WORK_OF_A_POINT
                found = self._point(cutoff)
        nodes, spent = int(self._stack.counts[NODES]), float(clock[WORK] - began) / WORK_PER_EFFORT
        return Step(nodes, found, not (self._current or self._waiting), spent)

    def remaining(self) -> list[Subtree]:
        stack, node, subtrees = self._stack, self._current, list(self._waiting)
        if node is None or stack.counts[UNVISITED]:
            return subtrees if node is None else [*subtrees, node]
        base, edges = int(stack.counts[BASE]), self._edges().tolist()
        # A certificate has one record for each split, so no node may be split again.
        most = MOST_REMAINING if self._evidence is None else math.inf
        for depth, (first, end) in enumerate(pairwise(edges), base):
            node = node.narrowed(bound=stack.bound[depth])
            if depth > base and end > most:
                return [*subtrees, node]
            split, *entered = stack.steps[depth].tolist()
            children = stack.children[first:end].tolist()
            added = self._pairs_of(node, children + [entered] * int(depth < stack.counts[DEPTH]))
            if split == BY_LABEL and self._evidence is not None:
                added = [pairs and tuple(map(ByLabel, pairs)) for pairs in added]
            bounded = zip(added, stack.child_bound[first:end].tolist(), strict=False)
            subtrees += [node.narrowed(pairs, own) for pairs, own in bounded if pairs is not None]
            if len(added) == len(children) or added[-1] is None:
                break
            node = node.narrowed(added[-1])
        return subtrees

    def lowest_bound(self) -> float:
        least = min((subtree.bound for subtree in self._waiting), default=math.inf)
        if self._current is None:
            return least
        if self._stack.counts[UNVISITED]:
            return min(least, self._current.bound)
        return float(self._open_bounds().min(initial=least))

    def _begin(self, subtree: Subtree) -> bool:
        self._current = subtree if self._enter(subtree) else None
        self._stack.bound[self._stack.counts[BASE]] = subtree.bound
        return self._current is not None

    def _set_path(self, pairs: Sequence[tuple[int, int]] = (), taken: int = 0) -> None:
        """The walk will step down through the pairs, but for those that it has `taken` already."""
        stack, base = self._stack, len(pairs)
        stack.steps[:base], stack.start[: base + 1] = steps_of(pairs), 0
        stack.counts[:NODES] = taken, base, 0, 1

    def _edges(self) -> Ints:
        """Where the children of each depth begin, from the subtree's root on; and their end."""
        counts = self._stack.counts
        return np.append(self._stack.start[counts[BASE] : counts[DEPTH] + 1], counts[TOP])

    def _open_bounds(self) -> Floats:
        stack, counts = self._stack, self._stack.counts
        inherited = stack.bound[counts[BASE] : counts[DEPTH] + 1].repeat(np.diff(self._edges()))
        return np.fmax(stack.child_bound[: counts[TOP]], inherited)
