"""Solves for the order of one set of items, or of the rows and the columns of a table."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...models.arrays import Ints, Number
from ...result import Result, Status, relative_gap
from ..common.job import Job
from ..common.large import (
    ASSIGNMENT_SETUP,
    DENSE_SETUP,
    solver_fits,
    start_if_large,
    without_solver,
)
from ..common.last_check import checked
from ..common.wording import plain
from .links import Links
from .model import spectral_places
from .recount import recount_order
from .rectangle import Rectangle


class Ordered(NamedTuple):
    result: Result  # x is each item's place, from 1
    order: Ints
    before: Number
    spectral: Number


def order_items(job: Job, links: Links, cost: str, share: float = 1) -> Ordered:
    first, n = int(cost == "squared"), links.given.shape[0]  # the model counts places from `first`
    start_if_large(job, n)
    starts = [spectral_places(links.weights) - 1, np.arange(n)]
    setup = DENSE_SETUP * isinstance(links.given, np.ndarray) + ASSIGNMENT_SETUP * (not first)
    if not solver_fits(job, n, setup):
        return _better_start(job, links, cost, starts)
    model = links.model(cost)
    spectral, before = (model.objective(start + first) for start in starts)
    result = job.solve(model, share, start=starts[before < spectral] + first)
    assert result.x is not None  # the start is a solution
    order = np.argsort(result.x)
    result = replace(result, x=result.x + 1 - first, solutions=())
    recount = recount_order(links.given, links.floor, order, cost)
    return Ordered(checked(result, recount, tolerance=model.tolerance), order, before, spectral)


def _better_start(job: Job, links: Links, cost: str, starts: list[Ints]) -> Ordered:
    recounts = (recount_order(links.given, links.floor, np.argsort(x), cost) for x in starts)
    spectral, before = (plain(recount.figure) for recount in recounts)
    places = starts[before < spectral]
    result = without_solver(job, places + 1, places, min(before, spectral), -math.inf)
    return Ordered(result, np.argsort(places), before, spectral)


def order_table(job: Job, table: Rectangle, cost: str) -> tuple[Ordered, Ints]:
    """The rows with the costs of both sides, and the order of the columns."""
    job.refuse_checkpoint("a rectangular table")
    links = [table.links(of_columns) for of_columns in (False, True)]
    # The smaller side goes first, as it is likelier to leave time for the other.
    small = int(len(table.columns) <= len(table.rows))
    sides = {
        side: order_items(job, links[side], cost, share)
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
        nodes=one.nodes + other.nodes, solutions=(), proved_by=weaker.proved_by,
    )  # fmt: skip
    return Ordered(
        result, rows.order, rows.before + columns.before, rows.spectral + columns.spectral
    )
