"""`group`: from a table to teams, tables or batches."""

from dataclasses import replace
from typing import Any

import numpy as np

from ...models.arrays import Ints
from ...result import Result, relative_gap
from ..common.answer import Answer
from ..common.job import Job, python_call
from ..common.last_check import checked
from .keeping import Failure, first_grouping
from .likings import Likings
from .model import Posed, group_of_seat, posed, sites_for
from .reading import GroupingFile
from .recount import recount_groups
from .report import answer_with, answer_without
from .rules import ties_of
from .sizes import check_size_options, seats_for, without_spare


@python_call
def group(
    data: Any,
    *,
    groups: int | None = None,
    size: int | None = None,
    sizes: Any = None,
    balance: Any = None,
    mix: Any = None,
    totals: bool = False,
    apart: Any = None,
    together: Any = None,
    layout: str | None = None,
    values: str | None = None,
    column: Any = None,
    label: Any = None,
    **options: Any,
) -> Answer:
    """Split items into groups that are balanced and mixed, or whose members like each other.

    Parameters
    ----------
    data
        A path, DataFrame, array or sparse matrix: one item a row, or likings as a square table or
        an edge list.
    groups, size, sizes
        How many groups, how many items one holds at most, or the size of each.
    balance, mix
        The columns whose totals are to be even, and those whose classes are to be spread. With
        neither, all columns of numbers are balanced.
    totals
        Groups of unequal size get equal totals, and not equal averages.
    apart, together
        Hard rules: lists of names, or a column in which the items of one rule have the same mark.
    layout, values, column, label, **options
        The options of `permopt group`.

    Returns
    -------
    Answer
        With `groups`, a list of lists of names, and each group's `totals` and `counts`.
    """
    check_size_options(groups, size, sizes)
    job = Job(data, **options)
    file = GroupingFile(balance, mix, bool(totals), apart, together, layout, values, column, label)
    roster = job.read(file)
    items = len(roster.labels)
    seats = seats_for(items, groups, size, sizes)
    if not isinstance(roster.goal, Likings):
        seats = without_spare(seats, items)
    job.start_clock()
    start = first_grouping(job, roster.rules, items, seats)
    if isinstance(start, Failure):
        return answer_without(job, roster, seats, start)

    ties = ties_of(roster.rules, items) if roster.rules else None
    problem = posed(roster.goal, ties, seats, start)
    model = problem.model
    result = job.solve(model, start=sites_for(start, seats))
    group_of = _in_order(group_of_seat(seats)[result.x], seats)
    least = -np.inf if isinstance(roster.goal, Likings) else 0.0
    result = _in_own_terms(replace(result, seconds=job.seconds), group_of, problem, least)
    members = [np.flatnonzero(group_of == number) for number in range(len(seats))]
    recount = recount_groups(roster, seats, members)
    result = checked(result, recount, model.sign, model.tolerance / problem.scale)
    return answer_with(job, roster, members, result)


def _in_order(group_of: Ints, seats: Ints) -> Ints:
    """Numbers the groups of each size by their first items."""
    first = np.full(len(seats), len(group_of))
    np.minimum.at(first, group_of, np.arange(len(group_of)))
    number = np.zeros(len(seats), np.int64)
    number[np.lexsort((first, seats))] = np.argsort(seats, kind="stable")
    return np.asarray(number[group_of])


def _in_own_terms(result: Result, group_of: Ints, problem: Posed, least: float) -> Result:
    """x becomes each item's group, from 1. No objective is under `least`, but for rounding."""
    assert result.objective is not None  # the start is a solution
    _, scale, remainder = problem
    objective, bound = (
        max(value if (scale, remainder) == (1, 0) else (value + remainder) / scale, least)
        for value in (result.objective, result.bound)
    )
    return replace(
        result, x=group_of + 1, permutation=None, objective=objective, bound=bound,
        gap=relative_gap(objective, bound), solutions=(),
    )  # fmt: skip
