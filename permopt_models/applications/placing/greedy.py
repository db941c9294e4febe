"""A first layout: each item in turn takes the best free site for its links to those placed."""

from collections.abc import Callable

import numpy as np

from ...models.arrays import Floats, Ints, Matrix, absolute
from ...models.large_matrices import is_symmetric
from ..common.matrix_rows import rows_of

MOST_LINKS = 12  # of an item that are weighed, which keeps dense flows from taking n^3 steps
SAMPLED_SITES = 200  # to tell which sites are central


def greedy_layout(flow: Matrix, distance: Floats, sign: int, has_time: Callable[[], float]) -> Ints:
    """Once time is up, the other items take the free sites as they come."""
    n, m = flow.shape[0], len(distance)
    out, into = rows_of(flow), rows_of(flow.T)
    back = distance if is_symmetric(distance) else distance.T
    remoteness = sign * distance[:: 1 + m // SAMPLED_SITES].sum(axis=0)
    sites, taken = np.full(n, -1), np.zeros(m)
    pull = np.zeros(n)  # of the placed items on each other one
    item = int(np.argmax(sum(absolute(flow).sum(axis=axis) for axis in (0, 1))))
    for _ in range(n):
        if not has_time():
            break
        sent, received = out(item), into(item)
        strength = np.abs(sent) + np.abs(received)
        linked = np.flatnonzero((strength > 0) & (sites >= 0))
        cost = taken.copy()
        for other in linked[np.argsort(-strength[linked])[:MOST_LINKS]]:
            cost += sign * sent[other] * back[sites[other]]
            cost += sign * received[other] * distance[sites[other]]
        best = np.flatnonzero(cost == cost.min())
        sites[item] = best[remoteness[best].argmin()]
        taken[sites[item]], pull[item] = np.inf, -np.inf
        pull += strength
        item = int(pull.argmax())
    sites[sites < 0] = np.flatnonzero(taken == 0)[: np.count_nonzero(sites < 0)]
    return sites
