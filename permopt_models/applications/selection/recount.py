"""What the table itself says of a choice, or of there being none."""

import math
from typing import Any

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
    require(_rules(items, x, k, budget))
    among = items.pairs.weights[chosen][:, chosen]
    if not spread:
        return recount_of_sum("total", arrays.entries_of(among) / 2, {})
    values = arrays.dense(among)[np.triu_indices(k, 1)]
    nearest = values.min() if items.pairs.meaning == "distances" else values.max()
    return Recount("nearest pair", float(nearest), 0, {})


def require_none_fits(items: Candidates, k: int, budget: float | None) -> None:
    """Tries the cheapest items, once each quota has had its least number of them."""
    n = len(items.pairs.labels)
    order = np.arange(n) if items.costs is None else np.argsort(items.costs, kind="stable")
    order, x = order[~np.isin(order, items.excluded)], np.isin(np.arange(n), items.included)
    needs = [
        (q.members, q.span.least if q.span else k * q.members.sum() // n) for q in items.quotas
    ]
    for members, least in [*needs, (np.ones(n, bool), k)]:
        x[order[(members & ~x)[order]][: max(0, least - x[members].sum())]] = True
    fits = all(_rules(items, x, k, None).values())
    if items.costs is not None and budget is not None:
        fits &= math.fsum(items.costs[x]) <= budget
    require({"the cheapest choice breaks a rule, if there is said to be none": not fits})


def _rules(items: Candidates, x: Array, k: int, budget: float | None) -> dict[str, Any]:
    rules = {
        f"{k} items are chosen": np.count_nonzero(x) == k,
        "included items are chosen": x[items.included].all(),
        "excluded items are not chosen": not x[items.excluded].any(),
    }
    if items.costs is not None and budget is not None:
        rules["the budget is kept"] = row_holds(items.costs, x, -math.inf, budget)
    for number, quota in enumerate(items.quotas, 1):
        count, span = np.count_nonzero(x[quota.members]), quota.span
        in_proportion = abs(count * len(x) - k * quota.members.sum()) < len(x)
        kept = in_proportion if span is None else span.least <= count <= span.most
        rules[f"quota {number}, on {quota.subject}, is kept"] = kept
    return rules
