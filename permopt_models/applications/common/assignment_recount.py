"""What the flows and distances themselves say of an assignment."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ...models.arrays import Ints, Matrix, nonzeros_of
from .last_check import Recount, recount_of_sum, require


def recount_assignment(
    flow: Matrix, distance: Matrix, sites: Ints, rules: Mapping[str, Any]
) -> Recount:
    """An item whose site is past the last has none, and counts for nothing."""
    require({"each item has a site of its own": len(np.unique(sites)) == flow.shape[0]})
    one, other, amounts = nonzeros_of(flow)
    placed = np.maximum(sites[one], sites[other]) < distance.shape[0]
    lengths: Any = distance[sites[one[placed]], sites[other[placed]]] if placed.any() else 0
    return recount_of_sum("total", amounts[placed].astype(np.float64) * lengths, rules)
