"""`rank`: from results, a table of wins or ballots to the order with the fewest upsets."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from ...result import Result, Status, relative_gap
from ...tables.cells import own
from ..common.answer import Answer, Listing
from ..common.job import Job, python_call
from ..common.large import solver_fits, start_if_large, without_solver
from ..common.last_check import checked
from ..common.wording import figure, plain, verdict
from .insertion import by_net_wins, improve_by_insertion
from .reading import RankingFile
from .recount import recount_ranking, upsets_of
from .wins import Wins


@python_call
def rank(
    data: Any,
    *,
    layout: str | None = None,
    winner: Any = None,
    loser: Any = None,
    margin: Any = None,
    scores: Any = None,
    unweighted: bool = False,
    count: Any = None,
    unlisted: str | None = None,
    **options: Any,
) -> Answer:
    """Rank items so that the wins of lower over higher ones, the upsets, total least.

    Parameters
    ----------
    data
        A path, DataFrame, array or sparse matrix: results with a winner and a loser in each row,
        a square table in which the row beat the column, or ballots.
    layout
        "results", "matrix", "ballots", "ranks" or "judges", where the table leaves doubt.
    winner, loser, margin
        The columns of results.
    scores
        In place of `margin`, the two columns of the first side's and the second side's score.
    unweighted
        Count each result once, whatever its margin.
    count
        The column that says how many voters cast each ballot.
    unlisted
        Whether an item that a ballot leaves out comes "last" on it, or is "unknown".
    **options
        The other options of `permopt rank`.

    Returns
    -------
    Answer
        With `order`, best first, and `objective_before`, the upsets of the table's own order.
    """
    job = Job(data, **options)
    wins = job.read(RankingFile(layout, winner, loser, margin, scores, unweighted, count, unlisted))
    as_given = np.arange(len(wins.labels))
    before = recount_ranking(wins.matrix, as_given).figure
    result = _solved(job, wins)
    assert result.permutation is not None and result.objective is not None
    order, after = np.argsort(result.permutation), result.objective
    limit = f"none has less than {figure(result.bound)}" * (result.bound > 0)
    summary = {
        "Read": f"{len(order):,} items, from {wins.source}",
        "Upsets": f"{figure(after)} of {figure(wins.total)} in all wins",
        "Proven": verdict(result, "no order has fewer upsets, though others may tie", limit),
    }

    def draw(canvas: Any) -> None:
        from .picture import draw_rankings

        titles = f"As given: upsets {figure(before)}", f"Ranked: upsets {figure(after)}"
        draw_rankings(canvas, wins, dict(zip(titles, (as_given, order), strict=True)))

    won, lost = wins.matrix.sum(axis=1), wins.matrix.sum(axis=0)
    totals = np.column_stack([won, lost, upsets_of(wins.matrix, result.permutation)]).tolist()
    rows = [[place, wins.labels[i], *map(plain, totals[i])] for place, i in enumerate(order, 1)]
    listing = Listing(("rank", "item", "won", "lost", "lost in upsets"), rows)
    fields = {"order": [own(wins.labels[i]) for i in order], "objective_before": plain(before)}
    return job.answer(result, summary, fields, listing, draw)


def _solved(job: Job, wins: Wins) -> Result:
    """Its x is each item's rank, from 1."""
    n = len(wins.labels)
    net: Any = wins.matrix - wins.matrix.T
    start_if_large(job, n)
    order, result = by_net_wins(net), None
    with job.searching():
        improve_by_insertion(order, net, lambda: job.seconds_left)
        # Among thousands of items its swaps add nothing to insertion, so no time limit affords it.
        if solver_fits(job, n, math.inf):
            model = wins.model()
            result = job.solve(model, start=np.argsort(order))
    if result is None:
        places = np.argsort(order)
        upsets = recount_ranking(wins.matrix, places).figure
        is_done = bool(job.seconds_left) or not upsets
        result = without_solver(job, places + 1, places, upsets, 0, is_done)
        return result if upsets else replace(result, status=Status.OPTIMAL)
    assert result.permutation is not None and result.objective is not None  # it had a start
    places, bound = result.permutation, max(0, result.bound)
    result = replace(
        result, x=places + 1, solutions=(), seconds=job.seconds, bound=bound,
        gap=relative_gap(result.objective, bound),
    )  # fmt: skip
    return checked(result, recount_ranking(wins.matrix, places), tolerance=model.tolerance)
