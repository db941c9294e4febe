"""Stage 2 for any ordering problem: sets up the walk, and runs the stronger bound where it asks."""

import math
import operator
from functools import cached_property
from itertools import takewhile

import numpy as np

from ....models.arrays import Ints, dense
from ....models.model import Model
from ...engine import Evidence, Labels, Subtree
from ...tree.depth_first import DepthFirst
from ...tree.evidence import flush
from ...tree.images import kinds_of
from ...tree.stack import DEPTH, POSITION, UNTIL, WORK, Move, empty_stack
from ..problem import OrderingProblem, ordering_problem
from . import mirror, state
from .depth_first import walk
from .diagonal import Strengthener, first_clock, first_patience
from .domains import can_propagate, links_of, new_domains
from .evidence import model_symmetries, notation_of
from .moves import ascend
from .rules import rules_and_rows

MAX_POSITIONS = 1200  # each thread then takes about 100 MB
SPECTRUM_SECONDS = 0.02  # a slice's worth
WORK_TO_ENTER = 50_000  # a cost, not a choice: in the units that effort is counted in
ROOT_SWEEPS = 150  # more than at a node, as the user sees this bound


class Walks:
    """Makes each thread's walk, and holds what they share."""

    def __init__(
        self, problem: OrderingProblem, evidence: Evidence | None = None, fail_first: bool = False
    ) -> None:
        """`fail_first` is for feasibility alone. It needs a problem that `can_propagate`."""
        model, kinds, self.symmetries = None, None, None
        if evidence is not None and isinstance(evidence.model, Model):
            model, kinds = evidence.model, _kinds_in(evidence.model)
            self.symmetries = model_symmetries(model, problem, kinds)
        self.problem, self.evidence, self.fail_first = problem, evidence, fail_first
        self.links = links_of(problem) if can_propagate(problem) else None
        self.rules, self.G, lengths = rules_and_rows(problem, self.links is not None, kinds)
        self.notation = notation_of(model, problem, lengths)
        halved = model is None and problem.n in mirror.SIZES and mirror.is_its_own_mirror(problem)
        self.opening = mirror.end_pairs(problem, self.rules.symmetries) if halved else []
        # In a certificate, a settled position needs a node of its own.
        first, last = problem.rows.first_label, problem.rows.last_label
        settled = np.flatnonzero((first == last) & (model is None))
        self.settled = list(zip(settled.tolist(), first[settled].tolist(), strict=True))

    def __call__(self) -> "OrderingWalk":
        return OrderingWalk(self)


class OrderingWalk(DepthFirst):
    def __init__(self, shared: Walks) -> None:
        problem, rules, n = shared.problem, shared.rules, shared.problem.n
        stack, ceiling = empty_stack(n, n * (n + 1) // 2), 1.001 * problem.magnitude
        super().__init__(stack, ceiling, shared.evidence, shared.symmetries)
        self._shared, self._problem, self._opening = shared, problem, shared.opening
        self._slots = state.new_slots(dense(problem.Q), shared.G, problem.label_counts)
        self._path = state.new_path(
            n, len(shared.G), len(rules.symmetries), first_patience(problem)
        )
        self._path.linear[n], stack.clock[WORK] = problem.c, first_clock()
        domains = None if shared.links is None else new_domains(shared.links, shared.fail_first)
        work_space = state.new_scratch(n), state.new_spectra(n)
        self._state = rules, self._slots, self._path, domains, *work_space, stack

    @cached_property
    def _strengthener(self) -> Strengthener:
        return Strengthener(self._problem, *self._state, self._shared.notation, self._evidence)

    @property
    def _free(self) -> int:
        return self._problem.n - int(self._stack.counts[DEPTH])

    def root_bound(self) -> float:
        """The stronger bound for the whole problem. This ends any subtree."""
        self._waiting, self._stack.clock[UNTIL] = [], -math.inf
        if not self._begin(Subtree()):
            return math.inf
        outcome = walk(*self._state, self._log, self._shared.notation, self._ceiling)
        if outcome == Move.FOUND:
            return -math.inf  # presolve left a single point, and so no children to give a bound
        if outcome != Move.FINISHED and self._path.gap[self._free] >= 0:
            self._strengthener.strengthen(self._ceiling, ROOT_SWEEPS)
        return self.lowest_bound()

    def _enter(self, subtree: Subtree) -> bool:
        rows, path, n = self._problem.rows, self._path, self._problem.n
        pairs = list(dict.fromkeys([*self._shared.settled, *subtree.fixed]))
        self._stack.clock[WORK] += WORK_TO_ENTER
        positions, labels = np.array(pairs, np.int64).reshape(-1, 2).T
        outside = (labels < rows.first_label[positions]) | (labels > rows.last_label[positions])
        counts = self._problem.label_counts
        overused = np.bincount(labels, minlength=len(counts)) > counts
        if rows.impossible or outside.any() or overused.any() or len(dict(pairs)) < len(pairs):
            return False
        # Subtrees that follow each other mostly begin alike, and those nodes can stay as they are.
        so_far = map(tuple, self._stack.steps[: n - self._free, POSITION:].tolist())
        shared = sum(1 for _ in takewhile(bool, map(operator.eq, so_far, pairs)))
        for m in range(self._free, n - shared):
            ascend(self._slots, path, m)
        if not shared:
            path.row_count[n], path.multipliers[n] = self._shared.rules.model_rows, 0.0
        if n > state.MAX_SPECTRUM_SIZE and not shared:
            path.spectrum[n] = self._problem.spectrum.within(SPECTRUM_SECONDS)
        self._set_path(pairs, shared)
        return True

    def _walk(self, cutoff: float) -> Move:
        outcome = walk(*self._state, self._log, self._shared.notation, cutoff)
        if outcome != Move.NEEDS_BOUND:
            return outcome
        flush(self._log, self._evidence)
        if self._evidence is not None and cutoff == self._ceiling:
            # A proof of infeasibility is checked without the objective, which this bound needs.
            self._path.gap[self._free] = state.PLAIN
        else:
            self._strengthener.strengthen(cutoff)
        return outcome

    def _point(self, cutoff: float) -> Labels | None:
        labels = np.empty(self._problem.n, np.int64)
        labels[self._slots.position] = self._slots.label
        wanted = self._problem.value(labels) <= cutoff and self._problem.is_feasible(labels)
        return labels if wanted else None


def warm_up() -> None:
    _run_briefly(Model([0, 1, 2], c=[1, 2, 3]))


def warm_up_propagation() -> None:
    _run_briefly(Model([0, 1, 2], c=[1, 2, 3], forbidden=[(0, 1)]))


def warm_up_diagonal() -> None:
    """Without the walk, so that the two compile side by side."""
    Walks(ordering_problem(Model(range(6), np.eye(6, k=1))))()._strengthener.strengthen(0.0)


def _run_briefly(model: Model) -> None:
    traversal = Walks(ordering_problem(model))()
    for label in (0, 2):  # the second start has to climb out of the first
        traversal.start(Subtree(((0, label),)))
        traversal.advance(math.inf, 0.0)


def _kinds_in(model: Model) -> Ints:
    """Equal for the positions that no constraint tells apart."""
    tables = np.zeros((*model.allowed.shape, len(model.pair_rows)))
    for number, row in enumerate(model.pair_rows):
        tables[row.positions, np.searchsorted(model.distinct, row.values), number] = (
            row.coefficients
        )
    return kinds_of(model.rows.G.T, model.allowed, tables)
