"""A grouping as an answer: each group's members and totals, in the user's names."""

import math
from typing import Any

import numpy as np

from ...models.arrays import Ints
from ...result import Result
from ...tables.cells import own
from ...tables.grid import some
from ..common.answer import Answer
from ..common.job import Job
from ..common.wording import counted, figure, plain, verdict
from ..rules.clashes import Failure
from ..rules.classes import Category
from .listings import Grouped, by_group, by_item
from .roster import Roster
from .sizes import Seats, described
from .traits import Measure
from .wishes import AVOIDS, WISHES

Lines = dict[str, str | list[str]]
FIELDS = ("groups", "totals", "counts", "deviations", "wishes", "avoids", "within", "left_out")


def answer_without(
    job: Job, roster: Roster, seats: list[Seats], ranks: list[list[str]], failure: Failure
) -> Answer:
    summary = _opening(roster, np.concatenate([each.sizes for each in seats])) | failure.summary()
    result = failure.result(job, roster.sign_of(ranks[0]))
    summary["Proven"] = verdict(result, "no such groups keep these rules", "")
    return job.answer(result, summary, dict.fromkeys(FIELDS) | {"clash": failure.field()})


def answer_with(
    job: Job, roster: Roster, seats: list[Seats], ranks: list[list[str]], result: Result
) -> Answer:
    assert result.x is not None
    grouped = Grouped(roster, result.x, [len(each.sizes) for each in seats])
    labels, traits, groups = roster.labels, roster.traits, grouped.groups
    summary = _opening(roster, grouped.sizes)
    if len(grouped.left_out):
        summary["Left out"] = some([labels[item] for item in grouped.left_out])
    if roster.rules:
        summary["Rules"] = f"{len(roster.rules):,} kept"
    met = {goal: _met(grouped, goal) for goal in (WISHES, AVOIDS) if goal in roster.likings}
    for goal, count in met.items():
        summary[goal.capitalize()] = f"{count['met']:,} of {count['of']:,} met"
    summary |= _of_traits(grouped) | _of_the_figure(grouped, ranks, result)
    fields = {
        "groups": [[own(labels[item]) for item in group] for group in groups],
        "totals": {str(name): [*map(plain, each)] for name, each in grouped.totals.items()},
        "counts": {
            str(c.name): dict(zip(map(str, c.classes), c.counts(groups).tolist(), strict=True))
            for c in traits.categories
        },
        "deviations": {str(name): each for name, each in grouped.deviations.items()},
        "wishes": met.get(WISHES),
        "avoids": met.get(AVOIDS),
        "within": [*map(own, grouped.class_of_group)] or None,
        "left_out": [own(labels[item]) for item in grouped.left_out],
        "clash": [],
    }

    def draw(canvas: Any) -> None:
        from .picture import draw_groups

        draw_groups(canvas, grouped)

    written, printed = by_item(grouped)
    listing = by_group(grouped)
    return job.answer(result, summary, fields, listing, draw, written=written, printed=printed)


def _opening(roster: Roster, sizes: Ints) -> Lines:
    joint = " and " if roster.source.startswith("their") else ": " * bool(roster.source)
    read = f"{counted(len(roster.labels), 'item')}{joint}{roster.source}"
    within = f", each within one {roster.within}" * bool(roster.classes)
    return {"Read": read, "Groups": described(sizes) + within}


def _met(grouped: Grouped, goal: str) -> dict[str, int]:
    likings = grouped.roster.likings[goal]
    sharing = round(abs(likings.totals(grouped.x - 1, len(grouped.groups)).sum()))
    stated = round(abs(likings.weights.sum()) / 2)
    return {"met": sharing if goal == WISHES else stated - sharing, "of": stated}


def _of_the_figure(grouped: Grouped, ranks: list[list[str]], result: Result) -> Lines:
    """What the objective is, how the goals were traded, and what is proven."""
    roster, lines = grouped.roster, Lines()
    likings = [roster.likings[goal] for goal in ranks[0] if goal in roster.likings]
    objective, bound = result.objective or 0, result.bound
    side = "less" if roster.sign_of(ranks[0]) > 0 else "more"
    best, limit = f"no grouping has {side}", f"none has {side} than {figure(bound)}"
    if not likings:
        lines["Imbalance"] = figure(objective, 4)
        best = "no grouping is more even"
        limit = f"none has an imbalance under {figure(bound, 4)}" * (bound > 0)
    elif len(likings) < len(ranks[0]):
        lines["Score"] = (
            f"{figure(objective)}: 1 a wish, -1 an avoidance broken, less the imbalance"
        )
    else:
        of_all = figure(sum(each.weights.sum() for each in likings) / 2)
        in_all = f", of {of_all} in all" * (AVOIDS not in ranks[0])
        lines[likings[0].word.capitalize()] = f"{figure(objective)} within the groups{in_all}"
    if len(ranks) > 1:
        order = ", then ".join(" and ".join(goals) for goals in ranks)
        lines["Priority"] = f"{order}; the figure above is that of the first"
        best = "no grouping is better in this order"
    elif likings and roster.traits.goals:
        lines["Traded"] = "the goals are added up; the priority option ranks them"
    return lines | {"Proven": verdict(result, best, limit * math.isfinite(bound))}


def _of_traits(grouped: Grouped) -> Lines:
    traits = grouped.roster.traits
    lines: Lines = {
        "Balance": [_balance(measure, grouped) for measure in traits.measures],
        "Spread": [
            _range(name, "deviations", np.array(each), 6, grouped)
            for name, each in grouped.deviations.items()
        ],
        "Mix": [_evenness(category, grouped) for category in traits.categories],
    }
    if traits.measures and grouped.by_average:
        lines["Unequal"] = (
            "sizes differ, so averages are balanced; the totals option balances totals"
        )
    return {name: text for name, text in lines.items() if text}


def _balance(measure: Measure, grouped: Grouped) -> str:
    totals = np.array(grouped.totals[measure.name])
    if grouped.by_average:
        return _range(measure.name, "averages", totals / grouped.sizes, 6, grouped)
    return _range(measure.name, "totals", totals, 9, grouped)


def _range(name: str, what: str, values: Any, digits: int, grouped: Grouped) -> str:
    low, high = values.min(), values.max()
    if figure(low, 12) == figure(high, 12):
        return f"{name}: all {what} are {figure(low, 9)}"
    span = f"from {figure(low, digits)} to {figure(high, digits)}"
    widest = max(np.ptp(each) for each in grouped.by_class(values))
    widest *= figure(high + widest, 12) != figure(high, 12)
    return f"{name}: {what} {span}, which differ by {figure(widest, 4)}{grouped.in_a_class}"


def _evenness(category: Category, grouped: Grouped) -> str:
    counts, sizes = (
        grouped.by_class(category.counts(grouped.groups)),
        grouped.by_class(grouped.sizes),
    )
    if not grouped.roster.traits.equal_totals and max(map(np.ptp, sizes)) > 1:
        off = max(
            np.abs(each - np.outer(each.sum(axis=1), size / size.sum())).max()
            for each, size in zip(counts, sizes, strict=True)
        )
        return f"{category.name}: each class's count is within {figure(off, 2)} of a group's share"
    most = max(int(np.ptp(each, axis=1).max()) for each in counts)
    how = f"counts in the groups differ by at most {most}" if most else "count is the same in all"
    return f"{category.name}: each class's {how}{grouped.in_a_class}"
