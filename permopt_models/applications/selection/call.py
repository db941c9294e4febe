"""`select`: from a table to the k items chosen."""

import math
from typing import Any

import numpy as np

from ...errors import InputError
from ...models.arrays import Ints
from ...models.model import Model
from ...result import Result, Status
from ...tables.cells import own
from ..common.answer import Answer, Listing
from ..common.job import Job, python_call
from ..common.last_check import checked
from ..common.options import require_choice, require_count, require_finite
from ..common.wording import figure, plain, verdict
from .model import subset_model
from .reading import Candidates, SelectionFile
from .recount import recount_choice, require_none_fits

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
    budget, cost, costs
        The most that the items may cost; their column of costs, or a Series, dict, list or path.
    values, absolute, layout, column, columns, label, standardize, metric, **options
        The options of `permopt select`.

    Returns
    -------
    Answer
        With `chosen`, `cost` and `goal`.
    """
    require_choice("--goal", goal, tuple(GOALS))
    require_count("--k", k)
    require_finite("--budget", budget)
    job = Job(data, **options)
    file = SelectionFile(
        layout, values, goal, absolute, column, columns, label, standardize, metric,
        cost, costs, budget, include, exclude,
    )  # fmt: skip
    items = job.read(file)
    job.inputs.append(costs)
    _check_count(items, k)
    largest = GOAL_OF_LARGEST_TOTAL[str(items.pairs.meaning)]
    goal = goal or largest
    if goal == "spread":
        from .spread import most_spread

        result = most_spread(job, items, k, budget)
        sign, tolerance = -1 if items.pairs.meaning == "distances" else 1, 0.0
    else:
        result, model = _best_total(job, items, k, budget, "max" if goal == largest else "min")
        sign, tolerance = model.sign, model.tolerance
    if result.x is not None:
        recount = recount_choice(items, result.x, k, budget, goal == "spread")
        result = checked(result, recount, sign, tolerance)
    elif result.status is Status.INFEASIBLE:
        require_none_fits(items, k, budget)
    return _answer(job, items, result, k, goal, budget)


def _check_count(items: Candidates, k: int) -> None:
    n = len(items.pairs.labels)
    if not 1 <= k <= n:
        raise InputError(f"--k: expected 1 to {n}, the number of items; got {k}")
    if len(items.included) > k:
        raise InputError(f"--include: names {len(items.included)} items, but --k is {k}")
    if n - len(items.excluded) < k:
        raise InputError(f"--exclude: leaves {n - len(items.excluded)} items, but --k is {k}")


def _best_total(
    job: Job, items: Candidates, k: int, budget: float | None, sense: str
) -> tuple[Result, Model]:
    settled = dict.fromkeys(items.included, 1) | dict.fromkeys(items.excluded, 0)
    pairs = items.pairs
    model = subset_model(pairs.weights, k, sense, items.costs, budget, pairs.labels, settled)
    # A start ensures an answer however short the time: if any choice fits, the cheapest does.
    rank = model.sign * pairs.weights.sum(axis=1) if items.costs is None else items.costs
    return job.solve(model, start=np.isin(np.arange(model.n), items.first(k, rank))), model


def _answer(
    job: Job, items: Candidates, result: Result, k: int, goal: str, budget: float | None
) -> Answer:
    pairs, costs = items.pairs, items.costs
    summary = {"Read": f"{len(pairs.labels)} items and their {pairs.meaning}, from {pairs.source}"}
    if result.x is None:
        if result.status is Status.INFEASIBLE and costs is not None:
            least = figure(math.fsum(costs[items.first(k, costs)]), 12)
            summary["Chosen"] = f"none: no {k} items fit the budget, as the cheapest cost {least}"
        else:
            summary |= {"Chosen": "none", "Proven": verdict(result, "", "")}
        return job.answer(result, summary, {"goal": goal, "chosen": None, "cost": None})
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
    summary["Proven"] = verdict(result, "no choice is better", limit * math.isfinite(result.bound))

    def draw(canvas: Any) -> None:
        from .picture import draw_selection

        draw_selection(canvas, pairs, chosen, f"The {k} {GOALS[goal]}: {worth}")

    fields = {"goal": goal, "chosen": [own(label) for label in labels], "cost": spent}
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
