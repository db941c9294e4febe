"""A grouping as an answer: each group's members and totals, in the user's names."""

import math
from typing import Any

import numpy as np

from ...models.arrays import Ints
from ...result import Result
from ...tables.cells import own
from ..common.answer import Answer, Listing
from ..common.job import Job
from ..common.wording import counted, figure, plain, verdict
from .keeping import Failure
from .likings import Likings
from .reading import Roster
from .sizes import described
from .traits import Category, Measure, Traits

MOST_CLASSES_SHOWN, MOST_RULES_SHOWN = 8, 12


def answer_without(job: Job, roster: Roster, seats: Ints, failure: Failure) -> Answer:
    summary = _opening(roster, seats)
    clash = [rule.described(roster.labels) for rule in failure.clash]
    if len(clash) > MOST_RULES_SHOWN:
        clash[MOST_RULES_SHOWN - 1 :] = [f"and {len(clash) - MOST_RULES_SHOWN + 1} more rules"]
    if clash:
        summary["Clash"] = clash
    summary["Proven"] = verdict(failure.result, "no such groups keep these rules", "")
    rules = [
        {"together" if rule.together else "apart": [own(roster.labels[i]) for i in rule.members]}
        for rule in failure.clash
    ]
    fields = {"groups": None, "totals": None, "counts": None, "clash": rules}
    return job.answer(failure.result, summary, fields)


def answer_with(job: Job, roster: Roster, groups: list[Ints], result: Result) -> Answer:
    goal, labels, sizes = roster.goal, roster.labels, np.array([len(g) for g in groups])
    summary = _opening(roster, sizes)
    if roster.rules:
        summary["Rules"] = f"{len(roster.rules):,} kept"
    if isinstance(goal, Likings):
        totals = {goal.word: goal.totals(groups)}
        categories, shown = [], dict[str, list[Any]](totals)
        summary |= _of_likings(goal, result)
    else:
        totals = {measure.name: measure.totals(groups) for measure in goal.measures}
        categories, shown = goal.categories, _by_group(goal, groups)
        summary |= _of_traits(goal, groups, result)
    members = [", ".join(labels[item] for item in group) for group in groups]
    rows = list(
        zip(range(1, len(groups) + 1), sizes.tolist(), *shown.values(), members, strict=True)
    )
    fields = {
        "groups": [[own(labels[item]) for item in group] for group in groups],
        "totals": {str(name): [*map(plain, each)] for name, each in totals.items()},
        "counts": {
            str(c.name): dict(zip(map(str, c.classes), c.counts(groups).tolist(), strict=True))
            for c in categories
        },
        "clash": [],
    }

    def draw(canvas: Any) -> None:
        from .picture import draw_groups

        draw_groups(canvas, roster, groups)

    listing = Listing(["group", "size", *shown, "members"], rows)
    written, printed = _by_item(roster, groups)
    return job.answer(result, summary, fields, listing, draw, written=written, printed=printed)


def _opening(roster: Roster, sizes: Ints) -> dict[str, str | list[str]]:
    joint = " and " if isinstance(roster.goal, Likings) else ": " * bool(roster.source)
    read = f"{counted(len(roster.labels), 'item')}{joint}{roster.source}"
    return {"Read": read, "Groups": described(sizes)}


def _of_likings(goal: Likings, result: Result) -> dict[str, str]:
    side = "less" if goal.are_distances else "more"
    limit = f"none has {side} than {figure(result.bound)}" if math.isfinite(result.bound) else ""
    within, of_all = figure(result.objective or 0), figure(goal.weights.sum() / 2)
    return {
        goal.word.capitalize(): f"{within} within the groups, of {of_all} in all",
        "Proven": verdict(result, f"no grouping has {side}", limit),
    }


def _of_traits(goal: Traits, groups: list[Ints], result: Result) -> dict[str, str | list[str]]:
    lines: dict[str, str | list[str]] = {
        "Balance": [
            _spread(measure, groups, _by_average(goal, groups)) for measure in goal.measures
        ],
        "Mix": [_evenness(category, groups, not goal.equal_totals) for category in goal.categories],
    }
    if goal.measures and _by_average(goal, groups):
        lines["Unequal"] = (
            "sizes differ, so averages are balanced; the totals option balances totals"
        )
    limit = f"none has an imbalance under {figure(result.bound, 4)}" if result.bound > 0 else ""
    lines["Imbalance"] = figure(result.objective or 0, 4)
    lines["Proven"] = verdict(result, "no grouping is more even", limit)
    return {name: text for name, text in lines.items() if text}


def _by_average(goal: Traits, groups: list[Ints]) -> bool:
    return not goal.equal_totals and len({len(group) for group in groups}) > 1


def _spread(measure: Measure, groups: list[Ints], by_average: bool) -> str:
    values = np.array(measure.totals(groups)) / [len(g) if by_average else 1 for g in groups]
    what, low, high = "averages" if by_average else "totals", values.min(), values.max()
    if figure(low, 12) == figure(high, 12):
        return f"{measure.name}: all {what} are {figure(low, 9)}"
    digits = 6 if by_average else 9
    span = f"from {figure(low, digits)} to {figure(high, digits)}"
    return f"{measure.name}: {what} {span}, which differ by {figure(high - low, 4)}"


def _evenness(category: Category, groups: list[Ints], by_share: bool) -> str:
    counts, sizes = category.counts(groups), np.array([len(group) for group in groups])
    if by_share and np.ptp(sizes) > 1:
        off = np.abs(counts - np.outer(counts.sum(axis=1), sizes / sizes.sum())).max()
        return f"{category.name}: each class's count is within {figure(off, 2)} of a group's share"
    most = int(np.ptp(counts, axis=1).max())
    how = f"counts in the groups differ by at most {most}" if most else "count is the same in all"
    return f"{category.name}: each class's {how}"


def _by_group(goal: Traits, groups: list[Ints]) -> dict[str, list[Any]]:
    shown: dict[str, list[Any]] = {}
    for measure in goal.measures:
        totals = shown[f"total {measure.name}"] = measure.totals(groups)
        if _by_average(goal, groups):
            averages = (total / len(group) for total, group in zip(totals, groups, strict=True))
            shown[f"average {measure.name}"] = [float(f"{each:.6g}") for each in averages]
    for category in goal.categories:
        if len(category.classes) <= MOST_CLASSES_SHOWN:
            heading = f"{category.name} {'/'.join(category.classes)}"
            shown[heading] = ["/".join(map(str, each)) for each in category.counts(groups).T]
    return shown


def _by_item(roster: Roster, groups: list[Ints]) -> tuple[Listing, Listing]:
    """In the table's order, and group by group with a row of totals for each."""
    goal, labels = roster.goal, roster.labels
    measures, categories = (
        ([], []) if isinstance(goal, Likings) else (goal.measures, goal.categories)
    )
    headings = ["item", "group", *(m.name for m in measures), *(c.name for c in categories)]
    rows: dict[int, list[Any]] = {}
    printed, marked = [], set()
    for number, group in enumerate(groups, 1):
        for item in group.tolist():
            rows[item] = [labels[item], number, *(plain(m.values[item]) for m in measures)]
            rows[item] += [category.classes[category.class_of[item]] for category in categories]
            printed.append(rows[item])
        totals = [plain(measure.totals([group])[0]) for measure in measures]
        marked.add(len(printed))
        printed.append([f"{len(group)} in all", number, *totals, *[""] * len(categories)])
    return Listing(headings, [rows[i] for i in sorted(rows)]), Listing(headings, printed, marked)
