"""What the table itself says of a choice, or of there being none."""

import math

import numpy as np

from ...models import arrays
from ...models.arrays import Array
from ...models.row_tolerance import row_holds
from ..common.last_check import Recount, recount_of_sum, require
from .reading import Candidates


def recount_choice(
    items: Candidates, x: Array, k: int, budget: float | None, spread: bool
) -> Recount:
    chosen = np.flatnonzero(x)
    rules = {
        f"{k} items are chosen": len(chosen) == k,
        "included items are chosen": x[items.included].all(),
        "excluded items are not chosen": not x[items.excluded].any(),
    }
    if items.costs is not None and budget is not None:
        rules["the budget is kept"] = row_holds(items.costs, x, -math.inf, budget)
    require(rules)
    among = items.pairs.weights[chosen][:, chosen]
    if not spread:
        return recount_of_sum("total", arrays.entries_of(among) / 2, {})
    values = arrays.dense(among)[np.triu_indices(k, 1)]
    nearest = values.min() if items.pairs.meaning == "distances" else values.max()
    return Recount("nearest pair", float(nearest), 0, {})


def require_none_fits(items: Candidates, k: int, budget: float | None) -> None:
    costs = items.costs
    fits = costs is None or budget is None or math.fsum(costs[items.first(k, costs)]) <= budget
    require({"the cheapest choice is over the budget, if there is said to be none": not fits})
