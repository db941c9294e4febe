"""Fills a list of the k best with the neighbours of its points.

The searches report only records, and the second best point is most often one swap from the best.
Without these, stage 2 would start from a poor cutoff, and a time limit leave a poor list.
"""

import numpy as np

from ...models.arrays import Floats, Ints, dense
from ...models.assignment_model import AnyModel, AssignmentModel
from ...models.model import Model
from ..plan import Plan
from .ledger import Ledger

MOST_POSITIONS, MOST_SITES = 700, 250  # of a larger model, a random part is swapped
# A few milliseconds a turn. The spare offers make up for infeasible swaps.
SWAPS_PER_TURN, OFFERS_PER_TURN, SPARE_OFFERS = 20_000, 200, 30


class Neighbours:
    def __init__(self, plan: Plan, ledger: Ledger) -> None:
        self._plan, self._ledger = plan, ledger
        self._visited: set[bytes] = set()
        self._rng = np.random.default_rng(0)

    def explore(self) -> None:
        """A few milliseconds' worth, on the best points that have not had their turn."""
        swaps, offers = SWAPS_PER_TURN, OFFERS_PER_TURN
        for labels in self._ledger.points():
            if swaps <= 0 or offers <= 0:
                return
            if labels.tobytes() not in self._visited:
                self._visited.add(labels.tobytes())
                swaps -= len(labels) ** 2 + 1000
                offers -= self._offer_around(labels)

    def _offer_around(self, labels: Ints) -> int:
        plan, ledger, model = self._plan, self._ledger, self._plan.model
        permutation = _with_empty_sites(model, plan.to_permutation(labels))
        most = MOST_POSITIONS if isinstance(model, Model) else MOST_SITES
        chosen = np.sort(self._rng.permutation(len(permutation))[:most])
        i, j = np.triu_indices(len(chosen), 1)
        if isinstance(model, Model):
            table = _ordering_increments(model, permutation, chosen)
        else:
            table = _assignment_increments(model, permutation, chosen)
        values = plan.problem.value(labels) + table[i, j] / float(plan.problem.units.scale)
        wanted = np.flatnonzero(values < ledger.threshold)
        best = wanted[np.argsort(values[wanted], kind="stable")][: plan.solutions + SPARE_OFFERS]
        for offered, swap in enumerate(best.tolist()):
            if values[swap] >= ledger.threshold or offered > 10 * OFFERS_PER_TURN:
                return offered
            neighbour, pair = permutation.copy(), chosen[[i[swap], j[swap]]]
            neighbour[pair] = neighbour[pair[::-1]]
            ledger.offer(plan.to_labels(neighbour[: model.n]))
        return len(best)


def _with_empty_sites(model: AnyModel, permutation: Ints) -> Ints:
    if isinstance(model, Model):
        return permutation
    return np.concatenate([permutation, np.setdiff1d(np.arange(model.sites), permutation)])


def _ordering_increments(model: Model, permutation: Ints, chosen: Ints) -> Floats:
    """NaN for a swap that changes nothing."""
    centered = model.centered
    x = model.point(permutation) - centered.offset
    slope, block = (2 * (centered.Q @ x) + centered.c)[chosen], dense(centered.Q[chosen][:, chosen])
    d = x[chosen] - x[chosen, None]
    increments = d * (slope[:, None] - slope - d * _crossed(block))
    return np.where(d == 0, np.nan, increments)


def _assignment_increments(model: AssignmentModel, permutation: Ints, chosen: Ints) -> Floats:
    centered, p, sites = model.centered, permutation[: model.n], permutation[chosen]
    is_item, items = chosen < model.n, np.minimum(chosen, model.n - 1)
    flow, distance = centered.flow, centered.distance
    placed = flow[items].astype(np.float64) @ distance[np.ix_(sites, p)].T
    placed += flow[:, items].T.astype(np.float64) @ distance[np.ix_(p, sites)]
    placed += centered.cost[np.ix_(items, sites)]
    inner = flow[np.ix_(items, items)] * np.outer(is_item, is_item).astype(np.float64)
    pairs = _crossed(inner) * _crossed(distance[np.ix_(sites, sites)])
    increments = _crossed(placed * is_item[:, None]) + pairs
    return np.where(is_item | is_item[:, None], increments, np.nan)


def _crossed(table: Floats) -> Floats:
    own = table.diagonal()
    crossed: Floats = table + table.T - own - own[:, None]
    return crossed
