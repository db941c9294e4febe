"""`seriate`: from a table to the order of its items."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from ...tables.cells import own
from ..common.answer import Answer, Listing
from ..common.job import Job, python_call
from ..common.options import require_choice
from ..common.pair_file import Pairs
from ..common.wording import counted, figure, plain, verdict
from .links import Links
from .ordering import Ordered, order_items, order_table
from .reading import SeriationFile
from .rectangle import ROLES, Rectangle

COSTS = {"squared": "2-SUM", "linear": "linear cost"}
MOST_SHOWN_COLUMNS = 20


@python_call
def seriate(
    data: Any,
    *,
    cost: str = "squared",
    values: str | None = None,
    unweighted: bool = False,
    absolute: bool = False,
    layout: str | None = None,
    column: Any = None,
    columns: Any = None,
    label: Any = None,
    standardize: bool = False,
    metric: str | None = None,
    **options: Any,
) -> Answer:
    """Order items so that similar ones are near each other.

    Parameters
    ----------
    data
        A path, DataFrame, array or sparse matrix: a square table of similarities or distances, an
        edge list, points, or a rectangular table, whose rows and columns are both ordered.
    cost
        "squared" or "linear": how a pair's cost grows with how far apart it is placed.
    values, unweighted, absolute, layout, column, columns, label, standardize, metric, **options
        The options of `permopt seriate`.

    Returns
    -------
    Answer
        With `order`, and for a rectangular table `column_order`.
    """
    require_choice("--cost", cost, tuple(COSTS))
    job = Job(data, **options)
    read = job.read(
        SeriationFile(
            layout, values, column, columns, label, standardize, unweighted, absolute, metric
        )
    )
    if isinstance(read, Rectangle):
        return _both_ways(job, read, cost)
    return _one_way(job, read, cost)


def _one_way(job: Job, pairs: Pairs, cost: str) -> Answer:
    are_distances = pairs.meaning == "distances"
    links = (
        Links.from_closeness(pairs.weights, pairs.points) if are_distances else Links(pairs.weights)
    )
    ordered, pairs = order_items(job, links, cost), replace(pairs, weights=links.weights)
    labels = [pairs.labels[item] for item in ordered.order]
    held = "their distances" if are_distances else counted(pairs.count, "link")
    summary = {"Read": f"{len(labels)} items and {held}, from {pairs.source}"}
    summary |= _costs(ordered, cost, signed=bool(pairs.weights.min() < 0))

    def draw(canvas: Any) -> None:
        from ..common.matrix_picture import draw_matrices

        before, after = _titles(ordered, cost)
        draw_matrices(canvas, pairs, {before: np.arange(len(labels)), after: ordered.order})

    listing = Listing(("position", "item"), list(enumerate(labels, 1)))
    return job.answer(ordered.result, summary, _fields(ordered, labels), listing, draw)


def _both_ways(job: Job, table: Rectangle, cost: str) -> Answer:
    ordered, columns = order_table(job, table, cost)
    rows = ordered.order
    names, headings = [table.rows[row] for row in rows], [table.columns[c] for c in columns]
    alike = "what they share" if table.holds_finds else "how near their values are"
    size, used = f"{len(names)} rows and {len(headings)} columns", table.ledger.described(*ROLES)
    summary = {"Read": f"a table of {size}, each alike by {alike}: {used}"}
    cells = table.values[np.ix_(rows, columns)].tolist()
    whole = Listing(
        [table.corner, *headings],
        [[name, *map(plain, row)] for name, row in zip(names, cells, strict=True)],
        indexed=True,
    )
    shown = whole
    if len(headings) > MOST_SHOWN_COLUMNS:
        shown = Listing(("position", "item"), list(enumerate(names, 1)))
        summary["Columns"] = ", ".join(headings)
    summary |= _costs(ordered, cost, signed=False)

    def draw(canvas: Any) -> None:
        from .picture import draw_tables

        draw_tables(canvas, table, _titles(ordered, cost), rows, columns)

    fields = _fields(ordered, names) | {"column_order": [own(heading) for heading in headings]}
    return job.answer(ordered.result, summary, fields, shown, draw, written=whole)


def _costs(ordered: Ordered, cost: str, signed: bool) -> dict[str, str]:
    result = ordered.result
    telling = result.bound > (-math.inf if signed else 0)
    limit = f"none costs less than {figure(result.bound)}" if telling else ""
    return {
        "File order": f"{COSTS[cost]} {figure(ordered.before)}",
        "Spectral order": f"{COSTS[cost]} {figure(ordered.spectral)}",
        "New order": f"{COSTS[cost]} {figure(result.objective or 0)}",
        "Proven": verdict(result, "no order is better", limit),
    }


def _titles(ordered: Ordered, cost: str) -> tuple[str, str]:
    after = ordered.result.objective or 0
    return (
        f"Before: {COSTS[cost]} {figure(ordered.before)}",
        f"After: {COSTS[cost]} {figure(after)}",
    )


def _fields(ordered: Ordered, labels: list[str]) -> dict[str, Any]:
    order = [own(label) for label in labels]
    return {
        "order": order,
        "objective_before": ordered.before,
        "objective_spectral": ordered.spectral,
    }
