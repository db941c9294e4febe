"""An assignment whose rows are too many for tables of items by sites: a search, and a root bound.

The problem is built without its rows. The search gets them by their terms, and the model itself
checks every point. No tree may run, since twins and reductions know nothing of the rows.
"""

import copy
import math
from dataclasses import replace
from functools import cache, partial

import numpy as np
from scipy import sparse

from ...models.arrays import Floats, Ints
from ...models.assignment_model import AssignmentModel
from ...models.sparse_rows import Csr, row_of_terms
from ..assignment.engines import prepare, warm_up_matching
from ..assignment.problem import AssignmentProblem
from ..assignment.search.annealing.graph import Graph
from ..assignment.search.annealing.swaps import Swaps
from ..assignment.search.context import AssignmentContext
from ..assignment.search.strategies import annealing_by, warm_up_swaps
from ..engine import Engines
from ..search.context import Point
from ..search.pair_rows import PairRows, pair_rows_of_matrix
from ..search.portfolio import SearchPlan, Strategy
from .engines import GroupEngines
from .grouping import Grouping
from .recognition import grouping_of
from .search.strategies import warm_up_annealing, warm_up_polishing

FAR_BEYOND_PROOF = 3.0


def prepare_without_tables(model: AssignmentModel) -> tuple[AssignmentProblem, Engines]:
    relaxed, terms = copy.copy(model), _Terms(model)
    relaxed.rows, relaxed.moves, relaxed.pair_rows = model.rows.emptied(), (), ()
    problem, engines = prepare(relaxed)
    engines = engines._replace(traversal=None, difficulty=FAR_BEYOND_PROOF)
    # Seats are twins only if a random mix of the rows is the same on them. No bound rests on it.
    far = np.array([math.inf])
    mixed = replace(problem, whole=replace(problem.whole, G=terms.mix(), lower=-far, upper=far))
    if (grouping := grouping_of(mixed)) is not None:
        groups = GroupEngines(relaxed, problem, grouping, terms.on_groups)
        warm_ups = warm_up_annealing, warm_up_polishing, warm_up_matching
        root_bound = engines.root_bound if grouping.weights is None else groups.root_bound
        return problem, engines._replace(
            search=groups.search, root_bound=root_bound, warm_ups=warm_ups
        )
    graph = cache(
        lambda: Graph(problem.free, False, np.arange(problem.free.sites), terms.on_free(problem))
    )
    swaps = Strategy(
        "swaps", partial(annealing_by, lambda context: Swaps(context, graph())), warm_up_swaps
    )
    plan = SearchPlan[AssignmentContext](partial(_CheckedContext, model, problem), [swaps])
    return problem, engines._replace(search=plan.search, warm_ups=(warm_up_swaps, warm_up_matching))


class _CheckedContext(AssignmentContext):
    def __init__(
        self, model: AssignmentModel, problem: AssignmentProblem, rng: np.random.Generator
    ) -> None:
        super().__init__(problem, rng)
        self._model = model

    def evaluate(self, vector: Ints) -> Point:
        is_feasible = self._model.is_feasible(self.labels_of(vector))
        return super().evaluate(vector) if is_feasible else Point(math.inf, vector)


class _Terms:
    """Of the linear rows, and then of those on pairs."""

    def __init__(self, model: AssignmentModel) -> None:
        rows, pair_rows, self._shape = model.rows, model.pair_rows, model.cost.shape
        parts = [
            (
                row_of_terms(rows.matrix),
                *np.divmod(rows.matrix.indices, model.sites),
                rows.matrix.data,
            )
        ]
        parts += [
            (np.full(len(row.positions), number), row.positions, row.values, row.coefficients)
            for number, row in enumerate(pair_rows, len(rows))
        ]
        self._row, self._item, self._site, self._entry = map(
            np.concatenate, zip(*parts, strict=True)
        )
        self._lower = np.append(rows.lower, [row.least for row in pair_rows])
        self._upper = np.append(rows.upper, [row.most for row in pair_rows])

    def mix(self) -> Floats:
        weights = np.random.default_rng(0).random(len(self._lower))[self._row] * self._entry
        pairs = self._item * self._shape[1] + self._site
        sums = np.bincount(pairs, weights, math.prod(self._shape))
        return sums.astype(np.float64).reshape(*self._shape, 1)

    def on_groups(self, grouping: Grouping) -> PairRows:
        """One seat stands for each group. Forbidden pairs are one more row."""
        member, seat = (self._site, self._item) if grouping.traded else (self._item, self._site)
        group_of = np.full(grouping.members, -1)
        group_of[np.unique(grouping.group_of_seat, return_index=True)[1]] = np.arange(
            grouping.groups
        )
        matrix = self._matrix(member, group_of[seat], grouping.allowed.shape)
        forbidden = sparse.csr_array(~grouping.allowed.reshape(1, -1), dtype=np.float64)
        limits = np.append(self._lower, 0), np.append(self._upper, 0)
        matrix = sparse.csr_array(sparse.vstack([matrix, forbidden]))
        return pair_rows_of_matrix(matrix, grouping.groups, *limits)

    def on_free(self, problem: AssignmentProblem) -> PairRows:
        item_of, site_of = (np.full(size, -1) for size in self._shape)
        item_of[problem.free_items] = np.arange(problem.free.items)
        site_of[problem.free_sites] = np.arange(problem.free.sites)
        is_fixed = problem.fixed_labels[self._item] == self._site
        used = np.bincount(self._row, self._entry * is_fixed, len(self._lower))
        matrix = self._matrix(item_of[self._item], site_of[self._site], problem.free.cost.shape)
        return pair_rows_of_matrix(
            matrix, problem.free.sites, self._lower - used, self._upper - used
        )

    def _matrix(self, position: Ints, label: Ints, shape: tuple[int, ...]) -> Csr:
        """Without the terms whose position or label is -1."""
        kept = (position >= 0) & (label >= 0)
        places = self._row[kept], (position * shape[1] + label)[kept]
        return sparse.csr_array((self._entry[kept], places), (len(self._lower), math.prod(shape)))
