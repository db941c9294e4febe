"""The doubly nonnegative bound of one node."""

import math
from collections.abc import Generator, Iterator

import numpy as np

from ..problem import AssignmentProblem
from ..tree.sampler import NodeView
from . import effort
from .cold_start import cold_start
from .face import face_of
from .inequalities import inequalities_of
from .lifting import lifting_of
from .safe_bound import safe_bound_of
from .scaling import scaling_of
from .splitting import Splitting
from .warm_start import WarmStart, inherited

# A cold start's factors first catch up with its matrix, and later it takes the warm penalty.
# A restart costs about three steps, and a step goes with the square of the open pairs.
COLD_PROJECTIONS = 3
COLD_STEPS = 30
SHRINKAGE_WORTH_A_RESTART = 0.8


class Relaxation:
    """Its bounds hold for the feasible points at or under the node's cutoff."""

    def __init__(
        self, problem: AssignmentProblem, node: NodeView, warm_start: WarmStart | None
    ) -> None:
        self._problem, self.node = problem, node
        self.steps = 0
        self._begin(warm_start)

    @property
    def effort_of_a_step(self) -> float:
        return 2 * effort.of_half_a_step(*self._dimensions)

    def lower_cutoff(self, cutoff: float) -> None:
        self.node = self.node._replace(cutoff=cutoff)

    def improve(self, steps: int) -> Generator[float, None, float]:
        """Goes on to so many steps, and yields the effort spent. Returns the bound it then has."""
        if self.node.is_empty:  # pairs were ruled out, or the cutoff fell: nothing is left to lift
            return math.inf
        yield from self._get_ready()
        while self.steps < steps:
            self.steps += 1
            self._splitting.project()
            yield self.effort_of_a_step / 2
            self._splitting.relax()
            yield self.effort_of_a_step / 2
        bound, reduced = yield from safe_bound_of(
            self._lifting,
            self._splitting.multipliers(),
            2 * self._problem.margin,
            effort.of_a_safe_bound(*self._dimensions),
        )
        node = self.node
        if math.isfinite(bound):
            with_pair = bound + reduced[: len(node.items)]
            self.node = node._replace(pair_bounds=np.maximum(node.pair_bounds, with_pair))
        return bound

    def warm_start(self) -> WarmStart | None:
        """None if the splitting has broken down."""
        if (iterate := self._splitting.iterate()) is None:
            return None
        node, free, items = self.node, self._problem.free, len(self.node.items)
        pair_bounds = np.full((free.items, free.sites), -math.inf)
        pair_bounds[np.ix_(node.items, node.sites)] = node.pair_bounds
        variable = np.zeros((free.items + 1, free.sites), np.int64)
        variable[np.ix_(node.items, node.sites)] = self._lifting.variable[:items]
        if items < len(node.sites):
            variable[-1, node.sites] = self._lifting.variable[-1]
        return WarmStart(pair_bounds, variable, self._scaling, iterate)

    def _begin(self, warm_start: WarmStart | None) -> None:
        node, free = self.node, self._problem.free
        self._is_cold, self._open_pairs = warm_start is None, np.count_nonzero(node.is_open)
        self._lifting = lifting = lifting_of(free, node)
        self._scaling = scaling = scaling_of(lifting, warm=warm_start is not None)
        self._dimensions = len(lifting.row), len(node.sites)
        start = (
            inherited(warm_start, node, lifting, scaling)
            if warm_start
            else cold_start(lifting, scaling)
        )
        mean = start.Y[0] / (scaling.weight * scaling.weight[0])
        face = face_of(lifting, inequalities_of(free, node, lifting), scaling.weight, mean)
        self._splitting = Splitting(lifting, face, scaling, start)

    def _get_ready(self) -> Iterator[float]:
        """A node inherits from itself once it is warm, and when many pairs have been ruled out."""
        is_warm_now = self._is_cold and self.steps >= COLD_STEPS
        open_pairs = np.count_nonzero(self.node.is_open)
        if self.steps == 0:
            yield effort.of_a_start(*self._dimensions)
            for _ in range(COLD_PROJECTIONS * self._is_cold):
                self._splitting.project()
                yield self.effort_of_a_step / 2
        elif is_warm_now or open_pairs < SHRINKAGE_WORTH_A_RESTART * self._open_pairs:
            self._begin(self.warm_start())
            yield effort.of_a_start(*self._dimensions)
