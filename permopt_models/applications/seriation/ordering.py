"""Solves for the order of one set of items, or of the rows and the columns of a table."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...formats.arrangement import linear_arrangement
from ...formats.two_sum import two_sum
from ...models.arrays import Ints, Matrix, Number
from ...result import Result, Status, relative_gap
from ..common.job import Job
from .model import spectral_places
from .rectangle import Rectangle


class Ordered(NamedTuple):
    result: Result  # x is each item's place, from 1
    order: Ints
    before: Number
    spectral: Number


def order_items(job: Job, weights: Matrix, cost: str, share: float = 1) -> Ordered:
    first = int(cost == "squared")  # the place that the model counts from
    model = two_sum(weights) if first else linear_arrangement(weights)
    starts = [spectral_places(weights) - 1 + first, np.arange(model.n) + first]
    spectral, before = map(model.objective, starts)
    result = job.solve(model, share, start=starts[before < spectral])
    assert result.x is not None  # the start is a solution
    return Ordered(
        replace(result, x=result.x + 1 - first, solutions=()),
        np.argsort(result.x),
        before,
        spectral,
    )


def order_table(job: Job, table: Rectangle, cost: str) -> tuple[Ordered, Ints]:
    """The rows with the costs of both sides, and the order of the columns."""
    job.refuse_checkpoint("a rectangular table")
    weights = [table.similarities(of_columns) for of_columns in (False, True)]
    # The smaller side goes first, as it is likelier to leave time for the other.
    small = int(len(table.columns) <= len(table.rows))
    sides = {
        side: order_items(job, weights[side], cost, share)
        for side, share in ((small, 0.5), (1 - small, 1))
    }
    rows, columns = sides[0].order, sides[1].order
    lean = (
        np.linspace(-1, 1, len(rows))
        @ table.compared[np.ix_(rows, columns)]
        @ np.linspace(-1, 1, len(columns))
    )
    columns = columns if lean >= 0 else columns[::-1]  # the band runs down from the top left
    return _together(sides[0], sides[1]), columns


def _together(rows: Ordered, columns: Ordered) -> Ordered:
    """The rows' order with the costs of both, which is proven only if both are."""
    one, other = rows.result, columns.result
    assert one.objective is not None and other.objective is not None
    weaker = other if one.status is Status.OPTIMAL else one
    objective, bound = one.objective + other.objective, one.bound + other.bound
    result = replace(
        one, status=weaker.status, stop_reason=weaker.stop_reason, objective=objective, bound=bound,
        gap=relative_gap(objective, bound), seconds=one.seconds + other.seconds,
        nodes=one.nodes + other.nodes, solutions=(),
    )  # fmt: skip
    return Ordered(
        result, rows.order, rows.before + columns.before, rows.spectral + columns.spectral
    )
