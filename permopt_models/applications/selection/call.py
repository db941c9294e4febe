"""`select`: from a table to the k items chosen."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from ...errors import InputError, InternalError
from ...models.arrays import Ints
from ...result import Result
from ...tables.cells import own
from ...tables.grid import some
from ..common.answer import Answer, Listing
from ..common.job import Job, python_call
from ..common.last_check import checked
from ..common.options import require_choice, require_count, require_finite
from ..common.wording import figure, plain, verdict
from ..rules.clashes import Failure
from ..rules.effort import allow_for_answering
from .budget import Budget
from .keeping import first_choice
from .limits import Limits
from .reading import Candidates, SelectionFile
from .recount import recount_choice, require_none_fits
from .spread import check_spread, most_spread, within_precision
from .totals import best_total

GOALS = {"diverse": "most diverse", "densest": "densest", "spread": "most evenly spread"}
GOAL_OF_LARGEST_TOTAL = {"distances": "diverse", "similarities": "densest"}


@python_call
def select(
    data: Any,
    k: int,
    *,
    goal: str | None = None,
    include: Any = (),
    exclude: Any = (),
    quota: Any = None,
    classes: Any = None,
    budget: float | None = None,
    cost: Any = None,
    costs: Any = None,
    values: str | None = None,
    absolute: bool = False,
    layout: str | None = None,
    column: Any = None,
    columns: Any = None,
    label: Any = None,
    standardize: bool = False,
    metric: str | None = None,
    **options: Any,
) -> Answer:
    """Choose the k items that are farthest apart, most evenly spread, or most closely linked.

    Parameters
    ----------
    data
        A path, DataFrame, array or sparse matrix: points, a square table or an edge list.
    k
        How many items to choose.
    goal
        "diverse", "densest" or "spread". By default the largest total: diverse for points and
        distances, and densest for similarities.
    include, exclude
        The labels of items that must be in, or out; or a column that marks them.
    quota, classes
        How many to take of a class: "kind" for each in proportion, "kind=rare:2", "kind=rare:1-3",
        a list of those, or {"kind": {"rare": 2}}; and a table of names and classes, if `data` has
        no such column.
    budget, cost, costs
        The most that the items may cost; their column of costs, or a Series, dict, list or path.
    values, absolute, layout, column, columns, label, standardize, metric, **options
        The options of `permopt select`.

    Returns
    -------
    Answer
        With `chosen`, `cost`, `counts`, `clash` and `goal`.
    """
    require_choice("--goal", goal, tuple(GOALS))
    require_count("--k", k)
    require_finite("--budget", budget)
    job = Job(data, **options)
    file = SelectionFile(
        layout, values, goal, absolute, column, columns, label, standardize, metric,
        cost, costs, budget, include, exclude, quota, classes,
    )  # fmt: skip
    items = job.read(file)
    job.inputs += [costs, classes]
    _check_count(items, k)
    largest = GOAL_OF_LARGEST_TOTAL[str(items.pairs.meaning)]
    goal = goal or largest
    if goal == "spread":
        check_spread(job, len(items.pairs.labels), k)
    allow_for_answering(job, len(items.pairs.labels))
    job.start_clock()
    weights, labels = items.pairs.weights, items.pairs.labels
    spending = None if items.costs is None or budget is None else Budget(items.costs, budget, k)
    limits = Limits(len(labels), k, items.included, items.excluded, items.quotas, spending)
    sign = -1 if goal == largest or (goal, largest) == ("spread", "diverse") else 1
    start = first_choice(job, limits, sign * weights.sum(axis=1), labels)
    if isinstance(start, Failure):
        if start.clash:
            require_none_fits(items, k, budget)
        return _answer_without(job, items, limits, goal, start, sign)
    if goal == "spread":
        result, tolerance = most_spread(job, weights, limits, start, -sign), 0.0
        result = within_precision(result, items.pairs.points)
    else:
        is_concave = sign < 0 and _has_negative_type(items, metric)
        result, tolerance = best_total(job, weights, limits, start, sign, is_concave)
    if result.x is None:
        raise InternalError("the model does not admit a choice that keeps the rules")
    recount = recount_choice(items, result.x, k, budget, goal == "spread")
    result = checked(replace(result, seconds=job.seconds), recount, sign, tolerance)
    return _answer(job, items, result, k, goal, budget)


def _check_count(items: Candidates, k: int) -> None:
    n = len(items.pairs.labels)
    if not 1 <= k <= n:
        raise InputError(f"--k: expected 1 to {n}, the number of items; got {k}")
    if len(items.included) > k:
        raise InputError(f"--include: names {len(items.included)} items, but --k is {k}")
    if n - len(items.excluded) < k:
        raise InputError(f"--exclude: leaves {n - len(items.excluded)} items, but --k is {k}")


def _has_negative_type(items: Candidates, metric: str | None) -> bool:
    """Euclidean, rectilinear and great-circle distances have. A format's own may be rounded."""
    points, columns = items.pairs.points, items.pairs.columns
    if points is None or columns is None or columns.table.grid.metric:
        return False
    return metric != "chebyshev"


def _opening(items: Candidates) -> dict[str, str | list[str]]:
    pairs = items.pairs
    return {"Read": f"{len(pairs.labels)} items and their {pairs.meaning}, from {pairs.source}"}


def _answer_without(
    job: Job, items: Candidates, limits: Limits, goal: str, failure: Failure, sign: int
) -> Answer:
    summary, result = _opening(items), failure.result(job, sign)
    if limits.quotas:
        summary |= {"Chosen": "none", **failure.summary()}
        summary["Proven"] = verdict(result, f"no {limits.k} items keep these rules", "")
    else:
        least = figure(math.fsum(limits.costs[limits.first(limits.costs)]), 12)
        summary["Chosen"] = (
            f"none: no {limits.k} items fit the budget, as the cheapest cost {least}"
        )
    fields = {"goal": goal, "chosen": None, "cost": None, "counts": None, "clash": failure.field()}
    return job.answer(result, summary, fields)


def _answer(
    job: Job, items: Candidates, result: Result, k: int, goal: str, budget: float | None
) -> Answer:
    assert result.x is not None
    pairs, costs, summary = items.pairs, items.costs, _opening(items)
    chosen: Ints = np.flatnonzero(result.x)
    labels = [pairs.labels[item] for item in chosen]
    worth, detail, limit = _worth(result, k, goal, distances=pairs.meaning == "distances")
    summary["Chosen"] = f"the {k} {GOALS[goal]}, with {worth}{detail}"
    table: dict[str, list[Any]] = {"item": labels}
    spent = None
    if costs is not None and budget is not None:
        spent = plain(math.fsum(costs[chosen]))
        summary["Cost"] = f"{figure(spent, 12)} of a budget of {figure(budget, 12)}"
        table["cost"] = [plain(cost) for cost in costs[chosen]]
    counts = dict[str, dict[str, int]]()
    for quota in items.quotas:
        counts.setdefault(str(quota.column), {})[str(quota.name)] = int(quota.members[chosen].sum())
    if counts:
        summary["Quotas"] = [
            f"{column}: {some([f'{count} {name}' for name, count in each.items()])}"
            for column, each in counts.items()
        ]
    summary["Proven"] = verdict(result, "no choice is better", limit * math.isfinite(result.bound))

    def draw(canvas: Any) -> None:
        from .picture import draw_selection

        draw_selection(canvas, pairs, chosen, f"The {k} {GOALS[goal]}: {worth}")

    fields: dict[str, Any] = {
        "goal": goal,
        "chosen": [own(label) for label in labels],
        "cost": spent,
    }
    fields |= {"counts": counts, "clash": []}
    listing = Listing(list(table), list(zip(*table.values(), strict=True)))
    return job.answer(result, summary, fields, listing, draw)


def _worth(result: Result, k: int, goal: str, distances: bool) -> tuple[str, str, str]:
    """The objective in words, a remark on it, and what the bound rules out."""
    value, bound = result.objective or 0, figure(result.bound)
    if goal == "spread":
        worth = (
            f"the nearest pair {figure(value)} apart"
            if distances
            else f"the most alike pair at {figure(value)}"
        )
        return worth, "", f"none goes beyond {bound}"
    mean = f", or {figure(value / math.comb(k, 2), 4)} a pair" if k > 1 else ""
    total = f"total {'distance' if distances else 'weight'} {figure(value)}"
    return total, mean, f"no total is beyond {bound}"
