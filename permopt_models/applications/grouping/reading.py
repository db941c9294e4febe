"""What a grouping needs from its table: the items' names, and their traits or likings."""

import unicodedata
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ...errors import InputError
from ...models import limits
from ...tables.collecting import ItemLimit
from ...tables.columns import Columns
from ...tables.contents import has_classes
from ...tables.grid import Grid
from ...tables.layouts import EDGES, ITEMS, item_limit, recognize
from ...tables.marks import marks_as_numbers
from ...tables.names import listed, names_in
from ...tables.reading import Reading
from ...tables.source import Source
from ...tables.table import Table
from ..common.meanings import MEANINGS
from ..common.options import refuse_options, require_choice
from ..common.pair_file import digest, is_sparse_source, reading_of, uncondensed
from .likings import Liked, Likings, edge_likings, sparse_likings, square_likings
from .rules import Rule, rule_columns, rules_of
from .traits import Category, Measure, Traits

MOST_CLASSES_IN_ALL = 1000
BLANK = "(blank)"


class Roster(NamedTuple):
    labels: list[str]
    goal: Traits | Likings
    rules: list[Rule]
    source: str  # how the table was read, in words


@dataclass(frozen=True)
class GroupingFile:
    """The options of `group` that say how to read its table."""

    balance: Any
    mix: Any
    totals: bool
    apart: Any
    together: Any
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
        names_columns = listed(self.balance) or listed(self.mix) or self.label is not None
        stated = self.layout or (ITEMS if names_columns else None)

        def limit_of(first_rows: Grid) -> ItemLimit:
            return item_limit(stated, ITEMS)(first_rows)._replace(most=limits.MAX_SITES)

        named = self.balance, self.mix, self.label, self.column
        grid = source.grid(*named, lone="names", limit_of=limit_of)
        ticked = grid if stated == ITEMS else marks_as_numbers(grid)
        layout, table, square = recognize(ticked, stated, ITEMS)
        if square is not None:
            self._refuse_row_options("a square table", column=self.column)
            return self._of_pairs(source, square_likings(source, square, self.values))
        if layout == EDGES and (
            self.layout or not [*rule_columns(table, self.apart, self.together)]
        ):
            self._refuse_row_options("an edge list")
            liked = edge_likings(source, table, self.column, self.values, self.layout is not None)
            return self._of_pairs(source, liked)
        refuse_options("a table with one item a row", column=self.column, values=self.values)
        limits.require_at_most(f"{source.name} (items)", len(table.rows), limits.MAX_SITES)
        return self._of_rows(Columns(table))

    def question(self, read: Roster) -> Hashable:
        goal = read.goal
        if isinstance(goal, Likings):
            return goal.are_distances, digest(goal.weights)
        traits = [m.values for m in goal.measures] + [c.class_of for c in goal.categories]
        return len(read.labels), digest(*traits)

    def _refuse_row_options(self, layout: str, **others: Any) -> None:
        options = {name: getattr(self, name) for name in ("balance", "mix", "totals", "label")}
        refuse_options(layout, **options, **others)

    def _of_pairs(self, source: Source, liked: Liked) -> tuple[Roster, Reading]:
        labels, likings, columns, options = liked
        rules = rules_of(labels, self.apart, self.together, None)
        options = options | {"values": MEANINGS[not likings.are_distances]}
        roster = Roster(labels, likings, rules, f"their {likings.word}s, from {likings.source}")
        return roster, reading_of(source, columns, labels, options)

    def _of_rows(self, columns: Columns) -> tuple[Roster, Reading]:
        table = columns.table
        balanced = columns.all_named(self.balance, "--balance", "totals")
        mixed = columns.all_named(self.mix, "--mix", "classes")
        columns.all_named(self.label, "--label", "names")
        for column in rule_columns(table, self.apart, self.together):
            columns.take(column, "rules")
        if not balanced and not mixed:
            balanced = [columns.take(c, "totals") for c in columns.measures("totals", "balance")]
        labels = columns.take_names(self.label)
        if not balanced and not mixed:
            mixed = [columns.take(c, "classes") for c in columns.free if has_classes(table.text(c))]
        rules = rules_of(labels, self.apart, self.together, table)

        measures = [Measure(_heading(table, c), table.numbers(c)) for c in balanced]
        categories = [each for column in mixed for each in _categories(table, column)]
        classes = sum(len(category.classes) for category in categories)
        limits.require_at_most(
            "--balance and --mix (columns and classes)",
            len(measures) + classes,
            MOST_CLASSES_IN_ALL,
        )
        if not (measures or categories or rules):
            table.grid.note(
                "has no column to balance or to mix, so any grouping is as good as another"
            )
        for category in categories:
            if len(category.classes) == len(labels) > 1:
                raise InputError(f"--mix: no two items are alike in column {category.name!r}")
        source = columns.described("names", "totals", "classes", "rules")
        roster = Roster(labels, Traits(measures, categories, self.totals), rules, source)
        stated = {"layout": ITEMS} | columns.stated(label="names")
        for option, chosen in (("balance", balanced), ("mix", mixed)):
            stated |= {option: columns.option(chosen)} if chosen else {}
        return roster, Reading.of(columns, ITEMS, labels, stated)


def _heading(table: Table, column: int) -> str:
    heading = table.headings[column]
    return heading if heading and table.headings.count(heading) == 1 else f"column {column + 1}"


def _categories(table: Table, column: int) -> list[Category]:
    """Where cells list several classes, each class is spread by itself."""
    lists = [names_in(cell) for cell in table.text(column)]
    alone = {_key(names[0]) for names in lists if len(names) == 1}
    if not any(_key(name) in alone for names in lists if len(names) > 1 for name in names):
        return [_category(table, column)]
    table.grid.note(f"column {table.title(column)} lists several classes in a cell; each is spread")
    held = [set(map(_key, names)) for names in lists]
    classes = {_key(name): name for names in lists[::-1] for name in names}
    return [
        Category(
            f"{_heading(table, column)}: {name}",
            ["yes", "no"],
            np.array([int(key not in each) for each in held]),
        )
        for key, name in sorted(classes.items())
    ]


def _category(table: Table, column: int) -> Category:
    """Cells that differ only in case or a final stop are one class, under its first spelling."""
    cells, spelling = [cell or BLANK for cell in table.text(column)], dict[str, str]()
    for cell in cells:
        spelling.setdefault(_key(cell), cell)
    number = {key: index for index, key in enumerate(sorted(spelling, key=_numbers_in_order))}
    class_of = np.array([number[_key(cell)] for cell in cells])
    return Category(_heading(table, column), [spelling[key] for key in number], class_of)


def _key(cell: str) -> str:
    return unicodedata.normalize("NFKC", cell).casefold().removesuffix(".")


def _numbers_in_order(text: str) -> tuple[int, str]:
    return len(text) if text.isdecimal() else 10**9, text
