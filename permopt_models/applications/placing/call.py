"""`layout`: from tables of flows and of distances to the site of each item."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from ...errors import InputError
from ...result import Result
from ..common.answer import Answer
from ..common.job import Job, python_call
from ..common.large import (
    ASSIGNMENT_SETUP,
    DENSE_SETUP,
    solver_fits,
    start_if_large,
    without_solver,
)
from ..common.last_check import checked, require
from ..common.options import refuse_options
from ..common.wording import counted, figure, verdict
from .greedy import greedy_layout
from .plant import Plant, plant_of, require_present_layout
from .reading import TABLE_OPTIONS, read_tables
from .report import layout_report, recount_layout


@python_call
def layout(
    flow: Any,
    distance: Any = None,
    *,
    grid: Any = None,
    hops: bool | None = None,
    maximize: bool = False,
    metric: str | None = None,
    current: Any = None,
    max_moves: int | None = None,
    **options: Any,
) -> Answer:
    """Give each item a site, for the least sum of flow times distance.

    Parameters
    ----------
    flow
        A path, DataFrame, array or sparse matrix: a square table, or a list of from, to, flow.
    distance
        The sites: their distances likewise, their coordinates, or with `hops` their links.
    grid
        In place of `distance`, the sites are the cells of a grid of `(rows, columns)`.
    hops
        True if `distance` links neighbours, and sites are as far apart as the fewest links
        between them. False takes a table of 0 and 1 as the distances themselves.
    maximize
        Find the largest sum.
    metric
        How distances follow from coordinates: "euclidean", or on a grid "rectilinear".
    current
        The present site of each item, as a table or `{item: site}`.
    max_moves
        Move at most so many items from there.
    **options
        The other options of `permopt layout`, such as `flow_column` or `time_limit`.

    Returns
    -------
    Answer
        With `assignment`, and with `current` also `objective_before` and `moved`.
    """
    stated = {key: options.pop(key) for key in TABLE_OPTIONS if key in options}
    job = Job(flow, **options)
    job.inputs += [distance, current]
    of_one = {name: options.get(name) for name in ("sheet", "header", "ignore", "rows")}
    refuse_options("two tables; put flow_ or distance_ before it", **of_one)
    require_present_layout(current, max_moves)
    stated |= {"grid": grid, "hops": hops, "maximize": maximize, "metric": metric}
    flows, distances = read_tables(flow, distance, stated | {"decimal": job.decimal})
    plant = plant_of(flows, distances, current)
    items, sites = len(plant.items), len(plant.site_names)
    if items > sites:
        raise InputError(
            f"{plant.flows.reading.path}: its {items:,} items need a site each, "
            f"but {plant.sites.reading.path} has only {sites:,}"
        )
    job.reading = plant.flows.reading
    plant.sites.reading.tell()
    result = _solved(job, plant, max_moves, -1 if maximize else 1)
    report = layout_report(plant, result, {})
    best = "more" if maximize else "less"
    limit = f"none totals {best} than {figure(result.bound)}" * (0 < abs(result.bound) < math.inf)
    summary = {
        "Read": f"{counted(items, 'item')} and their flows",
        "Sites": [f"{counted(sites, 'site')}, {plant.sites.kind}", *plant.sites.reading.lines()],
        **{name: report.summary[name] for name in ("Before", "Total") if name in report.summary},
        "Proven": verdict(result, f"no layout totals {best}", limit),
    }
    answer = job.answer(result, summary, report.fields, report.listing, report.draw)
    return replace(answer, fields=report.fields)  # which has the readings of both tables


def _solved(job: Job, plant: Plant, max_moves: int | None, sign: int) -> Result:
    flow, distance = plant.flows.matrix, plant.sites.matrix
    start_if_large(job, len(distance))
    starts = [np.arange(flow.shape[0]) if plant.current is None else plant.current]
    result = None
    with job.searching():
        if max_moves is None:
            starts.append(greedy_layout(flow, distance, sign, lambda: job.seconds_left))
            starts.sort(key=lambda sites: sign * recount_layout(plant, sites).figure)
        setup = ASSIGNMENT_SETUP + DENSE_SETUP * isinstance(flow, np.ndarray)
        if solver_fits(job, len(distance), setup):
            model = plant.model(max_moves, "min" if sign > 0 else "max")
            result = job.solve(model, start=starts[0])
    if result is None:
        recount = recount_layout(plant, starts[0], max_moves)
        require(recount.rules)
        return without_solver(job, starts[0], starts[0], recount.figure, -sign * math.inf)
    assert result.permutation is not None  # the start is a solution
    recount = recount_layout(plant, result.permutation, max_moves)
    return checked(result, recount, sign, model.tolerance)
