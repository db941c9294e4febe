"""Chooses the two stages for a problem of groups, and builds each part when it is first needed."""

import math
from collections.abc import Callable
from functools import cached_property, partial

import numpy as np

from ...models.arrays import Ints
from ...models.assignment_model import AssignmentModel
from ..assignment.engines import warm_up_matching
from ..assignment.problem import AssignmentProblem
from ..assignment.rank_one import Reduction, as_ordering_model
from ..assignment.root_bound import root_bound as general_root_bound
from ..assignment.search import strategies as general_search
from ..engine import Engines, Subtree, Traversal
from ..search.pair_rows import PairRows
from ..tree.shared_work import SharedWork
from .bound.parts import Parts, Squares, parts_of
from .bound.root import root_bound, tilted
from .grouping import Grouping
from .lifted import with_lifted_groups
from .listing.candidates import can_be_listed, count_candidates
from .listing.catalogue import Catalogue, catalogue_of
from .listing.traversal import ListingTraversal
from .recognition import grouping_of
from .search.context import rows_of
from .search.strategies import search_plan, warm_up_annealing, warm_up_polishing
from .symmetry import first_equal_groups, member_kinds
from .tree.traversal import MemberTraversal
from .two_groups import as_two_values
from .warm_ups import warm_up_listing, warm_up_members

# A longer list takes seconds and over 100 MB. Resplitting's work grows with its columns.
MOST_CANDIDATES, MOST_RESPLIT_COLUMNS = 2_500_000, 40
# Logarithms of the number of different groupings that a minute usually gets through.
REACH_OF_LISTING, REACH_OF_MEMBERS = 70.0, 34.0
# Fewer groupings are soon walked, and need no further kernels. With more members, even the root of
# the semidefinite bound takes more than the seconds that it is given.
WORTH_LIFTING, MOST_LIFTED = 24.0, 500
# The prices of a listing are so close that it is worth half the time at any size.
HARDEST_LISTING = 1.25
# Splitting the objective into parts takes this long for each pair of members.
SECONDS_PER_PAIR, SECONDS_ALWAYS_GRANTED = 1e-7, 0.01


class GroupEngines:
    def __init__(
        self,
        model: AssignmentModel,
        problem: AssignmentProblem,
        grouping: Grouping,
        new_rows: Callable[[Grouping], PairRows] = rows_of,
    ) -> None:
        self._model, self._problem, self._grouping = model, problem, grouping
        self.search = search_plan(grouping, self._measures, new_rows).search

    @property
    def has_own_tree(self) -> bool:
        return self._grouping.weights is not None and not self._grouping.has_spare_seats

    def better_reduction(self) -> Reduction | None:
        """An ordering problem, where that form does better: without a bound of our own, and for
        two groups unless their totals are to be balanced."""
        if self._grouping.weights is None:
            return as_ordering_model(self._model) or as_two_values(self._model, self._grouping)
        if self._grouping.groups > 2:
            return None
        reduction = as_ordering_model(self._model)
        if reduction is not None:
            return reduction if len(np.unique(reduction.model.values)) <= 2 else None
        has_columns = len(self._untilted.squares.values)
        return None if has_columns else as_two_values(self._model, self._grouping)

    def in_place_of(self, general: Engines) -> Engines:
        engines = self._own_in_place_of(general)
        if engines.traversal is None or self._grouping.has_spare_seats:
            return engines
        if not self._is_worth_lifting():
            return engines
        return with_lifted_groups(engines, self._problem, self._grouping, self._log_groupings())

    def _is_worth_lifting(self) -> bool:
        """The own bounds are close for columns to balance, and for groups that can be listed."""
        grouping = self._grouping
        if grouping.members > MOST_LIFTED or self._log_groupings() < WORTH_LIFTING:
            return False
        return grouping.weights is None or (
            not self._prefers_listing() and bool(len(self._untilted.rest))
        )

    def _own_in_place_of(self, general: Engines) -> Engines:
        """The general engines keep the parts that need more than twins."""
        kept = [each for each in general.warm_ups if each.__module__ != general_search.__name__]
        chosen = general._replace(search=self.search, warm_ups=(warm_up_annealing, *kept))
        if self._grouping.weights is None:
            return chosen
        own = (warm_up_annealing, warm_up_polishing, warm_up_members)
        if general.evidence is not None:
            return chosen._replace(warm_ups=(*own[:-1], *kept)).without("the bounds for groups")
        if not self.has_own_tree:
            return chosen._replace(root_bound=self.root_bound, warm_ups=(*own, *kept))
        listing, size = self._prefers_listing(), self._log_groupings()
        return chosen._replace(
            traversal=self.listing if listing else self.members,
            root_bound=self.root_bound,
            warm_ups=(*own, warm_up_matching, *[warm_up_listing] * listing),
            difficulty=min(size / REACH_OF_LISTING, HARDEST_LISTING)
            if listing
            else size / REACH_OF_MEMBERS,
        )

    def members(self) -> Traversal:
        magnitude = self._problem.whole.magnitude
        return MemberTraversal(self._grouping, self._parts, self._kinds, self._equal, magnitude)

    def listing(self) -> Traversal:
        count, magnitude = self._candidates, self._problem.whole.magnitude
        return ListingTraversal(self._grouping, self._catalogue, count, magnitude)

    def root_bound(self, seconds: float) -> float:
        if SECONDS_PER_PAIR * self._grouping.members**2 > max(seconds, SECONDS_ALWAYS_GRANTED):
            return -math.inf
        bound = root_bound(self._grouping, self._parts, self._problem.whole.magnitude)
        if len(self._parts.squares.values) or not len(self._parts.rest):
            return bound
        return max(bound, general_root_bound(self._problem, seconds / 2))  # it has eigenvalues

    def _measures(self) -> Squares | None:
        """The columns that count, if resplitting two groups can do more for them than swaps."""
        if self._grouping.weights is None or np.median(self._grouping.sizes) < 4:
            return None
        squares = self._untilted.squares
        counts = squares.curve.any(axis=1)
        if counts.sum() > MOST_RESPLIT_COLUMNS or np.all(
            squares.whole & (squares.values.max(axis=1) <= 1)
        ):
            return None
        return Squares._make(each[counts] for each in squares)

    def _prefers_listing(self) -> bool:
        grouping = self._grouping
        return (
            grouping.groups > 2 and can_be_listed(grouping) and self._candidates <= MOST_CANDIDATES
        )

    def _log_groupings(self) -> float:
        grouping = self._grouping
        seated = list((grouping.seated(Subtree()) or {}).values())
        room = np.bincount(np.delete(grouping.group_of_seat, seated))
        repeats = [*room, *np.bincount(self._equal)]
        return math.lgamma(room.sum() + 1) - sum(math.lgamma(count + 1) for count in repeats)

    @cached_property
    def _parts(self) -> Parts:
        return tilted(self._untilted, self._grouping.sizes)

    @cached_property
    def _untilted(self) -> Parts:
        return parts_of(self._grouping, self._model)

    @cached_property
    def _kinds(self) -> Ints:
        return member_kinds(self._grouping)

    @cached_property
    def _equal(self) -> Ints:
        return first_equal_groups(self._grouping)

    @cached_property
    def _candidates(self) -> int:
        return count_candidates(self._grouping, self._equal)

    @cached_property
    def _catalogue(self) -> SharedWork[Catalogue]:
        step = self._problem.units.step
        return SharedWork(partial(catalogue_of, self._grouping, self._equal, step))


def group_engines(model: AssignmentModel, problem: AssignmentProblem) -> GroupEngines | None:
    grouping = grouping_of(problem)
    return None if grouping is None else GroupEngines(model, problem, grouping)
