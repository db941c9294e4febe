"""The stronger bound of a node, in the user's units, for the checker to work out again."""

import math

import numpy as np

from .....models.arrays import Floats, Ints
from .....models.certificate_format import Inference, Rule
from ...problem import OrderingProblem
from ...restrictions import prices_of_sides
from ..evidence import Notation
from ..state import Path, Scratch, Slots
from .state import Scale, Work, kept_sides


class DiagonalEvidence:
    """Reads what `strengthen` has just left in its arrays."""

    def __init__(
        self, problem: OrderingProblem, notation: Notation, slots: Slots, path: Path,
        scratch: Scratch, work: Work,
    ) -> None:  # fmt: skip
        self._notation, self._slots, self._path = notation, slots, path
        self._scratch, self._work, rows, kept = scratch, work, problem.rows, kept_sides(problem)
        # For each side of `Products`: its number in a record, and what 1 of its slack is there.
        ends = 2 * notation.model_rows + (np.arange(2 * problem.n) ^ 1)
        self._side_numbers = np.append(rows.origin.T.ravel()[kept], ends)
        of_ranges = np.full(len(ends), notation.value_unit)
        self._side_units = np.append(1 / rows.factor.T.ravel()[kept], of_ranges)

    def of_no_matching(self, m: int) -> Inference:
        """The columns that the last search reached are too few for their rows."""
        reached = self._work.dual.matching.open_price[:m] == -math.inf
        return Inference(Rule.COUNTING, numbers=-self._by_label(1.0 * reached))

    def of_bound(self, m: int, sides: int, scale: Scale, longest_detour: float) -> Inference:
        """Detours are folded into the prices, as far as they count."""
        notation, dual, y = self._notation, self._work.dual, self._scratch.trial[:m]
        order, values = self._slots.position[:m].argsort(), self._scratch.values[:m]
        Q, shift = dual.Q[:m, :m], dual.diagonal[:m]
        # The checker has taken other offsets out of the objective. These two are free of them.
        mean_eigenvalue = (Q.trace() - Q.sum() / m) / (m - 1) + shift.mean()
        slope = np.mean(dual.linear[:m] + 2 * (Q @ y + shift * y))
        prices = dual.matching.price[:m] - values * (slope - shift.mean() * values)
        if longest_detour > 0:
            prices += np.minimum(self._scratch.spare[0, :m], longest_detour)
        row_prices, swaps, swap_weights = self._rows(m, scale)
        numbers, slacks, weights = self._products(y, sides, scale)
        curvatures = np.append(shift[order], mean_eigenvalue) / notation.value_unit**2
        point = y[order] * notation.value_unit
        of_objective = (
            np.concatenate([curvatures, weights, self._by_label(prices)]) * notation.scale
        )
        return Inference(
            Rule.DIAGONAL,
            np.concatenate([[sides], numbers, swaps.ravel()]),
            np.concatenate([row_prices, point, swap_weights, slacks, of_objective]),
        )

    def _by_label(self, by_rank: Floats) -> Floats:
        first = np.unique(self._scratch.labels[: len(by_rank)], return_index=True)[1]
        return np.asarray(np.maximum.reduceat(by_rank, first))

    def _rows(self, m: int, scale: Scale) -> tuple[Floats, Floats, Floats]:
        """The prices on the model's rows, and the swap cuts in use with their weights."""
        notation, count = self._notation, len(self._notation.origin)
        prices = self._work.iterate.row_prices[: self._path.row_count[m]] * scale.span * scale.unit
        cuts = count + np.flatnonzero(prices[count:])
        origins = self._slots.cut_origin[cuts]
        where = np.arange(count), (prices[:count] > 0).astype(np.int64)
        sizes = np.abs(prices[:count]) * notation.price_units[where]
        own = prices_of_sides(notation.origin[where], sizes, notation.model_rows)
        return own, origins[:, :2], -prices[cuts] / origins[:, 2] * notation.value_unit

    def _products(self, y: Floats, count: int, scale: Scale) -> tuple[Ints, Floats, Floats]:
        """The sides' numbers, their slacks at y, and a weight for each two."""
        products = self._work.products
        sides, (first, second) = products.sides[:count], np.tril_indices(count)
        units = self._side_units[sides]
        slacks = (products.A[:count, : len(y)] @ y + products.b[:count]) * units
        units = units * products.lengths[:count]
        weights = products.weights[first, second] * (2 - (first == second)) * scale.span
        return self._side_numbers[sides], slacks, np.fmax(weights, 0) / units[first] / units[second]
