"""The least value of a linear function over the feasible orderings, from below."""

import math

import numpy as np

from ...models.arrays import Floats, Ints
from ...models.limits import EPSILON
from ..constraints.move_limit import MoveLimit
from ..numerics.matching_bound import bound_and_matching
from .problem import OrderingProblem

# Each keeps one bound to some milliseconds: the root bound takes dozens of them.
MOST_POSITIONS_MATCHED, MOST_ROWS_TRIED, MOST_ROW_ENTRIES = 300, 8, 200_000
MOST_PRICES = 12


def uses_matching(problem: OrderingProblem) -> bool:
    """Whether there are ranges, holes or moves, which a sort would ignore."""
    rows = problem.rows
    restricted = (
        len(rows.holes) or rows.first_label.any() or rows.last_label.min() < len(problem.levels) - 1
    )
    restricted = restricted or problem.move_limit is not None
    return bool(restricted) and problem.n <= MOST_POSITIONS_MATCHED and len(problem.levels) > 2


class LinearBound:
    def __init__(self, problem: OrderingProblem) -> None:
        self._rows, self._values = problem.rows, problem.levels[problem.sorted_labels]
        self._ruled_out, self._move_limit, self._labels = (
            None,
            problem.move_limit,
            problem.sorted_labels,
        )
        if uses_matching(problem):
            self._ruled_out = ~problem.rows.allowed(len(problem.levels))[:, problem.sorted_labels]

    def within_ranges(self, weights: Floats) -> tuple[float, Floats]:
        """The least of weights'x, but for the rounding of that product, and an x that has it."""
        vertex = np.empty_like(weights)
        if self._ruled_out is None:
            vertex[np.argsort(-weights)] = self._values
            return float(weights @ vertex), vertex
        costs = np.where(self._ruled_out, math.inf, np.outer(weights, self._values))
        bound, columns = bound_and_matching(costs)
        if self._move_limit is None or bound == math.inf:
            return bound, self._values[columns]
        return self._with_priced_moves(costs, bound, columns, self._move_limit)

    def _with_priced_moves(
        self, costs: Floats, bound: float, columns: Ints, move_limit: MoveLimit
    ) -> tuple[float, Floats]:
        """Any price on a move gives a bound. The best is where a matching with too many moves and
        one with few enough cost the same. Their mix that just meets the limit stands for the x."""
        moved, rows = self._labels != move_limit.current[:, None], np.arange(len(costs))
        many, few = columns, np.argsort(np.argsort(move_limit.current, kind="stable"))
        if moved[rows, many].sum() <= move_limit.moves:
            return bound, self._values[many]
        size = np.abs(costs).max(initial=0, where=costs < math.inf) * len(costs)
        for _ in range(MOST_PRICES):
            surplus, room = (moved[rows, each].sum() - move_limit.moves for each in (many, few))
            saving = min(costs[rows, few].sum(), size) - costs[rows, many].sum()
            price = max(saving / (surplus - room), 0.0)
            priced, columns = bound_and_matching(costs + price * moved)
            rounding = 4 * EPSILON * (size + price * len(costs))
            bound = max(bound, priced - price * move_limit.moves - rounding)
            excess = moved[rows, columns].sum() - move_limit.moves
            if excess in (surplus, room):
                break
            many, few = (columns, few) if excess > 0 else (many, columns)
        surplus, room = (moved[rows, each].sum() - move_limit.moves for each in (many, few))
        return bound, (surplus * self._values[few] - room * self._values[many]) / (surplus - room)

    def with_rows(self, weights: Floats) -> float:
        """Switching the rows by how much of the weights they explain: all together, and each alone.
        An objective that is a row, or a sum of rows, so gets that row's limit for a bound."""
        rows, best = self._rows, -math.inf
        if not 0 < rows.entries <= MOST_ROW_ENTRIES:
            return best
        G = rows.G - rows.G.mean(axis=1, keepdims=True)
        overlap, lengths = G @ weights, np.einsum("ij,ij->i", G, G).clip(min=1e-300)
        together, _, rank, _ = np.linalg.lstsq(G.T, weights - weights.mean())
        if rank < len(G) and self._rows_cancel(G):
            return math.inf
        trials = [together]
        for row in np.argsort(-(overlap**2) / lengths)[: MOST_ROWS_TRIED * (len(G) > 1)]:
            trials.append((np.arange(len(G)) == row) * overlap / lengths)
        for prices in trials:
            limits = np.where(prices > 0, rows.lower, rows.upper)
            priced = np.isfinite(limits) & (prices != 0)
            if priced.any():
                best = max(
                    best, self._priced(weights, prices[priced], rows.G[priced], limits[priced])
                )
        return best

    def _rows_cancel(self, centered: Floats) -> bool:
        """Whether some sum of the rows has no varying terms left, and a limit that is broken."""
        from scipy.optimize import nnls  # slow to import, and few models get here

        rows = self._rows
        sides, limits = np.vstack([rows.G, -rows.G]), np.concatenate([rows.lower, -rows.upper])
        finite = np.isfinite(limits)
        sides, limits = sides[finite], limits[finite]
        shortfall = limits - sides.mean(axis=1) * self._values.sum()
        system = np.column_stack([np.vstack([centered, -centered])[finite], shortfall])
        try:
            prices = nnls(system.T, np.arange(system.shape[1]) == len(self._values))[0]
        except RuntimeError:  # it did not converge
            return False
        return self._priced(np.zeros(len(self._values)), prices, sides, limits) > 0

    def _priced(self, weights: Floats, prices: Floats, G: Floats, limits: Floats) -> float:
        reach = np.abs(self._values).max()
        size = np.abs(prices) @ (np.abs(G).sum(axis=1) * reach + np.abs(limits))
        rounding = 2 * (sum(G.shape) + 4) * EPSILON * (size + np.abs(weights).sum() * reach)
        return float(self.within_ranges(weights - prices @ G)[0] + prices @ limits - rounding)
