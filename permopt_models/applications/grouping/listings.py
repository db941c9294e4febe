"""A grouping as tables: one group a row, one item a row, and a sheet to print."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...models.arrays import Array, Ints
from ..common.answer import Listing
from ..common.wording import plain
from .likings import Likings, combined
from .roster import Roster

MOST_CLASSES_SHOWN = 8


@dataclass(frozen=True)
class Grouped:
    roster: Roster
    x: Ints  # each item's group, from 1, or 0 for one that is left out
    counts: list[int]  # of the groups in each class

    @cached_property
    def sizes(self) -> Ints:
        return np.bincount(self.x, minlength=sum(self.counts) + 1)[1:]

    @cached_property
    def left_out(self) -> Ints:
        return np.flatnonzero(self.x == 0)

    @cached_property
    def groups(self) -> list[Ints]:
        placed = np.argsort(self.x, kind="stable")[len(self.left_out) :]
        return np.split(placed, self.sizes.cumsum()[:-1])

    @cached_property
    def class_of_group(self) -> list[str]:
        """Empty without classes."""
        counts = zip(self.roster.classes, self.counts, strict=False)
        return [name for name, count in counts for _ in range(count)]

    @cached_property
    def likings(self) -> Likings | None:
        return combined(list(self.roster.likings.values()))

    @cached_property
    def totals(self) -> dict[str, list[float]]:
        totals = {each.name: each.totals(self.groups) for each in self.roster.traits.measures}
        if self.likings is not None:
            liked = self.likings.totals(self.x - 1, len(self.groups)).tolist()
            totals[self.liking_heading] = [float(f"{each:.15g}") for each in liked]
        return totals

    @cached_property
    def liking_heading(self) -> str:
        word = self.likings.word if self.likings else ""
        is_taken = any(measure.name == word for measure in self.roster.traits.measures)
        return f"{word} by wishes" if is_taken else word

    @cached_property
    def deviations(self) -> dict[str, list[float]]:
        measures = (each for each in self.roster.traits.measures if each.has_equal_spread)
        return {measure.name: measure.deviations(self.groups) for measure in measures}

    @cached_property
    def by_average(self) -> bool:
        return not self.roster.traits.equal_totals and any(map(np.ptp, self.by_class(self.sizes)))

    @property
    def in_a_class(self) -> str:
        return f" within one {self.roster.within}" * (len(self.counts) > 1)

    def by_class(self, by_group: Array) -> list[Array]:
        return np.split(by_group, np.cumsum(self.counts)[:-1], axis=-1)


def by_group(grouped: Grouped) -> Listing:
    roster, groups, sizes = grouped.roster, grouped.groups, grouped.sizes.tolist()
    shown: list[tuple[str, Any]] = [("group", range(1, len(groups) + 1))]
    shown += [(roster.within, grouped.class_of_group)] * bool(roster.classes) + [("size", sizes)]
    for name in (measure.name for measure in roster.traits.measures):
        shown.append((f"total {name}", grouped.totals[name]))
        if grouped.by_average:
            averages = np.divide(grouped.totals[name], sizes)
            shown.append((f"average {name}", [float(f"{each:.6g}") for each in averages]))
        if name in grouped.deviations:
            shown.append(
                (f"deviation {name}", [float(f"{d:.6g}") for d in grouped.deviations[name]])
            )
    for category in roster.traits.categories:
        if len(category.classes) <= MOST_CLASSES_SHOWN:
            counts = ["/".join(map(str, each)) for each in category.counts(groups).T.tolist()]
            shown.append((f"{category.name} {'/'.join(category.classes)}", counts))
    if grouped.likings is not None:
        shown.append((grouped.liking_heading, grouped.totals[grouped.liking_heading]))
    members = [", ".join(roster.labels[item] for item in group.tolist()) for group in groups]
    headings, columns = zip(*shown, ("members", members), strict=True)
    return Listing(list(headings), list(zip(*columns, strict=True)))


def by_item(grouped: Grouped) -> tuple[Listing, Listing]:
    """In the table's order; and group by group, each between a heading and a row of totals."""
    roster, traits, items = grouped.roster, grouped.roster.traits, range(len(grouped.x))
    shown: list[tuple[str, list[Any]]] = [("item", roster.labels)]
    shown.append(("group", [number or "" for number in grouped.x.tolist()]))
    shown += [(each.name, [*map(plain, each.values.tolist())]) for each in traits.measures]
    shown += [(each.name, [*map(each.cell, items)]) for each in traits.categories]
    if roster.classes:
        names = list(roster.classes)
        shown.append((roster.within, [names[number] for number in roster.class_of().tolist()]))
    headings, columns = zip(*shown, strict=True)
    rows = [list(row) for row in zip(*columns, strict=True)]
    return Listing(list(headings), rows), _sheet(grouped, list(headings), rows)


def _sheet(grouped: Grouped, headings: list[str], rows: list[list[Any]]) -> Listing:
    """Under likings, each member has half of each of its pairs, so that the column adds up."""
    measures, blanks = grouped.roster.traits.measures, [""] * (len(headings) - 2)
    liked, totals = list[list[float]](), grouped.totals.get(grouped.liking_heading)
    if grouped.likings is not None:
        headings = [*headings, grouped.liking_heading]
        shares = grouped.likings.shares(grouped.x - 1, len(grouped.groups)).tolist()
        liked = [[plain(float(f"{share:.15g}"))] for share in shares]
    printed, marked = list[list[Any]](), set[int]()

    def add(heading: str, members: Ints) -> None:
        marked.add(len(printed))
        printed.append([heading, *[""] * (len(headings) - 1)])
        printed.extend(rows[item] + (liked[item] if liked else []) for item in members.tolist())

    for index, members in enumerate(grouped.groups):
        where = [
            f"{grouped.roster.within} {name}" for name in grouped.class_of_group[index : index + 1]
        ]
        add(", ".join([f"Group {index + 1}", *where]), members)
        sums = [plain(grouped.totals[measure.name][index]) for measure in measures]
        liking = [plain(totals[index])] if liked and totals else []
        printed.append([f"{len(members)} in all", index + 1, *sums, *blanks[len(sums) :], *liking])
    if len(grouped.left_out):
        add("Left out", grouped.left_out)
    return Listing(headings, printed, marked)
