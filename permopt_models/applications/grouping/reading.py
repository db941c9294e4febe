"""What a grouping needs from its table: the items' names, their goals, and the rules."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...errors import InputError
from ...models import limits
from ...models.arrays import Ints
from ...tables.collecting import ItemLimit
from ...tables.columns import Columns
from ...tables.contents import has_classes
from ...tables.doubts import Doubt, Options
from ...tables.grid import Grid
from ...tables.layouts import EDGES, ITEMS, item_limit, recognize
from ...tables.marks import marks_as_numbers
from ...tables.names import listed
from ...tables.reading import Reading
from ...tables.source import Source
from ...tables.table import Table
from ..common.meanings import MEANINGS
from ..common.options import refuse_options, require_choice
from ..common.pair_file import digest, is_sparse_source, reading_of, uncondensed
from ..rules.class_rules import MOST_CLASSES, class_rules, columns_in
from ..rules.classes import category_in, heading_of
from .earlier import earlier_rules
from .likings import Liked, edge_likings, sparse_likings, square_likings
from .named_rules import rule_columns, rules_of
from .roster import Roster
from .rules import NOT_ALONE, Rule
from .traits import Measure, Traits
from .wishes import AVOIDS, WISHES, likings_in, wishes_and_avoids

MOST_ITEMS_IN_CLASSES = 50_000
# The options that name columns of a table with one item a row, and the role of those.
ROLES = {
    "label": "names", "within": "within", "balance": "totals", "equal_spread": "spreads",
    "mix": "classes", WISHES: WISHES, AVOIDS: "avoidances",
}  # fmt: skip


@dataclass(frozen=True)
class GroupingFile:
    """The options of `group` that say how to read its table."""

    balance: Any
    equal_spread: Any
    mix: Any
    totals: bool
    wishes: Any
    avoids: Any
    within: Any
    apart: Any
    together: Any
    not_alone: Any
    earlier: Any
    layout: str | None
    values: str | None
    column: Any
    label: Any

    def read(self, source: Source) -> tuple[Roster, Reading]:
        require_choice("--values", self.values, MEANINGS)
        source = uncondensed(source, self.values)
        if is_sparse_source(source.data):
            others = {"column": self.column, "ignore": source.ignore, "rows": source.rows}
            self._refuse_row_options("a sparse matrix", **others)
            return self._of_pairs(source, sparse_likings(source, self.values))
        named = [*(getattr(self, option) for option in ROLES), columns_in(self.not_alone)]
        stated = self.layout or (ITEMS if any(map(listed, named)) else None)
        most = MOST_ITEMS_IN_CLASSES if listed(self.within) else limits.MAX_SITES

        def limit_of(first_rows: Grid) -> ItemLimit:
            return item_limit(stated, ITEMS)(first_rows)._replace(most=most)

        grid = source.grid(*named, self.column, lone="names", limit_of=limit_of)
        ticked = grid if stated == ITEMS else marks_as_numbers(grid)
        layout, table, square = recognize(ticked, stated, ITEMS)
        if square is not None:
            self._refuse_row_options("a square table", column=self.column)
            return self._of_pairs(source, square_likings(source, square, self.values))
        if layout == EDGES and (
            self.layout or not [*rule_columns(table, self.apart, self.together)]
        ):
            self._refuse_row_options("an edge list")
            try:
                liked = edge_likings(source, table, self.column, self.values, bool(self.layout))
            except Doubt as doubt:
                raise Doubt(str(doubt), [*doubt.choices, *wishes_and_avoids(table)]) from None
            return self._of_pairs(source, liked)
        refuse_options("a table with one item a row", column=self.column, values=self.values)
        limits.require_at_most(f"{source.name} (items)", len(table.rows), most)
        return self._of_rows(source, Columns(table))

    def question(self, read: Roster) -> Hashable:
        traits = [m.values for m in read.traits.measures] + [
            c.holds for c in read.traits.categories
        ]
        likings = tuple((each.sign, digest(each.weights)) for each in read.likings.values())
        return len(read.labels), digest(*traits), likings

    def _refuse_row_options(self, layout: str, **others: Any) -> None:
        options = {name: getattr(self, name) for name in (*ROLES, "totals", "not_alone")}
        refuse_options(layout, **options, **others)

    def _of_pairs(self, source: Source, liked: Liked) -> tuple[Roster, Reading]:
        labels, likings, columns, options = liked
        rules = rules_of(labels, self.apart, self.together, None)
        rules += earlier_rules(source, self.earlier, labels)
        options = options | {"values": MEANINGS[not likings.are_distances]}
        words = f"their {likings.word}s, from {likings.source}"
        roster = Roster(labels, Traits([], []), {f"{likings.word}s": likings}, rules, words)
        return roster, reading_of(source, columns, labels, options)

    def _of_rows(self, source: Source, columns: Columns) -> tuple[Roster, Reading]:
        table = columns.table
        named = {
            option: columns.all_named(getattr(self, option), f"--{option.replace('_', '-')}", role)
            for option, role in ROLES.items()
        }
        lonely = class_rules(self.not_alone, "--not-alone", columns, counts=False)
        for column in rule_columns(table, self.apart, self.together):
            columns.take(column, "rules")
        has_goal = any(each for option, each in named.items() if option not in ("label", "within"))
        if not has_goal:
            named["balance"] = [
                columns.take(c, "totals") for c in columns.measures("totals", "balance")
            ]
        labels = columns.take_names(self.label)
        if not has_goal and not named["balance"]:
            named["mix"] = [
                columns.take(c, "classes") for c in columns.free if has_classes(table.text(c))
            ]
        rules = rules_of(labels, self.apart, self.together, table)
        rules += [
            Rule(NOT_ALONE, np.flatnonzero(each.members).tolist(), each.subject) for each in lonely
        ]
        rules += earlier_rules(source, self.earlier, labels)
        traits = self._traits(table, named)
        likings = likings_in(columns, labels, {goal: named[goal] for goal in (WISHES, AVOIDS)})
        if not (traits.goals or likings or rules):
            table.grid.note(
                "has no column to balance or to mix, so any grouping is as good as another"
            )
        words = columns.described(*(role for role in ROLES.values() if role != "within"), "rules")
        within = " and ".join(heading_of(table, column) for column in named["within"])
        roster = Roster(
            labels, traits, likings, rules, words, within, _classes(table, named["within"])
        )
        stated: Options = {"layout": ITEMS} | columns.stated(label="names")
        stated |= {each: columns.option(named[each]) for each in ("balance", "mix") if named[each]}
        return roster, Reading.of(columns, ITEMS, labels, stated)

    def _traits(self, table: Table, named: dict[str, list[int]]) -> Traits:
        spread = named["equal_spread"]
        if spread and self.totals:
            raise InputError("--equal-spread: is about equal averages, and --totals is not")
        balanced = dict.fromkeys(named["balance"] + spread)
        measures = [Measure(heading_of(table, c), table.numbers(c), c in spread) for c in balanced]
        categories = [category_in(table, column) for column in named["mix"]]
        count = len(measures) + sum(len(category.classes) for category in categories)
        limits.require_at_most("--balance and --mix (columns and classes)", count, MOST_CLASSES)
        for category in categories:
            if category.holds.sum(axis=1).max() == 1 < len(table.rows):
                raise InputError(f"--mix: no two items are alike in column {category.name!r}")
        return Traits(measures, categories, self.totals)


def _classes(table: Table, within: list[int]) -> dict[str, Ints]:
    """The items that agree in all these columns."""
    categories = [category_in(table, column, may_list=False) for column in within]
    members: dict[tuple[Any, ...], list[int]] = {}
    for item, key in enumerate(zip(*(category.of_item for category in categories), strict=True)):
        members.setdefault(key, []).append(item)
    if len(members) == len(table.rows) > 1:
        raise InputError(f"--within: no two items are alike in {table.titles(within)}")
    classes: dict[str, Ints] = {}
    for _, items in sorted(members.items()):
        names = [category.classes[category.of_item[items[0]][0]] for category in categories]
        name = names[0] if len(names) == 1 else " / ".join(names)
        classes[f"{name} ({len(classes)})" if name in classes else name] = np.array(items)
    return classes
