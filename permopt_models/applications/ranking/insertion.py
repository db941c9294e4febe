"""A first ranking: by net wins, and then each item in turn moved to its best place."""

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ...models import limits
from ...models.arrays import Ints, Matrix
from ..common.matrix_rows import rows_of


def by_net_wins(net: Matrix) -> Ints:
    """`net` is the wins less their transpose. Results without a cycle get no upset."""
    order = np.argsort(-net.sum(axis=1), kind="stable")
    if isinstance(net, np.ndarray):
        return order
    # SciPy numbers the strong components so that arcs lead to lower numbers.
    count, part_of = connected_components(sparse.csr_array(net > 0), connection="strong")
    return order[np.argsort(count - part_of[order], kind="stable")]


def improve_by_insertion(order: Ints, net: Matrix, has_time: Callable[[], float]) -> None:
    """In place, until no item has a better place."""
    row_of, is_improving = rows_of(net), True
    while is_improving:
        is_improving = False
        for item in order.tolist():
            if not has_time():
                return
            leads = row_of(item)[order]
            # What it costs to stand below the first so many, but for a constant.
            costs = np.concatenate([[0], leads.cumsum()])
            here, best = int(np.argmax(order == item)), int(costs.argmin())
            if costs[here] - costs[best] > limits.ROUNDING * len(order) * np.abs(leads).sum():
                order[:] = np.insert(np.delete(order, here), best - (best > here), item)
                is_improving = True
