"""Chooses and prepares the certifying traversal of an ordering."""

import math
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from ....models.arrays import Floats, Ints, dense
from ....models.model import Model
from ...engine import Engines, Subtree, Traversal
from ...numerics.eigenvalues import SpectrumLimits
from ...ordering import tree
from ...ordering.problem import OrderingProblem, ordering_problem
from ...ordering.tree import mirror, state
from ...ordering.tree.rules import MAX_SWAP_CUTS, rules_and_rows
from ...plan import Plan
from ...subset.semidefinite import traversal as semidefinite
from ...tree.nothing_left import NothingLeft
from ..images import kinds_of, permutations_keeping, symmetries_of
from ..log import Log
from ..options import new_options, pair_tables
from ..stack import Stack
from ..traversal import Certifying, Nowhere, Sink
from .records import Units
from .rows import plain_rows
from .two_values import TwoValues
from .walk import Tree, walk

# With fewer points (as a logarithm), tangents are through before a semidefinite bound has begun.
WORTH_TRIANGLES = 18.0
MOST_TERMS_OF_A_SHORT_ROW = 4


def with_certifying_stage_2(engines: Engines, plan: Plan, sink: Sink) -> Engines:
    model, problem = plan.model, plan.problem
    assert isinstance(model, Model) and isinstance(problem, OrderingProblem)
    shared = Shared(model, problem)
    unused = tree.warm_up, tree.warm_up_propagation, tree.warm_up_diagonal
    kept = [each for each in engines.warm_ups if each not in unused]

    def by_tangents() -> Traversal:
        return Certifying(problem, model.n, OrderingWalk(shared), sink)

    def by_triangles() -> Traversal:
        return TwoValues(problem, model.allowed, shared.rows, sink)

    if shared.rows.impossible:  # the checker sees that for itself
        return engines._replace(traversal=NothingLeft)
    if len(problem.levels) == 2 and not model.pair_rows and problem.log_points > WORTH_TRIANGLES:
        warm_ups = tuple(dict.fromkeys([*kept, semidefinite.warm_up]))
        return engines._replace(traversal=by_triangles, warm_ups=warm_ups)
    return engines._replace(traversal=by_tangents, warm_ups=(*kept, warm_up))


def warm_up() -> None:
    model = Model([0, 1, 2], c=[1, 2, 3])
    problem = ordering_problem(model)
    traversal = Certifying(problem, model.n, OrderingWalk(Shared(model, problem)), Nowhere())
    traversal.start(Subtree())
    traversal.advance(math.inf, 0.0)


class Shared:
    """What all threads read. None of it comes from presolve, which leaves no evidence."""

    def __init__(self, model: Model, problem: OrderingProblem) -> None:
        self.model, self.problem = model, problem
        self.rows, self.tables = plain_rows(model, problem), pair_tables(model, model.distinct)
        rules, _ = rules_and_rows(replace(problem, every_point=True), propagates=False)
        # Positions are of one class if no constraint tells them apart.
        self._classes = kinds_of(model.rows.G.T, model.allowed, self.tables.terms.swapaxes(0, 1))
        cuts = MAX_SWAP_CUTS if self._classes.max() < model.n - 1 else 0
        self.G = np.vstack([self.rows.G, np.zeros((cuts, model.n))])
        self.rules = rules._replace(
            lower=np.append(self.rows.lower, np.zeros(cuts)),
            upper=np.append(self.rows.upper, np.full(cuts, math.inf)),
            swap_class=self._classes,
            model_rows=len(self.rows.G),
        )

    @cached_property
    def spectrum(self) -> tuple[float, float]:
        return SpectrumLimits(self.problem.Q).within(math.inf)

    @cached_property
    def symmetries(self) -> Ints:
        model, problem, labels = self.model, self.problem, np.arange(len(self.problem.levels))
        is_exact = model.integral and problem.units.step  # else rounding may have made one up
        Q, c = (problem.Q, problem.c) if is_exact else (model.Q, model.c)
        positions = permutations_keeping(dense(Q) + 0.0, c, self._classes)
        found = [symmetries_of(positions[1:], labels)]
        is_free = not (len(model.rows) or model.pair_rows or model.forbidden)
        if is_exact and is_free and mirror.is_its_own_mirror(problem):
            found.append(symmetries_of(positions, labels[::-1]))
        return np.ascontiguousarray(np.vstack(found), dtype=np.int64)

    @cached_property
    def involvement(self) -> Floats:
        used = self.model.rows.G != 0
        return np.asarray(
            used[used.sum(axis=1) <= MOST_TERMS_OF_A_SHORT_ROW].sum(axis=0), dtype=np.float64
        )


class OrderingWalk:
    def __init__(self, shared: Shared) -> None:
        model, problem, rows, n = shared.model, shared.problem, shared.rows, shared.model.n
        self._root_slots = partial(
            state.new_slots, dense(problem.Q), shared.G, problem.label_counts
        )
        path = state.new_path(n, len(shared.G), 0, np.full(n + 1, math.inf))
        path.linear[n], path.row_count[n] = problem.c, len(rows.G)
        if n > state.MAX_SPECTRUM_SIZE:
            path.spectrum[n] = shared.spectrum
        self._tree = Tree(
            rules=shared.rules,
            slots=self._root_slots(),
            path=path,
            children=state.new_children(n),
            scratch=state.new_scratch(n),
            spectra=state.new_spectra(n),
            options=new_options(model.allowed, shared.tables),
            symmetries=shared.symmetries,
            units=Units(rows.price_unit, rows.value_unit),
            involvement=shared.involvement,
            has_constraints_on_pairs=bool(model.pair_rows or model.forbidden),
            ceiling=1.001 * problem.magnitude,
        )

    def return_to_root(self) -> None:
        self._tree = self._tree._replace(slots=self._root_slots())
        self._tree.path.multipliers[-1] = 0.0

    def run(self, stack: Stack, log: Log, cutoff: float, work: float) -> int:
        # A bound above the ceiling shows that the priced rows clash by themselves.
        return walk(self._tree, None, stack, log, float(min(cutoff, self._tree.ceiling)), work)
