"""Groups each class by itself, within one time limit. Without --within, all items are one class."""

import math
from dataclasses import replace

import numpy as np

from ...models.arrays import Ints
from ...result import Result, Status, StopReason, relative_gap
from ..common.job import Job
from ..common.wording import plain
from ..rules.clashes import Failure, Stated
from ..rules.effort import MOST_ITEMS_OF_A_SMALL_JOB, allow_for_the_solver
from .keeping import first_grouping
from .priority import RankedSearch
from .roster import Roster
from .rules import TOGETHER
from .sizes import Seats

MOST_ITEMS_WITHOUT_SWAPS = 40  # of a single class: among so few, the solver gets there as soon
# A class gets so many seconds in its first turn, and more in each further one, so that those that
# are hard to prove do not hold up the others.
FIRST_TURN, GROWTH = 0.1, 6


def best_grouping(
    job: Job, roster: Roster, seats: list[Seats], ranks: list[list[str]]
) -> Result | Failure:
    """x is each item's group, from 1, or 0 for one that is left out."""
    classes, searches = roster.by_class(), []
    if failure := _across_classes(roster):
        return failure
    with job.searching():
        for name, each, its_seats in zip([*roster.classes] or [""], classes, seats, strict=True):
            start = first_grouping(job, each, its_seats)
            if isinstance(start, Failure):
                where = [_within(roster, name)] * bool(name and start.clash)
                return start._replace(clash=[*start.clash, *where])
            searches.append(RankedSearch(job, each, its_seats, ranks, start))
        if len(searches) == 1:
            is_large = len(roster.labels) > MOST_ITEMS_WITHOUT_SWAPS
            searches[0].advance(job.seconds_left, swaps_first=is_large and not job.checkpoint)
        else:
            for done, search in enumerate(searches):
                if job.seconds_left:
                    search.first.swap(job.seconds_left / (len(searches) - done) / 2)
        _take_turns(job, searches)
    if len(searches) < len(classes):
        return Failure([], StopReason.INTERRUPTED)
    return _joined(job, roster, seats, [search.result() for search in searches])


def _across_classes(roster: Roster) -> Failure | None:
    class_of = roster.class_of()
    for rule in roster.rules if roster.classes else ():
        if rule.kind == TOGETHER and np.ptp(class_of[rule.members]):
            within = Stated("within", roster.within, f"each group within one {roster.within}")
            return Failure([rule.stated(roster.labels), within])
    return None


def _within(roster: Roster, name: str) -> Stated:
    return Stated("within", f"{roster.within}={name}", f"the groups within {roster.within} {name}")


def _take_turns(job: Job, searches: list[RankedSearch]) -> None:
    turn = FIRST_TURN
    is_large = sum(len(search.first.group_of) for search in searches) > MOST_ITEMS_OF_A_SMALL_JOB
    while (waiting := [search for search in searches if not search.is_over]) and job.seconds_left:
        has_solver = not is_large or allow_for_the_solver(job)
        for done, search in enumerate(waiting):
            if len(searches) > 1:
                job.tell(f"classes {len(searches)}  open {len(waiting)}")
            fair = job.seconds_left / (len(waiting) - done)
            if job.seconds_left and not has_solver:
                search.first.swap(fair)
            elif job.seconds_left:
                seconds = fair if len(waiting) == 1 else min(turn, max(fair, FIRST_TURN / 2))
                # Without a proof to wait for, a search ends by itself.
                search.advance(fair if math.isinf(fair) and not job.prove else seconds, False)
        turn *= GROWTH if has_solver else 1


def _joined(job: Job, roster: Roster, seats: list[Seats], results: list[Result]) -> Result:
    x, before = np.zeros(len(roster.labels), np.int64), 0
    for items, its_seats, result in zip(
        [*roster.classes.values()] or [np.arange(len(x))], seats, results, strict=True
    ):
        assert result.x is not None
        count = len(its_seats.sizes)
        x[items] = np.where(result.x < count, _numbers(result.x, its_seats.sizes) + before + 1, 0)
        before += count
    objective = plain(math.fsum(result.objective or 0 for result in results))
    bound = plain(math.fsum(result.bound for result in results))
    reasons = [result.stop_reason for result in results if result.status is not Status.OPTIMAL]
    status, reason = (
        (Status.FEASIBLE, reasons[0]) if reasons else (Status.OPTIMAL, StopReason.FINISHED)
    )
    if {StopReason.RUNNING, StopReason.TIME_LIMIT, StopReason.INTERRUPTED} & {*reasons}:
        reason = StopReason.INTERRUPTED if job.interrupted else StopReason.TIME_LIMIT
    return replace(
        results[0], status=status, stop_reason=reason, x=x, permutation=None, objective=objective,
        bound=bound, gap=relative_gap(objective, bound), seconds=job.seconds, solutions=(),
        nodes=sum(result.nodes for result in results), proved_by=None,
        seconds_to_proof=results[0].seconds_to_proof if len(results) == 1 else None,
    )  # fmt: skip


def _numbers(group_of: Ints, sizes: Ints) -> Ints:
    """Numbers the groups of each size by their first items."""
    first = np.full(len(sizes) + 1, len(group_of))
    np.minimum.at(first, group_of, np.arange(len(group_of)))
    number = np.zeros(len(sizes) + 1, np.int64)
    number[np.lexsort((first[:-1], sizes))] = np.argsort(sizes, kind="stable")
    return np.asarray(number[group_of])
