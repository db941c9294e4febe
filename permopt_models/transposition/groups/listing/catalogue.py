"""The candidates, priced and sorted. It is built in short steps by whichever thread needs it."""

import math
import threading
from collections.abc import Iterator

import numpy as np

from ....models.arrays import Ints
from ....models.limits import EPSILON
from ..grouping import Grouping
from .candidates import Candidates, batches
from .pricing import improve_prices, net_costs


class Catalogue:
    """Every point is worth at least `base` plus the net costs of its groups, none of them negative.

    That holds for any prices, as each member and each group is paid for exactly once.
    """

    def __init__(self, grouping: Grouping, first_equal: Ints, step: float) -> None:
        self._grouping, self._first_equal, self._step = grouping, first_equal, step
        self.class_of = np.unique(first_equal, return_inverse=True)[1]
        self.listed = Candidates(np.zeros((0, 1), np.int16), np.zeros(0))  # with net costs
        self.base = math.inf
        self.ready = False
        self._steps, self._lock = self._build(), threading.Lock()

    def prepare(self, work: float) -> None:
        with self._lock:
            while work > 0 and not self.ready:
                work -= next(self._steps, 0.0)

    def _build(self) -> Iterator[float]:
        grouping, m = self._grouping, self._grouping.members
        listed = [self.listed._replace(entries=np.zeros((0, 1 + grouping.sizes.max()), np.int16))]
        for batch in batches(grouping, self._first_equal):
            listed.append(batch)
            yield 1e5 + 50.0 * batch.entries.size
        entries, cost = (np.concatenate(part) for part in zip(*listed, strict=True))
        del listed
        demand = np.concatenate([np.ones(m), np.bincount(self.class_of), [0]])
        is_used, price = np.zeros(len(demand), bool), np.zeros(len(demand))
        is_used[entries] = True
        if is_used[:-1].all():  # or else there is no point at all
            yield from improve_prices(Candidates(entries, cost), demand, price, self._step)
            net = np.zeros(len(cost))
            net_costs(entries, cost, price, m, net, np.zeros(len(price)))
            order = np.argsort(net)
            yield 100.0 * len(net)
            self.listed = Candidates(entries[order], net[order])
            constant = grouping.apart * float(grouping.flows[0].sum()) / 2
            self.base = constant + float(price @ demand) - self._rounding(np.abs(price) @ demand)
        self.ready = True

    def _rounding(self, of_prices: float) -> float:
        grouping = self._grouping
        assert grouping.weights is not None
        flow, largest = np.abs(grouping.flows[0]), int(grouping.sizes.max())
        size = np.abs(grouping.weights).max() * largest * flow.max(axis=1).sum() + of_prices
        size += np.abs(grouping.cost).max(axis=1).sum() + abs(grouping.apart) * flow.sum()
        return float(4 * (grouping.members + largest**2 + 16) * EPSILON * size)
