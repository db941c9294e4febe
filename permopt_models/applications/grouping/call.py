"""`group`: from a table to teams, tables or batches."""

from typing import Any

from ...errors import InputError
from ..common.answer import Answer
from ..common.job import Job, python_call
from ..rules.clashes import Failure
from ..rules.effort import allow_for_answering
from .by_class import best_grouping
from .earlier import files_in
from .priority import ranks_of
from .reading import GroupingFile
from .recount import require_rules
from .report import answer_with, answer_without
from .sizes import Seats, check_size_options, seats_for


@python_call
def group(
    data: Any,
    *,
    groups: int | None = None,
    size: int | None = None,
    sizes: Any = None,
    leave_out: bool = False,
    within: Any = None,
    balance: Any = None,
    equal_spread: Any = None,
    mix: Any = None,
    totals: bool = False,
    wishes: Any = None,
    avoids: Any = None,
    priority: Any = None,
    apart: Any = None,
    together: Any = None,
    not_alone: Any = None,
    earlier: Any = None,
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
    leave_out
        All groups are full, and the items that are left over get none.
    within
        Columns whose classes are each grouped by themselves.
    balance, equal_spread, mix
        The columns whose totals are to be even, those whose deviations are too, and those whose
        classes are to be spread. Without any goal, all columns of numbers are balanced.
    totals
        Groups of unequal size get equal totals, and not equal averages.
    wishes, avoids
        Columns that name the items that each would like to be with, or not.
    priority
        Goals in strict order, such as ["wishes", "balance"]. Otherwise they are added up.
    apart, together
        Hard rules: lists of names, or a column in which the items of one rule have the same mark.
    not_alone
        Classes of which no group has just one: "sex=F", "sex" for each, or {"sex": "F"}.
    earlier
        Groups whose members must not meet again: a table, an answer, lists of names, or several.
    layout, values, column, label, **options
        The options of `permopt group`.

    Returns
    -------
    Answer
        With `groups`, a list of lists of names, and each group's `totals` and `counts`.
    """
    check_size_options(groups, size, sizes)
    job = Job(data, **options)
    file = GroupingFile(
        balance, equal_spread, mix, bool(totals), wishes, avoids, within, apart, together,
        not_alone, earlier, layout, values, column, label,
    )  # fmt: skip
    roster = job.read(file)
    job.inputs += files_in(earlier)
    ranks = ranks_of(priority, roster.goals)
    if len(ranks) > 1 or len(roster.classes) > 1:
        job.refuse_checkpoint("--priority" if len(ranks) > 1 else "--within")
    may_stay_empty = bool(roster.likings) and not roster.traits.goals
    seats: list[Seats] = []
    for name, items in roster.classes.items() or [("", roster.labels)]:
        try:
            seats.append(seats_for(len(items), groups, size, sizes, leave_out, may_stay_empty))
        except InputError as error:
            raise InputError(f"{error}{f', in {roster.within} {name}' * bool(name)}") from None
    allow_for_answering(job, len(roster.labels))
    job.start_clock()
    result = best_grouping(job, roster, seats, ranks)
    if isinstance(result, Failure):
        return answer_without(job, roster, seats, ranks, result)
    assert result.x is not None
    require_rules(roster, result.x)
    return answer_with(job, roster, seats, ranks, result)
